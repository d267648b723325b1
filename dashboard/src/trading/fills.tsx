import { memo } from "react";
import type { Schemas } from "../api/routes";
import { Product, Side } from "../parts/figures";
import { Panel } from "../parts/layout";
import { Loaded } from "../parts/states";
import { type Column, column, DataTable, figureColumn, timeColumn } from "../parts/tables";
import { useUnit } from "../shell/market";
import { endsOf } from "../values/product";
import { words } from "../words/language";
import { common } from "../words/terms";
import { trading } from "./terms";
import { useRecent } from "./useRecent";
import { useSampled } from "./useSampled";

type Fill = Schemas["Trade"];

const t = words({
  title: ["My fills", "我的成交"],
  none: ["No fills for this delivery day.", "该执行日暂无成交。"],
});

export const fillColumns = (): Column<Fill>[] => [
  column(common.product, (fill) => <Product code={fill.product} />),
  column(common.side, (fill) => (
    <>
      <Side side={fill.side} /> {fill.voided && <span className="warning">{trading.voided}</span>}
    </>
  )),
  figureColumn(trading.price, (fill) => fill.price),
  figureColumn(common.mwh, (fill) => fill.quantity, 0),
];

/** The newest fills in whatever delivers on one day. */
export function DayFills({ day }: { day: string }) {
  const unit = useUnit().id;
  const { query, trades } = useRecent(
    "fills",
    "GET /v1/trades",
    { query: { unit, day } },
    (fill) => {
      const [first, last] = endsOf(fill.product);
      return fill.unit === unit && first <= day && day <= last;
    },
  );
  const fills = useSampled(trades, 500);
  return (
    <Panel
      title={t.title}
      actions={
        <span className="muted">
          {common.day} {day}
        </span>
      }
      flush
    >
      <Loaded query={query}>{() => <Newest fills={fills} />}</Loaded>
    </Panel>
  );
}

const Newest = memo(({ fills }: { fills: Fill[] }) => (
  <DataTable
    rows={fills.toReversed()}
    rowKey={(fill) => fill.trade_id}
    rowClassName={(fill) => (fill.voided ? "voided" : "")}
    empty={t.none}
    pagination={{ pageSize: 8, hideOnSinglePage: true, showSizeChanger: false, size: "small" }}
    columns={[timeColumn(common.time, (fill) => fill.at, "clock"), ...fillColumns()]}
  />
));
