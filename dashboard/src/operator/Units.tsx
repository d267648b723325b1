import { Checkbox, Form, Input } from "antd";
import { useState } from "react";
import { api } from "../api/client";
import type { Body } from "../api/routes";
import { Field, FormButton } from "../parts/forms";
import { Choice, DecimalInput, UnitSelect } from "../parts/inputs";
import { Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { useParam } from "../shell/address";
import { useUnits } from "../shell/market";
import { words } from "../words/language";
import { common, technologies, unitKinds } from "../words/terms";
import { Filter, MemberSelect, matches, useIsOperator } from "./parts";
import { registry } from "./terms";
import { UnitTable } from "./unitTables";

const t = words({
  enrol: ["Enrol a unit", "登记交易单元"],
  enrolling: [
    "It can trade at once, with no review or notice. With no member, it becomes a member of its own.",
    "无需审核和公示，登记后即可交易。不选经营主体，则自成一个经营主体。",
  ],
  enrolled: ["The unit is enrolled.", "交易单元已登记。"],
  technology: ["Technology", "电源类型"],
  side: ["Side", "聚合类型"],
  agency: ["Buys through the agency", "代理购电单元"],
  intensive: ["Energy-intensive", "高耗能企业"],
});

const vppSides = words({
  generation: ["Generation", "发电类"],
  consumption: ["Consumption", "负荷类"],
  hybrid: ["Hybrid", "混合类"],
});

export default function Units() {
  const isOperator = useIsOperator();
  const [wanted, setWanted] = useState("");
  const [kind, setKind] = useParam("kind");
  const actions = (
    <>
      <Input
        allowClear
        aria-label={registry.find}
        placeholder={registry.find}
        style={{ width: 200 }}
        onChange={({ target }) => setWanted(target.value)}
      />
      <Filter label={common.kind} of={unitKinds} value={kind} onChange={setKind} />
      {isOperator && (
        <FormButton<Body<"POST /v1/units">>
          label={t.enrol}
          button={{ type: "primary" }}
          done={t.enrolled}
          onSubmit={(body) => api("POST /v1/units", { body })}
        >
          <Enrolment />
        </FormButton>
      )}
    </>
  );
  return (
    <Screen actions={actions}>
      <Panel flush>
        <Loaded query={useUnits()}>
          {(units) => (
            <UnitTable
              rows={units.filter(
                (unit) =>
                  (!kind || unit.kind === kind) && matches(wanted, unit.id, unit.name, unit.member),
              )}
            />
          )}
        </Loaded>
      </Panel>
    </Screen>
  );
}

function Enrolment() {
  const kind = Form.useWatch("kind");
  return (
    <>
      <p>{t.enrolling}</p>
      <div className="fields">
        <Field name="id" label={registry.id}>
          <Input />
        </Field>
        <Field name="name" label={common.name}>
          <Input />
        </Field>
        <Field name="kind" label={common.kind}>
          <Choice of={unitKinds} />
        </Field>
        <Field name="capacity_mw" label={registry.capacity}>
          <DecimalInput />
        </Field>
        <Field name="member" label={common.member} optional>
          <MemberSelect allowClear />
        </Field>
        <Field name="node" label={registry.node} optional>
          <Input />
        </Field>
        <Field name="voltage_kv" label={registry.voltage} optional>
          <DecimalInput />
        </Field>
        {kind === "generator" && (
          <Field name="technology" label={t.technology} optional>
            <Choice allowClear of={technologies} />
          </Field>
        )}
        {kind === "vpp" && (
          <Field name="vpp_side" label={t.side} optional>
            <Choice allowClear of={vppSides} />
          </Field>
        )}
        {kind === "consumer" && (
          <>
            <Field name="agency" label={t.agency} optional>
              <UnitSelect allowClear only={(unit) => unit.kind === "grid_agency"} />
            </Field>
            <Field name="energy_intensive" valuePropName="checked">
              <Checkbox>{t.intensive}</Checkbox>
            </Field>
          </>
        )}
      </div>
    </>
  );
}
