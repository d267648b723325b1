import { App, Button, Form, type InputRef, Radio } from "antd";
import { useEffect, useRef } from "react";
import { Link } from "react-router";
import { api, newClientOrderId } from "../api/client";
import type { Body } from "../api/routes";
import { Figure } from "../parts/figures";
import { ApiForm, Field } from "../parts/forms";
import { Choice, DecimalInput, TimeInput } from "../parts/inputs";
import { Panel } from "../parts/layout";
import { Loaded } from "../parts/states";
import { startTyping } from "../shell/focus";
import { useUnit } from "../shell/market";
import { compare, format, multiply, parseDecimal, round, toStep, trim } from "../values/decimal";
import { periodName } from "../values/product";
import { words } from "../words/language";
import { common, sides } from "../words/terms";
import type { Quote } from "./Ladder";
import { outcomeOf } from "./OpenOrders";
import { type OpenProduct, useHeadroom } from "./products";
import { limitNames, trading } from "./terms";

const t = words({
  title: ["Order ticket", "申报"],
  validity: ["Valid", "有效期"],
  until: ["Until", "截止时间"],
  range: ["Price range", "价格范围"],
  boundBy: ["Bound by", "受限于"],
  value: ["Value (¥)", "金额（元）"],
  all: ["Max", "最大"],
  over: ["This is more than your headroom.", "已超出可申报电量。"],
  locked: [
    "You have orders or trades on the other side, so this side is locked.",
    "本标的已有反向申报或成交，受单向交易约束。",
  ],
});

const validities = words({
  day: ["Until the close", "闭市前有效"],
  timed: ["Until a time", "指定时间前有效"],
  ioc: ["Fill now, cancel the rest", "即时成交，剩余撤销"],
  fok: ["Fill all now, or nothing", "即时全部成交，否则撤销"],
});

type Values = Pick<Body<"POST /v1/orders">, "side" | "expires_at"> & {
  price: string;
  quantity: string;
  time_in_force: keyof typeof validities;
};

export function Ticket({ product, quote }: { product: OpenProduct; quote: Quote | null }) {
  const [unit, [form], { message }] = [useUnit(), Form.useForm<Values>(), App.useApp()];
  const usual = unit.kind === "generator" ? "sell" : "buy";
  const typed: Partial<Values> = Form.useWatch([], form) ?? {};
  const side = typed.side ?? usual;
  const [price, quantity] = [parseDecimal(typed.price ?? ""), parseDecimal(typed.quantity ?? "")];
  const headroom = useHeadroom({ product: product.product });
  // The same terms keep their id until they are accepted, so a second try cannot order twice.
  const attempt = useRef({ terms: "", id: "" });
  const quantityField = useRef<InputRef>(null);

  useEffect(() => {
    if (!quote) return;
    form.setFieldsValue({ side: quote.side, price: trim(quote.price) });
    startTyping(quantityField.current?.input);
  }, [quote, form]);

  async function place({ time_in_force, ...values }: Values) {
    const order = {
      ...values,
      unit: unit.id,
      product: product.product,
      time_in_force: time_in_force === "timed" ? "day" : time_in_force,
    };
    const terms = JSON.stringify(order);
    if (attempt.current.terms !== terms) attempt.current = { terms, id: newClientOrderId() };
    const placed = await api("POST /v1/orders", {
      body: { ...order, client_order_id: attempt.current.id },
    });
    attempt.current = { terms: "", id: "" };
    form.setFieldValue("quantity", "");
    if (placed.status === "cancelled") void message.warning(outcomeOf(placed), 6);
    else void message.success(outcomeOf(placed));
  }

  const range = product[`${side}_range`].map((end) => format(`${end}`, 0)).join(" ~ ");
  const validity = product.interval_seconds
    ? { day: validities.day, timed: validities.timed }
    : validities;
  return (
    <div className={`ticket ${side}-ticket`}>
      <Panel title={t.title}>
        <ApiForm<Values>
          form={form}
          initial={{ side: usual, time_in_force: "day" }}
          onSubmit={place}
          submit={`${sides[side]} ${periodName(product.period)}`}
          submitProps={{ block: true }}
        >
          <Field name="side">
            <Radio.Group
              block
              optionType="button"
              buttonStyle="solid"
              aria-label={common.side}
              options={Object.entries(sides).map(([value, label]) => ({ value, label }))}
            />
          </Field>
          <div className="terms">
            <Field name="price" label={common.price}>
              <DecimalInput />
            </Field>
            <Field name="quantity" label={common.quantity}>
              <DecimalInput ref={quantityField} />
            </Field>
          </div>
          <Field name="time_in_force">
            <Choice of={validity} aria-label={t.validity} />
          </Field>
          {typed.time_in_force === "timed" && (
            <Field name="expires_at" label={t.until}>
              <TimeInput style={{ width: "100%" }} />
            </Field>
          )}
          <Loaded query={headroom}>
            {({ items: [room] }) => {
              if (!room) return null;
              const left = room[`may_${side}`];
              const takeAll = () =>
                form.setFieldValue("quantity", trim(toStep(left, product.quantity_step)));
              const warning =
                room.locked_to && room.locked_to !== side
                  ? t.locked
                  : quantity && compare(quantity, left) > 0 && t.over;
              return (
                <>
                  <dl className="sums">
                    <dt>{trading.headroom}</dt>
                    <dd>
                      <Button size="small" type="link" onClick={takeAll}>
                        {t.all}
                      </Button>
                      <b>
                        {format(left, 0)} {common.mwh}
                      </b>
                    </dd>
                    <dt>{t.boundBy}</dt>
                    <dd>
                      <Link to={`/limits?product=${product.product}`}>
                        {limitNames[room[`${side}_bound_by`]]}
                      </Link>
                    </dd>
                    <dt>{t.range}</dt>
                    <dd>{range}</dd>
                    <dt>{t.value}</dt>
                    <dd>
                      <Figure value={price && quantity && round(multiply(price, quantity), 2)} />
                    </dd>
                  </dl>
                  {warning && (
                    <p className="warning" role="status">
                      {warning}
                    </p>
                  )}
                </>
              );
            }}
          </Loaded>
        </ApiForm>
      </Panel>
    </div>
  );
}
