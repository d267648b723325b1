import { api } from "../api/client";
import type { Schemas } from "../api/routes";
import { Product, Side } from "../parts/figures";
import { ActionButton, Field, FormButton } from "../parts/forms";
import { DecimalInput } from "../parts/inputs";
import { Panel } from "../parts/layout";
import { type Column, column, DataTable, figureColumn, timeColumn } from "../parts/tables";
import { useHasRole } from "../shell/identity";
import { useUnit } from "../shell/market";
import { compare, format, parseDecimal, sign, trim } from "../values/decimal";
import { formatProduct } from "../values/product";
import { words } from "../words/language";
import { common, sides } from "../words/terms";
import { useOpenOrders } from "./products";
import { endings, orderStatuses, trading } from "./terms";

type Order = Schemas["Order"];

const t = words({
  title: ["Open orders", "当前挂单"],
  none: ["You have no open orders.", "当前没有挂单。"],
  amend: ["Amend", "修改"],
  cancel: ["Cancel", "撤单"],
  cancelled: ["Cancelled", "已撤单"],
  cancelAll: ["Cancel all", "全部撤单"],
  sure: [
    (unit: string) => `Cancel every open order of ${unit}, in every product?`,
    (unit: string) => `撤销 ${unit} 在所有交易标的上的全部挂单？`,
  ],
  total: [
    (filled: string) => `The new total, with the ${filled} MWh that have filled.`,
    (filled: string) => `修改后的总电量，含已成交的 ${filled} MWh。`,
  ],
  queue: [
    "A new price or a larger quantity loses the order's place in the queue.",
    "修改价格或增加电量后，申报将重新排队。",
  ],
  part: [(filled: string) => `${filled} MWh filled`, (filled: string) => `已成交 ${filled} MWh`],
});

export function outcomeOf({ status, reason, filled }: Order): string {
  const isPartial = status !== "filled" && sign(filled) > 0;
  const parts = [
    orderStatuses[status],
    reason && endings[reason],
    isPartial && t.part(format(filled, 0)),
  ];
  return parts.filter(Boolean).join(" · ");
}

export const orderColumns = (): Column<Schemas["OrderRecord"]>[] => [
  timeColumn(common.time, (order) => order.at),
  column(common.product, (order) => <Product code={order.product} />),
  column(common.side, (order) => <Side side={order.side} />),
  figureColumn(trading.price, (order) => order.price, 2),
  figureColumn(common.mwh, (order) => order.quantity, 0),
  figureColumn(trading.filled, (order) => order.filled, 0),
];

export const actionsColumn = () =>
  column<Schemas["OrderRecord"]>(
    common.actions,
    (order) => order.status === "open" && <Actions order={order} />,
    {
      align: "right",
    },
  );

function Actions({ order }: { order: Order }) {
  const [path, unit] = [{ order_id: order.order_id }, order.unit];
  const terms = { price: trim(order.price), quantity: trim(order.quantity) };
  const amend = (values: typeof terms) => {
    const ifNew = (name: keyof typeof terms) =>
      parseDecimal(values[name]) && compare(values[name], terms[name]) === 0
        ? undefined
        : values[name];
    const [price, quantity] = [ifNew("price"), ifNew("quantity")];
    if (!price && !quantity) return Promise.resolve();
    return api("PATCH /v1/orders/{order_id}", { path, body: { price, quantity, unit } });
  };
  return (
    <span className="figure">
      <FormButton<typeof terms>
        label={t.amend}
        title={`${t.amend}: ${sides[order.side]} ${formatProduct(order.product)}`}
        button={{ size: "small", type: "link" }}
        initial={terms}
        onSubmit={amend}
      >
        <Field name="price" label={common.price}>
          <DecimalInput />
        </Field>
        <Field name="quantity" label={common.quantity} extra={t.total(format(order.filled, 0))}>
          <DecimalInput />
        </Field>
        <p className="muted">{t.queue}</p>
      </FormButton>
      <ActionButton
        size="small"
        type="link"
        done={t.cancelled}
        action={() => api("DELETE /v1/orders/{order_id}", { path, query: { unit } })}
      >
        {t.cancel}
      </ActionButton>
    </span>
  );
}

export function OpenOrders() {
  const [unit, orders, mayTrade] = [useUnit(), useOpenOrders(), useHasRole("trader")];
  const cancelAll = mayTrade && (
    <FormButton
      label={t.cancelAll}
      submit={t.cancelAll}
      button={{ size: "small", danger: true, disabled: orders.data?.length === 0 }}
      onSubmit={() => api("DELETE /v1/orders", { query: { unit: unit.id } })}
    >
      <p>{t.sure(unit.name)}</p>
    </FormButton>
  );
  return (
    <Panel title={t.title} actions={cancelAll} flush>
      <DataTable
        rows={orders.error ? orders : orders.data?.toReversed()}
        rowKey={(order) => order.order_id}
        empty={t.none}
        pagination={{ pageSize: 8, hideOnSinglePage: true, showSizeChanger: false, size: "small" }}
        columns={[...orderColumns(), mayTrade && actionsColumn()]}
      />
    </Panel>
  );
}
