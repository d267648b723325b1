import { Button } from "antd";
import { useAll, useApi } from "../api/queries";
import type { Schemas } from "../api/routes";
import { Chart } from "../parts/Chart";
import { Product } from "../parts/figures";
import { Columns, Panel } from "../parts/layout";
import { Loaded, Nothing } from "../parts/states";
import { column, DataTable, figureColumn } from "../parts/tables";
import { useParam } from "../shell/address";
import { usePalette } from "../shell/theme";
import { add, divide, plotted, sign } from "../values/decimal";
import { formatProduct } from "../values/product";
import { words } from "../words/language";
import { common } from "../words/terms";
import type { Series } from "./pieces";

const t = words({
  results: ["Results", "交易结果"],
  provisional: ["Provisional results", "预成交结果"],
  none: ["Nothing has cleared.", "暂无出清结果。"],
  mean: ["Mean price", "成交均价"],
  curves: ["Supply and demand", "供需曲线"],
  later: ["The curves show once the result is published.", "交易结果发布后显示供需曲线。"],
  supply: ["Supply", "供给"],
  demand: ["Demand", "需求"],
  cleared: ["Cleared", "成交"],
  asBid: [
    "The bids as they were made, before any limit or cut. A bid with no price runs along the edge.",
    "曲线为原始申报，未计入限额与校核削减；不报价的申报沿图的边缘绘制。",
  ],
});

const PAGE = 12;

type Clearing = Schemas["Clearing"];

const priceOf = ({ price, amount, volume }: Clearing) =>
  price ?? (sign(volume) ? divide(amount, volume, 2) : null);

export function Results({ series }: { series: Series }) {
  const path = { series: series.id };
  const results = useAll("GET /v1/series/{series}/results", { path }, { live: ["series"] });
  const [chosen, choose] = useParam("result");
  const all = results.data ?? [];
  const shown =
    all.find((each) => each.clearing_id === chosen) ??
    all.find((each) => sign(each.volume)) ??
    all[0];
  const isPublished = series.stage === "published" || series.stage === "confirmed";
  const isMean = all.some((each) => each.price === null && sign(each.volume));
  return (
    <Columns>
      <Panel title={isPublished ? t.results : t.provisional} flush>
        <DataTable
          key={all.length}
          rows={results}
          empty={t.none}
          rowKey={(each) => each.clearing_id}
          pagination={{
            pageSize: PAGE,
            defaultCurrent: shown ? Math.floor(all.indexOf(shown) / PAGE) + 1 : 1,
            hideOnSinglePage: true,
            showSizeChanger: false,
          }}
          rowClassName={(each) => (isPublished && each === shown ? "ant-table-row-selected" : "")}
          columns={[
            column(common.product, ({ product, listing, clearing_id }) => (
              <Button type="link" size="small" onClick={() => choose(clearing_id)}>
                <Product code={product} /> {listing}
              </Button>
            )),
            figureColumn(isMean ? t.mean : common.price, priceOf, 2),
            figureColumn(common.quantity, (each) => each.volume, 3),
            figureColumn(common.amount, (each) => each.amount, 2),
          ]}
        />
      </Panel>
      <Panel title={t.curves} actions={isPublished && shown && formatProduct(shown.product, true)}>
        {isPublished && shown ? (
          <Curves clearing={shown} />
        ) : (
          <Nothing>{isPublished ? t.none : t.later}</Nothing>
        )}
      </Panel>
    </Columns>
  );
}

/** Both corners of each step. A bid with no price stands at `edge`. */
function staircase(steps: Schemas["Step"][], edge: number) {
  let total = "0";
  return steps.flatMap(({ price, quantity }) => {
    const from = total;
    total = add(total, quantity);
    return [from, total].map((x) => [plotted(x), plotted(price) ?? edge]);
  });
}

function Curves({ clearing: { series, clearing_id } }: { clearing: Clearing }) {
  const palette = usePalette();
  const path = { series, clearing_id };
  const result = useApi("GET /v1/series/{series}/results/{clearing_id}", { path });
  return (
    <Loaded query={result} missing={t.none}>
      {({ clearing, supply, demand }) => {
        const prices = [...supply, ...demand].flatMap((step) => plotted(step.price) ?? []);
        const [low, high] = prices.length ? [Math.min(...prices), Math.max(...prices)] : [0, 0];
        const margin = Math.max(10, (high - low) / 10);
        const [min, max] = [
          Math.floor((low - margin) / 10) * 10,
          Math.ceil((high + margin) / 10) * 10,
        ];
        const line = { type: "line", symbolSize: 5 } as const;
        const price = plotted(priceOf(clearing));
        return (
          <>
            <Chart
              label={`${t.curves} ${formatProduct(clearing.product)}`}
              height={320}
              option={{
                legend: {},
                tooltip: { trigger: "item", formatter: "{a}: {c}" },
                grid: { left: 8, right: 24, top: 56, bottom: 28 },
                xAxis: { type: "value", name: common.mwh, nameLocation: "middle", nameGap: 26 },
                yAxis: { type: "value", name: common.perMwh, min, max },
                series: [
                  { ...line, name: t.supply, color: palette.sell, data: staircase(supply, min) },
                  { ...line, name: t.demand, color: palette.buy, data: staircase(demand, max) },
                  {
                    type: "scatter",
                    name: t.cleared,
                    color: palette.accent,
                    symbolSize: 12,
                    data: price === null ? [] : [[plotted(clearing.volume), price]],
                  },
                ],
              }}
            />
            <div className="muted">{t.asBid}</div>
          </>
        );
      }}
    </Loaded>
  );
}
