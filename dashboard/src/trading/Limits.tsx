/** What is left in each period of a day, and every limit behind one product's figure. */

import { Button, Tag } from "antd";
import { useApi } from "../api/queries";
import type { Schemas } from "../api/routes";
import { Figure, Side } from "../parts/figures";
import { ProductInput } from "../parts/inputs";
import { Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { column, DataTable, figureColumn, PagedTable } from "../parts/tables";
import { useParam } from "../shell/address";
import { useToday } from "../shell/clock";
import { useMarket, useUnit } from "../shell/market";
import { format, parseDecimal } from "../values/decimal";
import {
  endsOf,
  formatProduct,
  periodHours,
  periodName,
  periodOf,
  productOf,
} from "../values/product";
import { wordFor, words } from "../words/language";
import { cite } from "../words/refusals";
import { common, sides } from "../words/terms";
import { useHeadroom } from "./products";
import { limitNames, trading } from "./terms";

const t = words({
  limits: [
    (product: string) => `Limits on ${product} (MWh)`,
    (product: string) => `${product} 的各项限额（MWh）`,
  ],
  day: [(day: string) => `Headroom on ${day} (MWh)`, (day: string) => `${day} 可申报电量（MWh）`],
  standing: ["Inputs that stand on this day", "当日有效的限额参数"],
  noInputs: [
    "None has been given, so no limit that needs one binds.",
    "尚未录入参数，依赖参数的限额不生效。",
  ],
  limit: ["Limit", "限额"],
  scope: ["Over", "范围"],
  most: ["Allows", "上限"],
  used: ["Held or open", "已占用"],
  left: ["Left", "剩余"],
  binds: ["binds", "起约束作用"],
  inputs: ["Inputs", "参数"],
  rule: ["Article", "依据"],
  mayBuy: ["May buy", "可买入"],
  maySell: ["May sell", "可卖出"],
  buyingBound: ["Buying bound by", "买入受限于"],
  sellingBound: ["Selling bound by", "卖出受限于"],
  lockedTo: ["Direction lock", "单向约束"],
  only: [(side: string) => `${side} only`, (side: string) => `仅可${side}`],
  value: ["Value", "数值"],
  days: ["Days", "起止日期"],
  market: ["Whole market", "全市场"],
});

const scopes = words({
  period: ["One period", "单时段"],
  month: ["The month", "全月"],
  period_of_month: ["This period, all month", "全月该时段"],
  two_and_twelve_months: ["Any 2 or 12 months", "连续 2 个月或 12 个月"],
  year: ["The year", "全年"],
});

const inputNames = words({
  all_plants: ["All such plants (MW)", "同类电厂总装机（MW）"],
  all_station_loads: ["All station loads (MW)", "厂用电总负荷（MW）"],
  assets: ["Assets (¥)", "资产总额（元）"],
  available_generation: ["Available generation (MWh)", "可用发电能力（MWh）"],
  available_hours: ["Available hours", "可利用小时数"],
  available_power: ["Available power (MW)", "可用出力（MW）"],
  buy_back_ratio: ["Buy-back ratio", "回购比例"],
  capacity: ["Capacity (MW)", "容量（MW）"],
  certified_demand: ["Certified new demand (MWh)", "核定新增电量（MWh）"],
  charge_efficiency: ["Charging efficiency", "充电效率"],
  charge_hours: ["Charging hours", "充电时长"],
  cover_to_month_end: ["Cover to the month's end (¥)", "至月末有效的保障额度（元）"],
  customers: ["Customers", "零售用户数"],
  discharge_efficiency: ["Discharging efficiency", "放电效率"],
  discharge_hours: ["Discharging hours", "放电时长"],
  last_year_output: ["Last year's output (MWh)", "上年同期发电量（MWh）"],
  least_in_month: ["Lowest in the month (MW)", "当月最低值（MW）"],
  mechanism_quantity: ["Mechanism energy (MWh)", "机制电量（MWh）"],
  mechanism_share: ["Mechanism share", "机制电量比例"],
  monthly_cap: ["Monthly cap (MWh)", "月度上限（MWh）"],
  operating: ["Operating capacity (MW)", "运行容量（MW）"],
  operating_capacity: ["Operating capacity (MW)", "运行容量（MW）"],
  peak_month: ["Peak month (MWh)", "最大月用电量（MWh）"],
  periods: ["Periods", "时段"],
  plant_capacity: ["Plant capacity (MW)", "电厂装机（MW）"],
  provider: ["Provider", "售电公司或聚合商"],
  retail_volume: ["Retail volume (MWh)", "零售电量（MWh）"],
  sell_back_ratio: ["Sell-back ratio", "回售比例"],
  share: ["Share", "份额"],
  twelve_month_rate: ["12-month rate (¥/MWh)", "12 个月标准（元/MWh）"],
  two_month_rate: ["2-month rate (¥/MWh)", "2 个月标准（元/MWh）"],
});

export default function Limits() {
  const [unit, market, today] = [useUnit().id, useMarket(), useToday()];
  const [product, setProduct] = useParam(
    "product",
    productOf(market?.session?.first_day ?? today, 1),
  );
  const limits = useApi(
    "GET /v1/limits",
    { query: { unit, product } },
    { live: ["orders", "positions"] },
  );
  const actions = (
    <ProductInput spans aria-label={common.product} value={product} onChange={setProduct} />
  );
  return (
    <Screen actions={actions}>
      <Loaded query={limits}>
        {(found) => (
          <>
            <Panel title={t.limits(formatProduct(product))} flush>
              <Readings readings={found.limits} />
            </Panel>
            <Day day={endsOf(product)[0]} onChoose={setProduct} />
          </>
        )}
      </Loaded>
    </Screen>
  );
}

function Readings({ readings }: { readings: Schemas["LimitReading"][] }) {
  return (
    <DataTable
      rows={readings}
      columns={[
        column(common.side, (limit) => <Side side={limit.side} />),
        column(t.limit, (limit) => (
          <>
            {limitNames[limit.name]} {limit.binds && <Tag color="blue">{t.binds}</Tag>}
          </>
        )),
        column(t.scope, (limit) =>
          limit.scope === "period" ? scopes.period : `${scopes[limit.scope]} (${limit.month})`,
        ),
        figureColumn(t.most, (limit) => limit.most, 3),
        figureColumn(t.used, (limit) => limit.used, 3),
        figureColumn(t.left, (limit) => limit.left, 3),
        column(t.inputs, (limit) =>
          Object.entries(limit.inputs).map(([name, value]) => (
            <div key={name}>
              <span className="muted">{wordFor(inputNames, name)}</span>{" "}
              {parseDecimal(value) === value ? format(value, 0) : value}
            </div>
          )),
        ),
        column(t.rule, (limit) => limit.rule && cite(limit.rule)),
      ]}
    />
  );
}

function Day({ day, onChoose }: { day: string; onChoose: (product: string) => void }) {
  const [unit, headroom] = [useUnit().id, useHeadroom({ day })];
  return (
    <>
      <Panel title={t.day(day)} flush>
        <Loaded query={headroom}>
          {({ items }) => (
            <DataTable
              rows={items}
              rowKey={(room) => room.product}
              columns={[
                column(common.period, ({ product }) => (
                  <Button type="link" size="small" onClick={() => onChoose(product)}>
                    {periodName(periodOf(product))} {periodHours(periodOf(product))}
                  </Button>
                )),
                figureColumn(trading.netSold, (room) => room.net_sold, 3),
                figureColumn(t.mayBuy, (room) => room.may_buy, 3),
                column(t.buyingBound, (room) => limitNames[room.buy_bound_by]),
                figureColumn(t.maySell, (room) => room.may_sell, 3),
                column(t.sellingBound, (room) => limitNames[room.sell_bound_by]),
                column(t.lockedTo, (room) => room.locked_to && t.only(sides[room.locked_to])),
              ]}
            />
          )}
        </Loaded>
      </Panel>
      <Panel title={t.standing} flush>
        <PagedTable
          route="GET /v1/limit-inputs"
          input={{ query: { unit, day } }}
          empty={t.noInputs}
          columns={[
            column(common.name, (input) => wordFor(inputNames, input.name)),
            column(
              t.value,
              (input) => (
                <Figure value={input.power_mw ?? input.quantity ?? input.number} places={0} />
              ),
              { align: "right" },
            ),
            column(common.unit, (input) => input.unit ?? t.market),
            column(t.days, (input) => `${input.first_day} ~ ${input.last_day ?? ""}`),
            column(common.period, (input) => input.periods?.map(periodName).join(" ") || null),
          ]}
        />
      </Panel>
    </>
  );
}
