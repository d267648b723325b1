/** What a form asks of a new trading unit. */

import { Checkbox, Form, Input } from "antd";
import type { ReactNode } from "react";
import { words } from "../words/language";
import { common, technologies, unitKinds, unitTraits } from "../words/terms";
import { Field } from "./forms";
import { Choice, DecimalInput } from "./inputs";

const t = words({
  id: ["Unit id", "交易单元编号"],
  capacity: ["Capacity (MW)", "容量（MW）"],
  voltage: ["Voltage (kV)", "电压等级（kV）"],
  node: ["Node", "所在节点"],
  technology: ["Technology", "电源类型"],
  vppSide: ["Acts as", "聚合类型"],
  agency: ["Its grid agency's unit", "代理购电单元"],
});

const vppSides = words({
  generation: ["Generation", "发电类"],
  consumption: ["Consumption", "负荷类"],
  hybrid: ["Both", "混合类"],
});

/** `children` are further fields. Staff can pick the `agency` from a list, and a member types it. */
export function UnitFields({ agency, children }: { agency?: ReactNode; children?: ReactNode }) {
  const kind = Form.useWatch("kind");
  return (
    <div className="fields">
      <Field name="id" label={t.id}>
        <Input />
      </Field>
      <Field name="name" label={common.name}>
        <Input />
      </Field>
      <Field name="kind" label={common.kind}>
        <Choice of={unitKinds} />
      </Field>
      <Field name="capacity_mw" label={t.capacity}>
        <DecimalInput />
      </Field>
      {children}
      <Field name="voltage_kv" label={t.voltage} optional>
        <DecimalInput />
      </Field>
      <Field name="node" label={t.node} optional>
        <Input />
      </Field>
      {kind === "generator" && (
        <>
          <Field name="technology" label={t.technology} optional>
            <Choice allowClear of={technologies} />
          </Field>
          <Field name="green_register_id" label={unitTraits.green_register_id} optional>
            <Input />
          </Field>
        </>
      )}
      {kind === "vpp" && (
        <Field name="vpp_side" label={t.vppSide} optional>
          <Choice allowClear of={vppSides} />
        </Field>
      )}
      {kind === "consumer" && (
        <>
          <Field name="agency" label={t.agency} optional>
            {agency ?? <Input />}
          </Field>
          <Field name="energy_intensive" valuePropName="checked">
            <Checkbox>{unitTraits.energy_intensive}</Checkbox>
          </Field>
          <Field name="captive_coal" valuePropName="checked">
            <Checkbox>{unitTraits.captive_coal}</Checkbox>
          </Field>
        </>
      )}
    </div>
  );
}
