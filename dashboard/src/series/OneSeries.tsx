import { Alert, Steps } from "antd";
import { Link, useParams } from "react-router";
import { api } from "../api/client";
import { useApi } from "../api/queries";
import { Chart } from "../parts/Chart";
import { TextField } from "../parts/fields";
import { Time } from "../parts/figures";
import { FormButton } from "../parts/forms";
import { type Fact, Facts, Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { useHasRole } from "../shell/identity";
import { MEMBERS, OVERSEERS } from "../shell/page";
import { plotted, trim } from "../values/decimal";
import { formatProduct, PERIODS, periodName } from "../values/product";
import { words } from "../words/language";
import { common, horizons, methods, sides, unitKinds } from "../words/terms";
import { MeritOrders, Offers } from "./Adjustments";
import { Bids } from "./Bids";
import { Check } from "./Check";
import { ProposeDeal } from "./DealForm";
import { DealTable } from "./Deals";
import { Listings } from "./Listings";
import { Objections } from "./Objections";
import { formatPoint, type Series, SeriesLink, type Terms } from "./pieces";
import "./series.css";
import { Results } from "./Results";
import { allocations, clearings, pricings, t as shared, stages, upDownPrices } from "./terms";

const t = words({
  announcement: ["Announcement", "交易公告"],
  withdraw: ["Withdraw the series", "撤回公告"],
  until: ["until", "至"],
  range: ["Price range (¥/MWh)", "限价（元/MWh）"],
  band: ["Special price ranges", "特别限价"],
  rerun: ["Rerun of", "重新组织自"],
  halt: ["Halted", "交易中止"],
  price_control: ["Price control", "价格管制"],
  contracts: ["Its contracts", "本序列合同"],
  deals: ["Deals", "双边协商"],
});

const LIFE = ["announced", "open", "clearing", "provisional", "published", "confirmed"] as const;

export default function OneSeries() {
  const { series = "" } = useParams();
  const query = useApi(
    "GET /v1/series/{series}",
    { path: { series } },
    { live: ["series", "market"] },
  );
  const [isOperator, hasContracts] = [useHasRole("operator"), useHasRole(...MEMBERS, ...OVERSEERS)];
  const withdraw = isOperator && query.data?.stage === "announced" && (
    <FormButton<{ reason: string }>
      label={t.withdraw}
      button={{ danger: true }}
      onSubmit={(body) => api("POST /v1/series/{series}/withdraw", { path: { series }, body })}
    >
      <TextField name="reason" label={common.reason} />
    </FormButton>
  );
  return (
    <Screen
      title={<span className="prose">{query.data?.terms?.name ?? series}</span>}
      actions={
        withdraw || (hasContracts && <Link to={`/contracts?series=${series}`}>{t.contracts}</Link>)
      }
    >
      <Loaded query={query}>{(found) => <Course series={found} />}</Loaded>
    </Screen>
  );
}

function Course({ series }: { series: Series }) {
  const { terms, stage } = series;
  const [isMember, oversees] = [useHasRole(...MEMBERS), useHasRole(...OVERSEERS)];
  const [isGrid, isTrader] = [useHasRole("grid"), useHasRole("trader")];
  const method = terms?.method.name ?? "rolling";
  const hasOpened = stage !== "announced" && stage !== "withdrawn";
  const hasClosed = hasOpened && stage !== "open";
  const takesBids = method === "auction" || method.endsWith("listing");
  const mayAct = isTrader && stage === "open";
  return (
    <>
      <Progress series={series} />
      <Panel title={t.announcement}>
        <div className="stack">
          <Facts
            items={[
              [shared.code, series.id],
              [shared.opens, <Time key="opens" at={series.opens_at} to="minute" />],
              [shared.closes, <Time key="closes" at={series.closes_at} to="minute" />],
              series.rerun_of !== null && [
                t.rerun,
                <SeriesLink key="rerun" id={series.rerun_of} />,
              ],
              ...(terms ? factsOf(terms) : []),
            ]}
          />
          {terms?.notes && <div className="prose">{terms.notes}</div>}
          {terms?.curve && (
            <Chart
              label={shared.curve}
              height={150}
              option={{
                xAxis: { type: "category", data: PERIODS.map(periodName) },
                yAxis: {
                  type: "value",
                  name: shared.curve,
                  splitNumber: 2,
                  nameTextStyle: { align: "left" },
                },
                series: [{ type: "bar", data: terms.curve.map(plotted) }],
              }}
            />
          )}
        </div>
      </Panel>
      {(series.check || stage === "provisional") && <Check series={series} />}
      {takesBids && (hasClosed || (hasOpened && method === "live_listing")) && (
        <Results series={series} />
      )}
      {terms && hasOpened && method.endsWith("listing") && (
        <Listings terms={terms} mayAct={mayAct} />
      )}
      {terms && takesBids && (isMember ? hasOpened : oversees && hasClosed) && (
        <Bids terms={terms} mayAct={mayAct} />
      )}
      {hasOpened && method === "bilateral" && !isGrid && (
        <Panel title={t.deals} flush actions={mayAct && <ProposeDeal series={terms} />}>
          <DealTable query={{ series: series.id }} />
        </Panel>
      )}
      {terms && hasOpened && method === "up_down" && isMember && (
        <Offers terms={terms} mayAct={mayAct} />
      )}
      {hasClosed && method === "up_down" && <MeritOrders series={series.id} />}
      {(stage === "published" || stage === "confirmed") && !isGrid && (
        <Objections series={series} />
      )}
    </>
  );
}

function Progress({ series }: { series: Series }) {
  const { stage, until, reason, restrictions = [] } = series;
  if (stage === "withdrawn" || stage === "voided") {
    return <Alert type="warning" showIcon title={stages[stage]} description={reason} />;
  }
  const ends = until && (
    <>
      {t.until} <Time at={until} to="minute" />
    </>
  );
  return (
    <>
      <Panel>
        <Steps
          size="small"
          responsive={false}
          titlePlacement="vertical"
          className="series-life"
          current={LIFE.indexOf(stage)}
          status={stage === "confirmed" ? "finish" : "process"}
          items={LIFE.map((each) => ({ title: stages[each], content: each === stage && ends }))}
        />
      </Panel>
      {restrictions.map(({ intervention_id, kind, product, floor, cap, reason }) => (
        <Alert
          key={intervention_id}
          type="warning"
          showIcon
          title={[
            t[kind],
            product && formatProduct(product),
            floor && `≥ ${floor}`,
            cap && `≤ ${cap}`,
          ]
            .filter(Boolean)
            .join(" · ")}
          description={reason}
        />
      ))}
    </>
  );
}

function methodFacts(method: Terms["method"]): (Fact | false)[] {
  const named = (how?: string): Fact => [
    shared.method,
    [methods[method.name], how].filter(Boolean).join(" · "),
  ];
  switch (method.name) {
    case "auction":
      return [named(clearings[method.clearing]), method.k != null && ["K", trim(method.k)]];
    case "fixed_listing":
      return [named(allocations[method.allocation ?? "time"])];
    case "competitive_listing":
      return [named(pricings[method.pricing ?? "uniform"])];
    case "rolling":
      return [
        named(),
        method.interval_seconds != null && [shared.interval, method.interval_seconds],
      ];
    case "up_down": {
      const names = Object.keys(upDownPrices) as (keyof typeof upDownPrices)[];
      return [named(), ...names.map((name): Fact => [upDownPrices[name], trim(method[name])])];
    }
    default:
      return [named()];
  }
}

function factsOf(terms: Terms): (Fact | false | null | undefined)[] {
  const { quotes } = terms;
  const range = ({ low, high }: { low: string; high: string }) => `${trim(low)} ~ ${trim(high)}`;
  const bands = quotes?.bands?.map((band) =>
    [band.side && sides[band.side], ...(band.periods ?? []).map(periodName), range(band)].join(" "),
  );
  return [
    ...methodFacts(terms.method),
    [shared.horizon, horizons[terms.horizon]],
    [shared.delivery, terms.spans.map((span) => formatProduct(span)).join(", ")],
    [common.period, terms.periods?.map(periodName).join(", ") || "H01 ~ H24"],
    [shared.kinds, terms.kinds?.map((kind) => unitKinds[kind]).join(", ") || shared.everyone],
    [shared.units, terms.units?.join(", ") || shared.everyone],
    [shared.twoWay, terms.two_way ? common.yes : common.no],
    [shared.green, terms.green ? common.yes : common.no],
    [shared.reference, formatPoint(terms.reference_point)],
    quotes && [t.range, range(quotes)],
    quotes && [shared.priceStep, trim(quotes.price_step)],
    quotes && [shared.quantityStep, trim(quotes.quantity_step)],
    Boolean(bands?.length) && [t.band, bands?.join("; ")],
  ];
}
