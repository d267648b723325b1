/** Orders to look over, and then send as one batch. Each shows its own outcome or refusal. */

import { Alert, Button, Modal } from "antd";
import { useState } from "react";
import { api, newClientOrderId } from "../api/client";
import { refresh } from "../api/queries";
import { fieldOf, type Problem, problemOf } from "../api/refusal";
import type { Schemas } from "../api/routes";
import type { Book } from "../feed/books";
import { Side } from "../parts/figures";
import { Choice, DecimalInput } from "../parts/inputs";
import { Failure, RefusalText } from "../parts/states";
import { column, DataTable, figureColumn } from "../parts/tables";
import { useUnit } from "../shell/market";
import {
  type Decimal,
  format,
  multiply,
  parseDecimal,
  round,
  sign,
  sum,
  toStep,
  trim,
} from "../values/decimal";
import { formatProduct, periodHours, periodName, periodOf, spanOf } from "../values/product";
import { words } from "../words/language";
import { common, sides } from "../words/terms";
import { outcomeOf } from "./OpenOrders";
import type { OpenProduct } from "./products";
import { trading } from "./terms";

const t = words({
  title: ["Draft orders", "申报草稿"],
  send: [
    (count: number) => (count === 1 ? "Send 1 order" : `Send ${count} orders`),
    (count: number) => `提交 ${count} 笔申报`,
  ],
  mode: ["If one is refused", "提交方式"],
  hint: [
    "Nothing is sent yet. Clear a quantity to leave its period out.",
    "尚未提交。清空电量即可跳过该时段。",
  ],
  needsNumbers: ["Give a price and a quantity.", "请填写价格和电量。"],
  none: ["No order was placed. Mend the marked period.", "申报均未提交，请修改标出的时段。"],
  nothing: ["There is nothing to order.", "没有需要申报的时段。"],
});

const modes = words({
  all_valid: ["Place all or none", "全部通过校验才提交"],
  each: ["Place each that is valid", "逐笔校验并提交"],
  all_filled: ["Fill all at once, or none", "全部立即成交，否则撤销"],
});

export interface Drafted {
  product: string;
  side: "buy" | "sell";
  quantity: string;
  price: string;
  headroom?: Decimal;
  note?: string;
}

type Row = Drafted & { id: string; placed?: Schemas["Order"] | null; problem?: Problem | null };

/** The price that would trade now, or else the last one. Empty if the book says nothing. */
export function goingPrice(product: OpenProduct, book: Book | undefined, side: Drafted["side"]) {
  const facing = side === "buy" ? book?.asks : book?.bids;
  const price = facing?.[0]?.[0] ?? book?.last_price ?? product.last_price;
  return price ? trim(toStep(price, product.price_step)) : "";
}

const isWanted = (row: Row) =>
  !row.placed && row.quantity !== "" && sign(parseDecimal(row.quantity) ?? "1") !== 0;
const isComplete = (row: Row) => parseDecimal(row.price) && parseDecimal(row.quantity);

export function Draft({
  orders,
  onClose,
}: {
  orders: Drafted[];
  onClose: (hasPlaced: boolean) => void;
}) {
  const unit = useUnit().id;
  // A row keeps its id, so sending again after a lost reply cannot order twice.
  const [rows, setRows] = useState<Row[]>(() =>
    orders.map((order) => ({ ...order, id: newClientOrderId() })),
  );
  const [mode, setMode] = useState<keyof typeof modes>("all_valid");
  const [failure, setFailure] = useState<{ error?: unknown } | null>(null);
  const [isBusy, setBusy] = useState(false);
  const wanted = rows.filter(isWanted);
  const hasPlaced = rows.some((row) => row.placed);
  const change = (id: string | undefined, changes: Partial<Row>) =>
    setRows((before) => before.map((row) => (row.id === id ? { ...row, ...changes } : row)));

  async function send() {
    setBusy(true);
    setFailure(null);
    setRows(rows.map((row) => ({ ...row, problem: null })));
    const batch = wanted.map(({ product, side, price, quantity, id }) => ({
      product,
      side,
      price,
      quantity,
      unit,
      client_order_id: id,
    }));
    try {
      const { items } = await api("POST /v1/orders/batch", { body: { mode, orders: batch } });
      for (const [index, { result, error }] of items.entries())
        change(wanted[index]?.id, { placed: result, problem: error });
      void refresh();
    } catch (error) {
      const problem = problemOf(error);
      const blamed = wanted[problem.index ?? Number(fieldOf(problem)[1])];
      change(blamed?.id, { problem });
      setFailure(blamed ? {} : { error });
    } finally {
      setBusy(false);
    }
  }

  const input = (name: "price" | "quantity") =>
    column<Row>(common[name], (row) => (
      <DecimalInput
        size="small"
        style={{ width: 92 }}
        aria-label={`${common[name]} ${periodName(periodOf(row.product))}`}
        disabled={isBusy || Boolean(row.placed)}
        {...(row.problem?.field?.endsWith(name) && { status: "error" })}
        value={row[name]}
        onChange={(value) => change(row.id, { [name]: value, problem: null })}
      />
    ));
  const totals = (["buy", "sell"] as const).map((side) => {
    const own = wanted.filter((row) => row.side === side && isComplete(row));
    const energy = sum(own.map((row) => row.quantity));
    const value = round(sum(own.map((row) => multiply(row.price, row.quantity))), 2);
    return (
      own.length > 0 && (
        <b key={side} className={`figure ${side}`}>
          {sides[side]} {format(energy, 0)} {common.mwh} · ¥{format(value)}
        </b>
      )
    );
  });
  const footer = (
    <div className="heading">
      <span className="row">{totals}</span>
      <span className="row">
        {wanted.length > 0 && (
          <Choice of={modes} aria-label={t.mode} value={mode} onChange={setMode} />
        )}
        <Button disabled={isBusy} onClick={() => onClose(hasPlaced)}>
          {common.close}
        </Button>
        {wanted.length > 0 && (
          <Button
            type="primary"
            loading={isBusy}
            disabled={!wanted.every(isComplete)}
            onClick={send}
          >
            {t.send(wanted.length)}
          </Button>
        )}
      </span>
    </div>
  );
  return (
    <Modal
      open
      width={860}
      style={{ top: 32 }}
      title={`${t.title} ${formatProduct(spanOf(orders[0]?.product ?? ""))}`}
      mask={{ closable: false }}
      footer={footer}
      onCancel={() => isBusy || onClose(hasPlaced)}
    >
      <div className="stack">
        {failure?.error ? (
          <Failure error={failure.error} />
        ) : (
          failure && <Alert type="error" showIcon title={t.none} />
        )}
        {!hasPlaced && !failure && rows.length > 0 && <span className="muted">{t.hint}</span>}
        <div className="draft">
          <DataTable
            rows={rows}
            rowKey={(row) => row.id}
            empty={t.nothing}
            columns={[
              column(common.period, ({ product }) => (
                <span title={periodHours(periodOf(product))}>{periodName(periodOf(product))}</span>
              )),
              column(common.side, (row) => <Side side={row.side} />),
              input("quantity"),
              input("price"),
              figureColumn(trading.headroom, (row) => row.headroom, 0),
              column(common.status, (row) => (
                <div className="outcome">
                  <Outcome row={row} />
                </div>
              )),
            ]}
          />
        </div>
      </div>
    </Modal>
  );
}

const bringIntoView = (element: HTMLElement | null) =>
  void element?.scrollIntoView({ block: "nearest" });

function Outcome({ row }: { row: Row }) {
  if (row.placed) return outcomeOf(row.placed);
  if (row.problem) {
    return (
      <span className="warning" role="alert" ref={bringIntoView}>
        <RefusalText problem={row.problem} />
      </span>
    );
  }
  return (
    <span className="warning">{isWanted(row) && !isComplete(row) ? t.needsNumbers : row.note}</span>
  );
}
