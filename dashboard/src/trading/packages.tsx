/** A retail package's prices, to read and to enter. */

import { Checkbox, Form } from "antd";
import { refuse } from "../api/refusal";
import type { Schemas } from "../api/routes";
import { CurveEditor } from "../parts/CurveEditor";
import { Field } from "../parts/forms";
import { DecimalInput } from "../parts/inputs";
import { type Decimal, format, max, min, multiply } from "../values/decimal";
import { periodName } from "../values/product";
import { words } from "../words/language";

const t = words({
  prices: ["Customer pays (¥/MWh)", "用户购电价格（元/MWh）"],
  export_prices: ["Customer is paid (¥/MWh)", "上网电价（元/MWh）"],
  share: ["Share at the market price, 0 to 1", "市场联动比例（0 至 1）"],
  follows: ["At the market price", "市场联动"],
  cap: ["Cap (¥/MWh)", "封顶价（元/MWh）"],
  hourly: ["A price for each period", "分时段定价"],
  gaps: [
    "Give a price for all 24 periods, or for none.",
    "请填写全部 24 个时段的价格，或全部留空。",
  ],
});

const DIRECTIONS = ["prices", "export_prices"] as const;

function Prices({ label, prices = [] }: { label: string; prices?: Decimal[] }) {
  const name = <span className="muted">{label}</span>;
  if (prices.length < 2)
    return (
      prices[0] && (
        <div>
          {name} {format(prices[0], 2)}
        </div>
      )
    );
  return (
    <details>
      <summary>
        {name} {format(prices.reduce(min), 2)} ~ {format(prices.reduce(max), 2)}
      </summary>
      {prices
        .map((price, index) => `${periodName(index + 1)} ${format(price, 2)}`)
        .map((line) => (
          <div key={line}>{line}</div>
        ))}
    </details>
  );
}

export function PackageText({ terms }: { terms: Schemas["Package"] }) {
  return (
    <>
      {DIRECTIONS.map((name) => (
        <Prices key={name} label={t[name]} prices={terms[name]} />
      ))}
      {terms.market_share && (
        <div>
          <span className="muted">{t.follows}</span>{" "}
          {format(multiply(terms.market_share, "100"), 0)}%
        </div>
      )}
      {terms.cap && (
        <div>
          <span className="muted">{t.cap}</span> {format(terms.cap, 2)}
        </div>
      )}
    </>
  );
}

type Direction = (typeof DIRECTIONS)[number];

export type PackageValues = { hourly?: boolean; market_share?: string; cap?: string } & {
  flat?: Partial<Record<Direction, string>>;
  curves?: Partial<Record<Direction, string[]>>;
};

export function packageOf({
  flat,
  curves,
  market_share,
  cap,
}: PackageValues): Schemas["PackageInput"] {
  const [prices, export_prices] = DIRECTIONS.map((name) => {
    const given = (curves?.[name] ?? [flat?.[name]]).filter((price): price is string =>
      Boolean(price),
    );
    if (curves?.[name] && given.length % 24 !== 0) throw refuse(t.gaps, `curves.${name}`);
    return given;
  });
  return { prices, export_prices, market_share, cap };
}

export function PackageFields() {
  const isHourly = Form.useWatch("hourly");
  return (
    <>
      <Field name="hourly" valuePropName="checked">
        <Checkbox>{t.hourly}</Checkbox>
      </Field>
      {isHourly &&
        DIRECTIONS.map((name) => (
          <Field key={name} name={["curves", name]} label={t[name]} optional>
            <CurveEditor label={t[name]} />
          </Field>
        ))}
      <div className="fields">
        {!isHourly &&
          DIRECTIONS.map((name) => (
            <Field key={name} name={["flat", name]} label={t[name]} optional>
              <DecimalInput />
            </Field>
          ))}
        <Field name="market_share" label={t.share} optional>
          <DecimalInput />
        </Field>
        <Field name="cap" label={t.cap} optional>
          <DecimalInput />
        </Field>
      </div>
    </>
  );
}
