/** The form of each intervention. */

import { AutoComplete, type AutoCompleteProps, Checkbox, Input } from "antd";
import type { ReactNode } from "react";
import { api } from "../api/client";
import { useApi } from "../api/queries";
import { refuse } from "../api/refusal";
import type { Body } from "../api/routes";
import { TextField } from "../parts/fields";
import { Product } from "../parts/figures";
import { Field, FormButton } from "../parts/forms";
import { DecimalInput, PeriodSelect, SpanInput, TimeInput, UnitSelect } from "../parts/inputs";
import { useMarket } from "../shell/market";
import { productOf } from "../values/product";
import { words } from "../words/language";
import { common } from "../words/terms";
import { SMALL, WIDE } from "./parts";

type Measure = Body<"POST /v1/interventions">;
type Action = Measure["action"];
type Values = Omit<Measure, "action"> & { period?: number };

interface Scoped {
  series?: string | null;
  product?: string | null;
  trade_id?: string | null;
}

export const actions = words({
  halt: ["Halt", "中止交易"],
  resume: ["Resume", "恢复交易"],
  extend: ["Extend", "延长交易时间"],
  control_prices: ["Control prices", "价格管制"],
  lift_price_control: ["Lift the control", "解除价格管制"],
  void: ["Void", "作废交易结果"],
  rerun: ["Rerun", "重新组织交易"],
});

export const terms = words({
  action: ["Measure", "措施"],
  scope: ["Covers", "范围"],
  market: ["The whole market", "全市场"],
  floor: ["Floor (¥/MWh)", "价格下限（元/MWh）"],
  cap: ["Cap (¥/MWh)", "价格上限（元/MWh）"],
  endsAt: ["Ends at", "结束时间"],
  closesAt: ["Closes at", "截止时间"],
  orderedBy: ["Ordered by", "决定机关及文号"],
  contract: ["Contract", "合同编号"],
  trade: ["Trade", "成交编号"],
});

const t = words({
  days: ["Delivery days", "执行日"],
  needsDays: ["Choose the days of this period.", "请选择该时段所在的执行日。"],
  exclude: ["Units to leave out", "排除的交易单元"],
  fresh: ["Start with no bids", "不沿用原申报"],
  published: ["This is published. Name no party.", "此内容将公开，请勿提及具体主体。"],
});

const effects = words({
  halt: [
    "Stops trading. Cancelling still works. With no series or days, it halts the whole market.",
    "停止交易，仍可撤单。不选交易序列和执行日，即中止全市场。",
  ],
  resume: ["Ends the halt now, or gives notice of when it ends.", "立即恢复交易，或预告恢复时间。"],
  extend: [
    "Moves a close later. With no series, that of today's session.",
    "推迟截止时间。不选交易序列，即延长今日的滚动撮合。",
  ],
  control_prices: [
    "Narrows the price range, and cancels buy orders above the cap and sell orders below the floor. With no series or days, it covers the whole market.",
    "收窄价格范围，并撤销高于上限的买单和低于下限的卖单。不选交易序列和执行日，即适用于全市场。",
  ],
  lift_price_control: [
    "Ends the control now, or gives notice of when it ends.",
    "立即解除价格管制，或预告解除时间。",
  ],
  void: [
    "Sets the results of one trade, contract or series to zero, with all that was derived from them. It cannot be undone.",
    "将一笔成交、一份合同或一个交易序列的结果及其衍生合同清零，此操作无法恢复。",
  ],
  rerun: [
    "Voids a series' result and runs it again. With no close, the same bids clear at once. It cannot be undone.",
    "作废交易序列的结果并重新组织。不填截止时间，即按原申报立即出清。此操作无法恢复。",
  ],
});

export function Scope({ series, product, trade_id, action }: Scoped & { action?: Action }) {
  // A void of one contract is published without its name.
  if (!series && !product && !trade_id) return action === "void" ? terms.contract : terms.market;
  return (
    <>
      {series} {trade_id} {product && <Product code={product} />}
    </>
  );
}

function SeriesInput(props: AutoCompleteProps) {
  const session = useMarket()?.session;
  const listed = useApi("GET /v1/series", {}).data?.items ?? [];
  const options = [
    ...(session ? [{ value: `daily-${session.trading_day}` }] : []),
    ...listed.map(({ id }) => ({ value: id })),
  ];
  return (
    <AutoComplete allowClear options={options} showSearch={{ filterOption: true }} {...props} />
  );
}

function fieldsOf(action: Action): ReactNode {
  const series = (
    <Field name="series" label={common.series} optional={action !== "rerun"}>
      <SeriesInput />
    </Field>
  );
  const scope = (
    <>
      {series}
      <Field name="product" label={t.days} optional>
        <SpanInput allowClear style={WIDE} />
      </Field>
      <Field name="period" label={common.period} optional>
        <PeriodSelect allowClear />
      </Field>
    </>
  );
  const range = (
    <>
      <Field name="floor" label={terms.floor} optional>
        <DecimalInput />
      </Field>
      <Field name="cap" label={terms.cap} optional>
        <DecimalInput />
      </Field>
    </>
  );
  const end = (
    <Field name="ends_at" label={terms.endsAt} optional>
      <TimeInput allowClear style={WIDE} />
    </Field>
  );
  const close = (
    <Field name="closes_at" label={terms.closesAt} optional={action === "rerun"}>
      <TimeInput allowClear style={WIDE} />
    </Field>
  );
  switch (action) {
    case "halt":
      return (
        <>
          {scope}
          {end}
        </>
      );
    case "extend":
      return (
        <>
          {series}
          {close}
        </>
      );
    case "control_prices":
      return (
        <>
          {range}
          {scope}
          {end}
        </>
      );
    case "void":
      return (
        <>
          <Field name="trade_id" label={terms.trade} optional>
            <Input />
          </Field>
          <Field name="contract_id" label={terms.contract} optional>
            <Input />
          </Field>
          {scope}
        </>
      );
    case "rerun":
      return (
        <>
          {scope}
          {close}
          {range}
          <Field name="exclude" label={t.exclude} optional>
            <UnitSelect mode="multiple" />
          </Field>
          <Field name="fresh_bids" label=" " valuePropName="checked">
            <Checkbox>{t.fresh}</Checkbox>
          </Field>
        </>
      );
    default:
      return end;
  }
}

/** `ending` is the halt or control that the measure ends. */
export function MeasureButton({ action, ending }: { action: Action; ending?: Scoped }) {
  async function send({ period, product, exclude, fresh_bids, ...given }: Values) {
    if (period && !product) throw refuse(t.needsDays, "product");
    const scope = ending
      ? { series: ending.series, product: ending.product }
      : { product: product && period ? productOf(product, period) : product };
    const rerun = {
      exclude: exclude?.length ? exclude : undefined,
      fresh_bids: fresh_bids || undefined,
    };
    await api("POST /v1/interventions", { body: { ...given, ...scope, ...rerun, action } });
  }
  const danger = ["halt", "void", "rerun"].includes(action);
  return (
    <FormButton<Values>
      label={actions[action]}
      title={
        <>
          {actions[action]}
          {ending && (
            <>
              {" "}
              · <Scope {...ending} />
            </>
          )}
        </>
      }
      submit={actions[action]}
      button={ending ? { type: "primary", ...SMALL } : { danger }}
      width={600}
      onSubmit={send}
    >
      <p>{effects[action]}</p>
      <div className="fields">{fieldsOf(action)}</div>
      <TextField name="reason" label={common.reason} extra={t.published} />
      <Field name="ordered_by" label={terms.orderedBy} optional>
        <Input />
      </Field>
    </FormButton>
  );
}
