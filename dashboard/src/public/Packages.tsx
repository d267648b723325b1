import type { Item } from "../api/routes";
import { Chart } from "../parts/Chart";
import { Panel, Screen } from "../parts/layout";
import { column, figureColumn, PagedTable } from "../parts/tables";
import { type Decimal, format, max, min, multiply, plotted } from "../values/decimal";
import { PERIODS, periodName } from "../values/product";
import { words } from "../words/language";

const t = words({
  name: ["Package", "套餐"],
  provider: ["Provider", "售电公司或聚合商"],
  months: ["Months", "适用月份"],
  prices: ["Price (¥/MWh)", "购电价格（元/MWh）"],
  exportPrices: ["Export price (¥/MWh)", "上网电价（元/MWh）"],
  share: ["Follows the market (%)", "市场联动比例（%）"],
  cap: ["Cap (¥/MWh)", "封顶价（元/MWh）"],
  none: ["No package is on offer.", "暂无零售套餐。"],
});

function range(prices: Decimal[] = []): string | null {
  if (prices.length === 0) return null;
  return [...new Set([prices.reduce(min), prices.reduce(max)])]
    .map((each) => format(each, 2))
    .join(" ~ ");
}

export default function Packages() {
  return (
    <Screen>
      <Panel flush>
        <PagedTable
          route="GET /v1/packages"
          input={{}}
          empty={t.none}
          rowKey={(offer) => offer.package_id}
          expandable={{ expandedRowRender: (offer) => <Details offer={offer} /> }}
          columns={[
            column(t.name, ({ terms }) => terms.name),
            column(t.provider, (offer) => offer.provider),
            column(t.months, ({ terms }) => `${terms.first_month} ~ ${terms.last_month}`),
            column(t.prices, ({ terms }) => range(terms.package.prices), { align: "right" }),
            column(t.exportPrices, ({ terms }) => range(terms.package.export_prices), {
              align: "right",
            }),
            figureColumn(
              t.share,
              ({ terms }) => multiply(terms.package.market_share ?? "0", "100"),
              0,
            ),
            figureColumn(t.cap, ({ terms }) => terms.package.cap, 2),
          ]}
        />
      </Panel>
    </Screen>
  );
}

function Details({ offer: { terms } }: { offer: Item<"GET /v1/packages"> }) {
  const curves = [
    [t.prices, terms.package.prices],
    [t.exportPrices, terms.package.export_prices],
  ] as const;
  const series = curves.flatMap(([name, prices]) => {
    if (!prices?.length) return [];
    const data = PERIODS.map((period) => plotted(prices[period - 1] ?? prices[0]));
    return { type: "line", step: "middle", name, data } as const;
  });
  const xAxis = { type: "category", data: PERIODS.map(periodName) } as const;
  return (
    <div className="stack unfolded">
      {terms.notes && <div className="prose">{terms.notes}</div>}
      <Chart label={terms.name} height={200} option={{ legend: {}, xAxis, yAxis: {}, series }} />
    </div>
  );
}
