/** The names of what a registration holds, and what an application asks, in words. */

import type { Schemas } from "../api/routes";
import { format } from "../values/decimal";
import { wordFor, words } from "../words/language";
import { common, unitKinds, unitTraits } from "../words/terms";

export const particulars = words({
  credit_code: ["Credit code", "统一社会信用代码"],
  assets: ["Assets (¥)", "资产总额（元）"],
  completes: ["This supplies all that was missing", "已补齐全部缺省材料"],
  contact: ["New contact details", "新的联系信息"],
  newUnit: ["New unit", "新增交易单元"],
  capacity_mw: ["Capacity (MW)", "容量（MW）"],
  voltage_kv: ["Voltage (kV)", "电压等级（kV）"],
  first_day: ["From", "生效日期"],
  rated_mw: ["Rated power (MW)", "额定功率（MW）"],
  least_stable_mw: ["Least stable output (MW)", "最小稳定出力（MW）"],
  ramp_mw_a_minute: ["Ramp (MW a minute)", "爬坡速率（MW/分钟）"],
  station_use_rate: ["Station use rate", "厂用电率"],
  start_curve_mw: ["Start-up curve (MW)", "启动曲线（MW）"],
  stop_curve_mw: ["Shut-down curve (MW)", "停机曲线（MW）"],
  default_bid: ["Default bid", "缺省报价"],
  retrofit: ["After a certified refit", "经认定的技术改造"],
});

export const exitGrounds = words({
  closed: ["Bankrupt or closed", "破产或关停"],
  retired: ["The plant is retired", "机组退役"],
  ceased_retail: ["No longer a retailer", "不再开展售电业务"],
  not_commercial: ["No longer an industrial or commercial user", "不再属于工商业用户"],
  grid_changed: ["The grid has changed", "电网网架调整"],
  rules_changed: ["Policy or rules have changed", "政策或规则调整"],
  none: [
    "None of these: the company is then barred for a time",
    "无正当理由（一定期限内不得再次入市）",
  ],
});

function Line({ name, value }: { name: string; value: string | null | undefined }) {
  return (
    value && (
      <div>
        <span className="muted">{name}</span> {value}
      </div>
    )
  );
}

const figure = (value: string | null | undefined) => value && format(value, 0);

export function Parameters({ of }: { of: Schemas["OperatingParameters"] }) {
  return Object.entries(of).map(([name, value]) => (
    <Line
      key={name}
      name={wordFor(particulars, name)}
      value={[value ?? []]
        .flat()
        .map((each) =>
          [each]
            .flat()
            .map((part) => figure(`${part}`))
            .join(" / "),
        )
        .join("; ")}
    />
  ));
}

export function Filed({ application }: { application: Schemas["Application"] }) {
  const { registration, change, exit, personal } = application;
  if (exit) return <Line name={exitGrounds[exit.grounds]} value={exit.reason} />;
  if (registration) return registration.company.name;
  return (
    <>
      <Line name={common.name} value={change?.company?.name} />
      <Line name={particulars.credit_code} value={change?.company?.credit_code} />
      <Line name={particulars.assets} value={figure(change?.assets)} />
      {change?.new_units?.map(({ id, name, kind, capacity_mw }) => (
        <Line
          key={id}
          name={particulars.newUnit}
          value={`${name} (${id}) · ${unitKinds[kind]} · ${figure(capacity_mw)} MW`}
        />
      ))}
      {change?.units?.map((each) => (
        <div key={each.unit + each.first_day}>
          <Line name={common.unit} value={each.unit} />
          <Line name={particulars.first_day} value={each.first_day} />
          <Line name={particulars.capacity_mw} value={figure(each.capacity_mw)} />
          <Line name={particulars.voltage_kv} value={figure(each.voltage_kv)} />
          <Line name={unitTraits.green_register_id} value={each.green_register_id} />
          <Parameters of={each.parameters ?? {}} />
        </div>
      ))}
      {change?.completes && <div>{particulars.completes}</div>}
      {personal && <div>{particulars.contact}</div>}
    </>
  );
}
