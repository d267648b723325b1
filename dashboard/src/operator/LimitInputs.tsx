import { Form } from "antd";
import { api } from "../api/client";
import type { Query, Role, Schemas } from "../api/routes";
import { FileUpload, TemplateButton } from "../parts/FileUpload";
import { Figure } from "../parts/figures";
import { Field, FormButton } from "../parts/forms";
import { Choice, DayInput, DecimalInput, Filter, PeriodSelect, UnitSelect } from "../parts/inputs";
import { Prose } from "../parts/labels";
import { Panel, Screen } from "../parts/layout";
import { column, DataTable, PagedTable } from "../parts/tables";
import { useParam } from "../shell/address";
import { useHasRole, useIdentity } from "../shell/identity";
import { periodName } from "../values/product";
import { words } from "../words/language";
import { common } from "../words/terms";
import { useIsOperator, WIDE } from "./parts";
import { registry } from "./terms";

type Given = Schemas["LimitInput"];
type Name = Given["name"];

const t = words({
  input: ["Input", "参数"],
  give: ["Give an input", "录入参数"],
  giving: [
    "It counts at once. Open orders that no longer fit are cancelled.",
    "录入后立即生效，超出限额的未成交申报将被撤销。",
  ],
  value: ["Value", "数值"],
  withdrawing: [
    "Leave it empty to withdraw what was given for these days.",
    "留空表示撤回这些日期已录入的数值。",
  ],
  withdrawn: ["Withdrawn", "已撤回"],
  market: ["The market", "全市场"],
  onDay: ["In force on", "适用日期"],
  none: [
    "No input fits. A limit whose input is not given does not bind.",
    "没有符合条件的参数。未录入参数的限额不生效。",
  ],
  file: ["From a file", "从文件导入"],
  monthly: ["MWh a month", "MWh/月"],
});

const names = words({
  available_power: ["Available power", "可用出力"],
  capacity: ["Capacity", "装机或合同容量"],
  operating_capacity: ["Operating capacity", "运行容量"],
  plant_capacity: ["Capacity of the load's plant", "所属电厂装机容量"],
  available_generation: ["Available generation", "可用发电能力"],
  certified_demand: ["Certified new demand", "核定新增用电需求"],
  last_year_output: ["Last year's output", "上年同期上网电量"],
  mechanism_quantity: ["Mechanism energy", "机制电量"],
  monthly_cap: ["Monthly cap", "月度电量上限"],
  peak_month: ["Peak month's use", "最大月用电量"],
  retail_volume: ["Retail volume", "零售电量"],
  available_hours: ["Available hours", "可用小时数"],
  charge_hours: ["Hours of charging", "充电时长"],
  discharge_hours: ["Hours of discharging", "放电时长"],
  charge_efficiency: ["Charging efficiency", "充电效率"],
  discharge_efficiency: ["Discharging efficiency", "放电效率"],
  mechanism_share: ["Mechanism share", "机制电量比例"],
  buy_back_ratio: ["Buy-back ratio", "买回比例"],
  sell_back_ratio: ["Sell-back ratio", "卖回比例"],
  u1: ["Factor U1", "系数 U1"],
  u2: ["Factor U2", "系数 U2"],
  u3: ["Factor U3", "系数 U3"],
  u4: ["Factor U4", "系数 U4"],
});

/** Where each takes its value, and who gives it besides the operator. The server has the last word. */
const SOURCES: Record<Name, readonly ["power_mw" | "quantity" | "number", Role]> = {
  available_power: ["power_mw", "dispatcher"],
  capacity: ["power_mw", "grid"],
  operating_capacity: ["power_mw", "grid"],
  plant_capacity: ["power_mw", "grid"],
  available_generation: ["quantity", "dispatcher"],
  certified_demand: ["quantity", "grid"],
  last_year_output: ["quantity", "grid"],
  mechanism_quantity: ["quantity", "grid"],
  monthly_cap: ["quantity", "operator"],
  peak_month: ["quantity", "grid"],
  retail_volume: ["quantity", "grid"],
  available_hours: ["number", "dispatcher"],
  charge_hours: ["number", "dispatcher"],
  discharge_hours: ["number", "dispatcher"],
  charge_efficiency: ["number", "dispatcher"],
  discharge_efficiency: ["number", "dispatcher"],
  mechanism_share: ["number", "grid"],
  buy_back_ratio: ["number", "operator"],
  sell_back_ratio: ["number", "operator"],
  u1: ["number", "dispatcher"],
  u2: ["number", "dispatcher"],
  u3: ["number", "operator"],
  u4: ["number", "operator"],
};

const measureOf = (name: Name) =>
  ({ power_mw: "MW", quantity: t.monthly, number: "" })[SOURCES[name][0]];

const columns = () => [
  column<Given>(t.input, (given) => names[given.name]),
  column<Given>(common.unit, (given) => given.unit ?? t.market),
  column<Given>(t.value, (given) => {
    const value = given[SOURCES[given.name][0]];
    return value ? (
      <>
        <Figure value={value} places={0} /> {measureOf(given.name)}
      </>
    ) : (
      t.withdrawn
    );
  }),
  column<Given>(registry.firstDay, (given) => given.first_day),
  column<Given>(registry.lastDay, (given) => given.last_day),
  column<Given>(common.period, (given) => (
    <Prose>{given.periods?.map(periodName).join(" ")}</Prose>
  )),
];

function give({ value, ...given }: Given & { value?: string }) {
  return api("POST /v1/limit-inputs", {
    body: { inputs: [{ ...given, [SOURCES[given.name][0]]: value }] },
  });
}

export default function LimitInputs() {
  const mayGive = useHasRole("operator", "dispatcher", "grid");
  const [name, setName] = useParam("name");
  const [unit, setUnit] = useParam("unit");
  const [day, setDay] = useParam("day");
  const blame = Object.fromEntries(
    ["power_mw", "quantity", "number"].map((field) => [`inputs.0.${field}`, "value"]),
  );
  const send = (body: File, preview: boolean) =>
    api("POST /v1/limit-inputs/file", { query: { name: body.name, preview }, body });
  const actions = (
    <>
      <Filter label={t.input} of={names} value={name} onChange={setName} />
      <UnitSelect allowClear aria-label={common.unit} value={unit} onChange={setUnit} />
      <DayInput
        allowClear
        aria-label={t.onDay}
        placeholder={t.onDay}
        value={day}
        onChange={setDay}
      />
      {mayGive && (
        <FormButton label={t.give} button={{ type: "primary" }} blame={blame} onSubmit={give}>
          <Fields />
        </FormButton>
      )}
    </>
  );
  return (
    <Screen actions={actions}>
      <Panel flush>
        <PagedTable
          route="GET /v1/limit-inputs"
          input={{ query: { name, unit, day } as Query<"GET /v1/limit-inputs"> }}
          empty={t.none}
          columns={columns()}
        />
      </Panel>
      {mayGive && (
        <Panel title={t.file} actions={<TemplateButton table="limit_inputs" />}>
          <FileUpload send={send}>
            {({ inputs }) => <DataTable rows={inputs} columns={columns()} />}
          </FileUpload>
        </Panel>
      )}
    </Screen>
  );
}

function Fields() {
  const [role, isOperator] = [useIdentity()?.role, useIsOperator()];
  const name = Form.useWatch<Name | undefined>("name");
  const own = Object.entries(names).filter(
    ([each]) => isOperator || SOURCES[each as Name][1] === role,
  );
  return (
    <>
      <p>{t.giving}</p>
      <div className="fields">
        <Field name="name" label={t.input}>
          <Choice of={Object.fromEntries(own)} />
        </Field>
        <Field name="unit" label={common.unit} optional={name && SOURCES[name][0] === "number"}>
          <UnitSelect allowClear />
        </Field>
        <Field name="first_day" label={registry.firstDay}>
          <DayInput style={WIDE} />
        </Field>
        <Field name="last_day" label={registry.lastDay} optional>
          <DayInput allowClear style={WIDE} />
        </Field>
      </div>
      {name === "available_power" && (
        <Field name="periods" label={common.period} optional>
          <PeriodSelect mode="multiple" />
        </Field>
      )}
      <Field name="value" label={t.value} extra={t.withdrawing} optional>
        <DecimalInput suffix={<span>{name && measureOf(name)}</span>} />
      </Field>
    </>
  );
}
