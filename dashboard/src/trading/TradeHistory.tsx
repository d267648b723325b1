/** Everyone's trades in one product, as a chart and as a tape. */

import { memo, useMemo } from "react";
import type { Schemas } from "../api/routes";
import { Chart, type ChartOption } from "../parts/Chart";
import { Panel } from "../parts/layout";
import { Loaded, Nothing } from "../parts/states";
import { usePalette } from "../shell/theme";
import { format, plotted } from "../values/decimal";
import { formatTime } from "../values/time";
import { words } from "../words/language";
import { common, sides } from "../words/terms";
import { DepthChart } from "./Ladder";
import { trading } from "./terms";
import { useRecent } from "./useRecent";
import { useSampled } from "./useSampled";

const t = words({
  charts: ["Price and depth", "走势与深度"],
  history: ["Price history", "价格走势"],
  tape: ["Trades", "逐笔成交"],
  none: ["No trades yet.", "暂无成交。"],
});

type Trade = Schemas["PublicTrade"];

const LINES_SHOWN = 15;

export function TradeHistory({ product }: { product: string }) {
  const { query, trades } = useRecent(
    "trades",
    "GET /v1/products/{product}/trades",
    { path: { product } },
    (trade) => trade.product === product,
  );
  const lines = trades.slice(-LINES_SHOWN).reverse();
  return (
    <>
      <div className="charts">
        <Panel title={t.charts} flush>
          <PriceChart trades={useSampled(trades)} />
          <DepthChart product={product} />
        </Panel>
      </div>
      <div className="tape">
        <Panel title={t.tape} flush>
          <div className="line muted">
            <span>{common.time}</span>
            <span />
            <span>{trading.price}</span>
            <span>{common.mwh}</span>
          </div>
          <Loaded query={query}>
            {() =>
              lines.length === 0 ? (
                <Nothing>{t.none}</Nothing>
              ) : (
                lines.map((trade) => <Line key={trade.trade_id} trade={trade} />)
              )
            }
          </Loaded>
        </Panel>
      </div>
    </>
  );
}

const Line = memo(({ trade }: { trade: Trade }) => (
  <div className={trade.voided ? "line voided" : "line"} title={formatTime(trade.at)}>
    <span className="muted">{formatTime(trade.at, "clock")}</span>
    <span className={trade.taker_side}>
      {trade.voided ? trading.voided : sides[trade.taker_side]}
    </span>
    <span className={trade.taker_side}>{format(trade.price)}</span>
    <span>{format(trade.quantity, 0)}</span>
  </div>
));

/** Trade by trade, since a product trades over several sessions with nights in between. */
const PriceChart = memo(({ trades }: { trades: readonly Trade[] }) => {
  const palette = usePalette();
  const option = useMemo((): ChartOption => {
    const standing = trades.filter((trade) => !trade.voided);
    const largest = Math.max(1, ...standing.map((trade) => plotted(trade.quantity) ?? 0));
    return {
      grid: { left: 8, right: 16, top: 26, bottom: 4 },
      xAxis: {
        type: "category",
        data: standing.map((trade) => formatTime(trade.at)),
        axisLabel: { formatter: (at: string) => at.slice(11) },
      },
      yAxis: [
        {
          type: "value",
          scale: true,
          splitNumber: 3,
          name: common.price,
          nameGap: 10,
          nameTextStyle: { align: "left" },
        },
        { type: "value", show: false, max: largest * 4 },
      ],
      series: [
        {
          type: "line",
          name: common.price,
          showSymbol: standing.length < 30,
          color: palette.accent,
          lineStyle: { width: 1.5 },
          data: standing.map((trade) => plotted(trade.price)),
        },
        {
          type: "bar",
          name: common.quantity,
          yAxisIndex: 1,
          barMaxWidth: 8,
          color: palette.muted,
          itemStyle: { opacity: 0.4 },
          data: standing.map((trade) => plotted(trade.quantity)),
        },
      ],
    };
  }, [trades, palette]);
  if (trades.length === 0) return <div className="no-chart muted">{t.none}</div>;
  return <Chart label={t.history} option={option} height={190} />;
});
