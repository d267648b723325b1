import { Button, Form, Input, InputNumber } from "antd";
import { useNavigate } from "react-router";
import { api } from "../api/client";
import type { Body } from "../api/routes";
import { CurveEditor } from "../parts/CurveEditor";
import { FlagField, TextField } from "../parts/fields";
import { Field, FormButton } from "../parts/forms";
import {
  Choice,
  DecimalInput,
  PeriodSelect,
  SpanInput,
  TimeInput,
  UnitSelect,
} from "../parts/inputs";
import { addMonths, monthOf } from "../values/time";
import { words } from "../words/language";
import { common, horizons, unitKinds } from "../words/terms";
import { WIDE } from "./pieces";
import {
  allocations,
  clearings,
  named,
  pricings,
  SERIES_METHODS,
  t as shared,
  upDownPrices,
} from "./terms";

const t = words({
  announce: ["Announce a series", "发布交易公告"],
  send: ["Announce", "发布"],
  frozen: [
    "The terms cannot be changed once they are announced.",
    "公告发布后，交易条件不可修改。",
  ],
  clearing: ["Clearing", "出清方式"],
  allocation: ["Allocation", "分配方式"],
  pricing: ["Pricing", "定价方式"],
  addSpan: ["Add a span", "增加执行期"],
  nextMonth: ["Add the next month", "增加下一个月"],
  removeSpan: ["Remove the last", "删除最后一项"],
  allPeriods: ["All 24", "全部 24 个时段"],
  ownQuotes: ["Own steps and range", "自定义步长与限价"],
  low: ["Lowest price", "价格下限"],
  high: ["Highest price", "价格上限"],
  weight: ["Weight", "权重"],
});

type Values = Body<"POST /v1/series"> & { has_curve?: boolean; has_quotes?: boolean };

export function Announce() {
  const navigate = useNavigate();
  async function announce({ has_curve, has_quotes, ...terms }: Values) {
    const curve = terms.curve?.map((weight) => weight || "0");
    const { id } = await api("POST /v1/series", { body: { ...terms, curve } });
    void navigate(`/series/${id}`);
  }
  return (
    <FormButton<Values>
      label={t.announce}
      button={{ type: "primary" }}
      width={WIDE}
      submit={t.send}
      initial={{
        horizon: "monthly",
        method: { name: "auction", clearing: "marginal" },
        spans: [""],
      }}
      onSubmit={announce}
    >
      <TermsFields />
      <p className="muted">{t.frozen}</p>
    </FormButton>
  );
}

function MethodFields({ method }: { method?: string }) {
  const choice = (name: string, label: string, of: Record<string, string>) => (
    <Field key={name} name={["method", name]} label={label}>
      <Choice of={of} />
    </Field>
  );
  switch (method) {
    case "auction":
      return (
        <>
          {choice("clearing", t.clearing, clearings)}
          <Field name={["method", "k"]} label="K" optional>
            <DecimalInput />
          </Field>
        </>
      );
    case "fixed_listing":
      return choice("allocation", t.allocation, allocations);
    case "competitive_listing":
      return choice("pricing", t.pricing, pricings);
    case "rolling":
      return (
        <Field name={["method", "interval_seconds"]} label={shared.interval} optional>
          <InputNumber min={1} precision={0} style={{ width: "100%" }} />
        </Field>
      );
    case "up_down":
      return Object.entries(upDownPrices).map(([name, label]) => (
        <Field key={name} name={["method", name]} label={label}>
          <DecimalInput />
        </Field>
      ));
  }
}

function TermsFields() {
  const method = Form.useWatch(["method", "name"]);
  const lastSpan = Form.useWatch<string[] | undefined>("spans")?.at(-1);
  const [hasCurve, hasQuotes] = [Form.useWatch("has_curve"), Form.useWatch("has_quotes")];
  const quotes = {
    quantity_step: shared.quantityStep,
    price_step: shared.priceStep,
    low: t.low,
    high: t.high,
  };
  return (
    <>
      <div className="fields">
        <Field name="id" label={shared.code}>
          <Input placeholder="2027-04-auction" />
        </Field>
        <Field name="name" label={common.name}>
          <Input />
        </Field>
        <Field name="opens_at" label={shared.opens}>
          <TimeInput style={{ width: "100%" }} />
        </Field>
        <Field name="closes_at" label={shared.closes}>
          <TimeInput style={{ width: "100%" }} />
        </Field>
        <Field name="horizon" label={shared.horizon}>
          <Choice of={horizons} />
        </Field>
        <Field name={["method", "name"]} label={shared.method}>
          <Choice of={named(SERIES_METHODS)} />
        </Field>
        <MethodFields method={method} />
      </div>
      <Form.List name="spans">
        {(spans, { add, remove }) => (
          <div className="row" style={{ alignItems: "flex-end", rowGap: 0 }}>
            {spans.map(({ key, name }) => (
              <Field key={key} list="spans" name={name} label={`${shared.delivery} ${name + 1}`}>
                <SpanInput />
              </Field>
            ))}
            <div className="row" style={{ marginBottom: 14 }}>
              <Button
                disabled={!lastSpan}
                onClick={() => lastSpan && add(addMonths(monthOf(lastSpan), 1))}
              >
                {t.nextMonth}
              </Button>
              <Button onClick={() => add()}>{t.addSpan}</Button>
              {spans.length > 1 && (
                <Button onClick={() => remove(spans.length - 1)}>{t.removeSpan}</Button>
              )}
            </div>
          </div>
        )}
      </Form.List>
      <div className="fields">
        {!hasCurve && (
          <Field name="periods" label={common.period} optional>
            <PeriodSelect mode="multiple" maxTagCount="responsive" placeholder={t.allPeriods} />
          </Field>
        )}
        <Field name="kinds" label={shared.kinds} optional>
          <Choice of={unitKinds} mode="multiple" placeholder={shared.everyone} />
        </Field>
        <Field name="units" label={shared.units} optional>
          <UnitSelect mode="multiple" placeholder={shared.everyone} />
        </Field>
        <Field name="reference_point" label={shared.reference} optional>
          <Input placeholder="uniform" />
        </Field>
      </div>
      <div className="fields">
        <FlagField name="two_way" label={shared.twoWay} />
        <FlagField name="green" label={shared.green} />
        <FlagField name="has_curve" label={shared.curve} />
        <FlagField name="has_quotes" label={t.ownQuotes} />
      </div>
      {hasCurve && (
        <Field name="curve" label={shared.curve}>
          <CurveEditor label={t.weight} total />
        </Field>
      )}
      {hasQuotes && (
        <div className="fields">
          {Object.entries(quotes).map(([name, label]) => (
            <Field key={name} name={["quotes", name]} label={label}>
              <DecimalInput />
            </Field>
          ))}
        </div>
      )}
      <TextField name="notes" label={shared.notes} optional />
    </>
  );
}
