import { LeftOutlined, RightOutlined } from "@ant-design/icons";
import { Button, Slider } from "antd";
import { useEffect, useState } from "react";
import { useApi } from "../api/queries";
import type { Schemas } from "../api/routes";
import { Product, Side } from "../parts/figures";
import { PeriodSelect, SpanInput, TimeInput, UnitSelect } from "../parts/inputs";
import { Columns, Panel, Screen } from "../parts/layout";
import { Loaded, Nothing } from "../parts/states";
import { column, DataTable, figureColumn } from "../parts/tables";
import { useParam } from "../shell/address";
import { useMarket } from "../shell/market";
import { limitNames } from "../trading/terms";
import { subtract } from "../values/decimal";
import { periodOf, productOf, spanOf } from "../values/product";
import { formatTime } from "../values/time";
import { wordFor, words } from "../words/language";
import { cite } from "../words/refusals";
import { common } from "../words/terms";
import { EntryTable, StoryLink, terms } from "./entries";

const t = words({
  begin: [
    "Choose a product to see its book, or a unit to see its positions and limits.",
    "选择交易标的以查看盘口，或选择交易单元以查看持仓与限额。",
  ],
  earlier: ["One entry earlier", "上一条日志"],
  later: ["One entry later", "下一条日志"],
  jump: ["Go to a time", "跳转到某一时刻"],
  after: [
    (seq: number, at: string) => `After entry ${seq}, at ${at}`,
    (seq: number, at: string) => `第 ${seq} 条日志之后（${at}）`,
  ],
  bids: ["Buy orders, in their queue", "买方申报队列"],
  asks: ["Sell orders, in their queue", "卖方申报队列"],
  noOrders: ["No orders were waiting.", "当时没有未成交申报。"],
  open: ["Open (MWh)", "未成交（MWh）"],
  positions: ["Positions", "持仓"],
  noPositions: ["No undelivered positions.", "当时没有未执行的持仓。"],
  netSold: ["Net sold (MWh)", "净合同电量（MWh）"],
  limits: ["Limits", "限额"],
  most: ["Most (MWh)", "上限（MWh）"],
  used: ["Used (MWh)", "已用（MWh）"],
  left: ["Left (MWh)", "剩余（MWh）"],
  rule: ["Article", "依据"],
  deep: [
    (depth: number) => `Only the first ${depth} are shown.`,
    (depth: number) => `仅显示前 ${depth} 笔。`,
  ],
});

const DEPTH = 100;
// Each moment is replayed by the server, so it is asked for only once the slider rests.
const REST = 300;

export default function AsOf() {
  const [product, setProduct] = useParam("product");
  const [unit, setUnit] = useParam("unit");
  const [seq, setSeq] = useParam("seq");
  const [at, setAt] = useParam("at");
  const [slid, setSlid] = useState<number>();
  const head = useMarket()?.seq;
  const when = seq ? { seq: Number(seq) } : { at };
  const asked = product || unit ? { query: { ...when, product, unit, depth: DEPTH } } : null;
  const moment = useApi("GET /v1/log/as-of", asked);
  const place = slid ?? (seq ? Number(seq) : moment.data?.seq) ?? head ?? 1;
  const period = product ? periodOf(product) : undefined;
  const last = Math.max(head ?? 1, place);

  useEffect(() => {
    if (slid === undefined) return;
    const timer = setTimeout(() => {
      if (seq === `${slid}`) return setSlid(undefined);
      setAt(null);
      setSeq(`${slid}`);
    }, REST);
    return () => clearTimeout(timer);
  });

  function jump(time?: string) {
    setSeq(null);
    setAt(time);
  }

  const actions = (
    <>
      <SpanInput
        allowClear
        aria-label={common.day}
        value={product && spanOf(product)}
        onChange={(span) => setProduct(span && productOf(span, period ?? 1))}
      />
      <PeriodSelect
        aria-label={common.period}
        disabled={!product}
        style={{ width: 156 }}
        value={period}
        onChange={(next) => product && setProduct(productOf(spanOf(product), next))}
      />
      <UnitSelect allowClear aria-label={common.unit} value={unit} onChange={setUnit} />
      <TimeInput allowClear aria-label={t.jump} placeholder={t.jump} value={at} onChange={jump} />
    </>
  );
  return (
    <Screen actions={actions}>
      <Panel>
        <div className="row">
          <Button
            icon={<LeftOutlined />}
            aria-label={t.earlier}
            disabled={place <= 1}
            onClick={() => setSlid(place - 1)}
          />
          <Slider
            ariaLabelForHandle={terms.entry}
            style={{ flex: 1 }}
            min={1}
            max={last}
            value={place}
            onChange={setSlid}
          />
          <Button
            icon={<RightOutlined />}
            aria-label={t.later}
            disabled={place >= last}
            onClick={() => setSlid(place + 1)}
          />
          <span className="figure">
            {place} / {last}
          </span>
        </div>
      </Panel>
      {asked ? (
        <Loaded query={moment}>
          {(found) => <Moment moment={found} product={product} unit={unit} />}
        </Loaded>
      ) : (
        <Panel>
          <Nothing>{t.begin}</Nothing>
        </Panel>
      )}
    </Screen>
  );
}

function Moment(props: { moment: Schemas["Moment"]; product?: string; unit?: string }) {
  const { moment, product, unit } = props;
  const entry = useApi("GET /v1/log", { query: { after: moment.seq - 1, limit: 1 } });
  return (
    <>
      {product && (
        <Columns>
          <Queue title={t.bids} orders={moment.bids} />
          <Queue title={t.asks} orders={moment.asks} />
        </Columns>
      )}
      <Panel title={t.after(moment.seq, formatTime(moment.at, "millisecond"))} flush>
        <Loaded query={entry}>{({ items }) => <EntryTable rows={items} />}</Loaded>
      </Panel>
      {(product || unit) && (
        <Panel title={t.positions} flush>
          <DataTable
            rows={moment.positions}
            empty={t.noPositions}
            columns={[
              column(common.unit, (held) => held.unit),
              column(common.product, (held) => <Product code={held.product} />),
              figureColumn(t.netSold, (held) => held.net_sold),
            ]}
          />
        </Panel>
      )}
      {moment.limits.length > 0 && (
        <Panel title={t.limits} flush>
          <DataTable
            rows={moment.limits}
            columns={[
              column(common.side, (room) => <Side side={room.side} />),
              column(common.name, (room) => wordFor(limitNames, room.name)),
              column(common.month, (room) => room.month),
              figureColumn(t.most, (room) => room.most),
              figureColumn(t.used, (room) => room.used),
              figureColumn(t.left, (room) => room.left),
              column(t.rule, (room) => room.rule && cite(room.rule)),
            ]}
          />
        </Panel>
      )}
    </>
  );
}

function Queue({ title, orders }: { title: string; orders: Schemas["OrderState"][] }) {
  const note = orders.length >= DEPTH && <span className="muted">{t.deep(DEPTH)}</span>;
  return (
    <Panel title={title} actions={note} flush>
      <DataTable
        rows={orders}
        empty={t.noOrders}
        rowKey={(order) => order.order_id}
        columns={[
          column(terms.order, (order) => <StoryLink id={order.order_id} />),
          figureColumn(common.price, (order) => order.price, 2),
          figureColumn(t.open, (order) => subtract(order.quantity, order.filled)),
          column(common.unit, (order) => order.unit),
        ]}
      />
    </Panel>
  );
}
