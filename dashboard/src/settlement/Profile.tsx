import { Form, Input } from "antd";
import { api } from "../api/client";
import { useApi } from "../api/queries";
import type { Schemas } from "../api/routes";
import { CurveEditor } from "../parts/CurveEditor";
import { FlagField } from "../parts/fields";
import { Field, FormButton } from "../parts/forms";
import { Choice, DecimalInput, MonthInput } from "../parts/inputs";
import { type Fact, Facts, Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { WIDE } from "../series/pieces";
import { useParam } from "../shell/address";
import { useToday } from "../shell/clock";
import { useHasRole } from "../shell/identity";
import { useUnit } from "../shell/market";
import { trim } from "../values/decimal";
import { PERIODS } from "../values/product";
import { monthOf } from "../values/time";
import { words } from "../words/language";
import { common } from "../words/terms";

const t = words({
  from: [
    (unit: string, month: string) => `How ${unit} is settled from ${month} on`,
    (unit: string, month: string) => `${unit} 自 ${month} 起的结算参数`,
  ],
  node: ["Spot node", "现货节点"],
  station_use_rate: ["Station-use rate", "厂用电率"],
  shared_meter: ["Shared meter", "共用表计"],
  split_by: ["Split by", "分摊方式"],
  package: ["Retail package", "零售套餐"],
  prices: ["Package prices", "套餐用电价格"],
  export_prices: ["Package export prices", "套餐上网价格"],
  market_share: ["Share that follows the market", "市场联动比例"],
  cap: ["Price cap", "封顶价格"],
});

const flags = words({
  pays_premium: ["Pays the agency premium", "执行代理购电加价"],
  residential: ["Residential or agricultural", "居民、农业用电"],
  on_actuals: ["Settled on actuals", "按实际电量结算"],
  exiting: ["Leaving the market", "退出市场"],
  has_storage: ["Has storage", "配建储能"],
});

const splits = words({ capacity: ["Capacity", "按容量"], output: ["Output", "按发电量"] });

const CURVES = ["prices", "export_prices"] as const;

type Profile = Schemas["Profile"];
type Values = Profile & { has_package?: boolean };

/** The API takes one price or 24, and the editor always shows 24. */
const widened = (prices: string[] = []) =>
  PERIODS.map((_, place) => trim(prices[place] ?? prices[0] ?? ""));

function narrowed(cells: string[] = []): string[] {
  if (new Set(cells).size > 1) return cells;
  return cells.slice(0, 1).filter(Boolean);
}

export default function SettlementProfile() {
  const [month, setMonth] = useParam("month", monthOf(useToday()));
  const path = { id: useUnit().id, month };
  const found = useApi("GET /v1/units/{id}/profiles/{month}", { path });
  const [isOperator, profile] = [useHasRole("operator"), found.data?.profile];

  function save({ has_package, package: typed, ...more }: Values) {
    const prices = {
      prices: narrowed(typed?.prices),
      export_prices: narrowed(typed?.export_prices),
    };
    const body = { ...more, package: has_package ? { ...typed, ...prices } : null };
    return api("PUT /v1/units/{id}/profiles/{month}", { path, body });
  }

  const own = profile?.package;
  const edit = isOperator && profile && (
    <FormButton<Values>
      label={common.edit}
      title={t.from(path.id, month)}
      width={WIDE}
      submit={common.save}
      initial={{
        split_by: "capacity",
        ...profile,
        has_package: Boolean(own),
        package: {
          ...own,
          prices: widened(own?.prices),
          export_prices: widened(own?.export_prices),
        },
      }}
      onSubmit={save}
    >
      <ProfileFields />
    </FormButton>
  );
  return (
    <Screen actions={<MonthInput aria-label={common.month} value={month} onChange={setMonth} />}>
      <Panel title={t.from(path.id, month)} actions={edit}>
        <Loaded query={found}>{(each) => <Facts items={factsOf(each.profile)} />}</Loaded>
      </Panel>
    </Screen>
  );
}

function factsOf(profile: Profile): (Fact | null | undefined)[] {
  const own = profile.package;
  return [
    [t.node, profile.node],
    [t.station_use_rate, profile.station_use_rate],
    [
      t.shared_meter,
      profile.shared_meter && `${profile.shared_meter} · ${splits[profile.split_by ?? "capacity"]}`,
    ],
    ...Object.entries(flags).map(
      ([name, label]): Fact => [
        label,
        profile[name as keyof typeof flags] ? common.yes : common.no,
      ],
    ),
    ...CURVES.map((name): Fact => [t[name], own?.[name]?.map(trim).join(", ") || null]),
    own && [t.market_share, own.market_share],
    own && [t.cap, own.cap],
  ];
}

function ProfileFields() {
  const hasPackage = Form.useWatch("has_package");
  return (
    <>
      <div className="fields">
        <Field name="node" label={t.node} optional>
          <Input />
        </Field>
        <Field name="station_use_rate" label={t.station_use_rate} optional>
          <DecimalInput placeholder="0.05" />
        </Field>
        <Field name="shared_meter" label={t.shared_meter} optional>
          <Input />
        </Field>
        <Field name="split_by" label={t.split_by}>
          <Choice of={splits} />
        </Field>
        {Object.entries(flags).map(([name, label]) => (
          <FlagField key={name} name={name} label={label} />
        ))}
        <FlagField name="has_package" label={t.package} />
      </div>
      {hasPackage && (
        <>
          {CURVES.map((name) => (
            <Field key={name} name={["package", name]} label={t[name]} optional>
              <CurveEditor label={t[name]} />
            </Field>
          ))}
          <div className="fields">
            <Field name={["package", "market_share"]} label={t.market_share} optional>
              <DecimalInput />
            </Field>
            <Field name={["package", "cap"]} label={t.cap} optional>
              <DecimalInput />
            </Field>
          </div>
        </>
      )}
    </>
  );
}
