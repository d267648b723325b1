import { Figure } from "../parts/figures";
import { DayInput, Filter } from "../parts/inputs";
import { Panel, Screen } from "../parts/layout";
import { column, PagedTable, timeColumn } from "../parts/tables";
import { useParam } from "../shell/address";
import { useHasRole } from "../shell/identity";
import { useUnit } from "../shell/market";
import { multiply, round } from "../values/decimal";
import { words } from "../words/language";
import { common } from "../words/terms";
import { fillColumns } from "./fills";
import { actionsColumn, orderColumns, outcomeOf } from "./OpenOrders";
import { orderStatuses } from "./terms";
import "./trading.css";

const t = words({
  orders: ["Orders", "申报记录"],
  fills: ["Fills", "成交记录"],
  order: ["Order", "申报编号"],
  trade: ["Trade", "成交编号"],
  maker: ["Maker", "先申报方"],
  taker: ["Taker", "后申报方"],
});

export default function Orders() {
  const [unit, mayTrade] = [useUnit().id, useHasRole("trader")];
  const [day, setDay] = useParam("day");
  const [status, setStatus] = useParam("status");
  return (
    <Screen
      actions={
        <DayInput
          aria-label={common.day}
          placeholder={common.day}
          allowClear
          value={day}
          onChange={setDay}
        />
      }
    >
      <Panel
        title={t.orders}
        flush
        actions={
          <Filter label={common.status} of={orderStatuses} value={status} onChange={setStatus} />
        }
      >
        <PagedTable
          route="GET /v1/orders"
          input={{
            query: { unit, day, status: status as keyof typeof orderStatuses, newest_first: true },
          }}
          live={["orders"]}
          pageSize={20}
          rowKey={(order) => order.order_id}
          columns={[
            ...orderColumns(),
            column(common.status, (order) => outcomeOf(order)),
            column(t.order, (order) => order.order_id),
            mayTrade && actionsColumn(),
          ]}
        />
      </Panel>
      <Panel title={t.fills} flush>
        <PagedTable
          route="GET /v1/trades"
          input={{ query: { unit, day, newest_first: true } }}
          live={["fills"]}
          pageSize={20}
          rowKey={(fill) => fill.trade_id}
          rowClassName={(fill) => (fill.voided ? "voided" : "")}
          columns={[
            timeColumn(common.time, (fill) => fill.at),
            ...fillColumns(),
            column(
              common.amount,
              (fill) => <Figure value={round(multiply(fill.price, fill.quantity), 2)} />,
              { align: "right" },
            ),
            column(common.role, (fill) => t[fill.role]),
            column(t.trade, (fill) => fill.trade_id),
            column(t.order, (fill) => fill.order_id),
          ]}
        />
      </Panel>
    </Screen>
  );
}
