import { Tag } from "antd";
import type { Schemas } from "../api/routes";
import { Panel, Screen } from "../parts/layout";
import { column, PagedTable, timeColumn } from "../parts/tables";
import { format } from "../values/decimal";
import { formatProduct } from "../values/product";
import { formatTime } from "../values/time";
import { words } from "../words/language";
import { common } from "../words/terms";

const t = words({
  halt: ["Halt", "中止交易"],
  resume: ["Resume", "恢复交易"],
  control_prices: ["Price control", "价格管制"],
  lift_price_control: ["Control lifted", "解除价格管制"],
  extend: ["Extension", "延长交易时间"],
  void: ["Void", "作废交易结果"],
  rerun: ["Rerun", "重新组织交易"],
  action: ["Action", "措施"],
  scope: ["Covers", "范围"],
  whole: ["The whole market", "全市场"],
  terms: ["Terms", "内容"],
  inForce: ["In force", "生效中"],
  floor: ["Floor", "下限"],
  cap: ["Cap", "上限"],
  until: ["Until", "截止"],
  ended: ["Ended", "已解除"],
  voided: ["Voided (MWh)", "撤销电量（MWh）"],
  newSeries: ["New series", "新交易序列"],
  orderedBy: ["Ordered by", "决定机关"],
  none: ["There has been no intervention.", "迄今没有市场干预。"],
});

type Intervention = Schemas["Intervention"];

const scopeOf = ({ series, product, trade_id }: Intervention) =>
  [series, product && formatProduct(product), trade_id].filter(Boolean).join(" · ") || t.whole;

const isInForce = ({ action, ended_at }: Intervention) =>
  (action === "halt" || action === "control_prices") && !ended_at;

function termsOf(each: Intervention) {
  const until = each.closes_at ?? each.ends_at;
  const terms = [
    each.floor && `${t.floor} ${format(each.floor, 2)} ${common.perMwh}`,
    each.cap && `${t.cap} ${format(each.cap, 2)} ${common.perMwh}`,
    until && `${t.until} ${formatTime(until, "minute")}`,
    each.ended_at && `${t.ended} ${formatTime(each.ended_at, "minute")}`,
    each.quantity_voided && `${t.voided} ${format(each.quantity_voided)}`,
    each.new_series && `${t.newSeries} ${each.new_series}`,
    each.ordered_by && `${t.orderedBy} ${each.ordered_by}`,
  ];
  return terms.filter(Boolean).join("\n") || null;
}

export default function Interventions() {
  return (
    <Screen>
      <Panel flush>
        <PagedTable
          route="GET /v1/interventions"
          input={{ query: { newest_first: true } }}
          live={["market"]}
          every={30_000}
          empty={t.none}
          rowKey={(each) => each.intervention_id}
          columns={[
            timeColumn(common.time, (each) => each.at),
            column(t.action, (each) => (
              <>
                {t[each.action]} {isInForce(each) && <Tag color="orange">{t.inForce}</Tag>}
              </>
            )),
            column(t.scope, scopeOf),
            column(common.reason, (each) => <div className="prose wrapped">{each.reason}</div>),
            column(t.terms, termsOf, { className: "prose" }),
          ]}
        />
      </Panel>
    </Screen>
  );
}
