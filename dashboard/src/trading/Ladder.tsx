/** One book, as levels and as a depth chart. */

import { type KeyboardEvent, useMemo } from "react";
import type { Level } from "../feed/books";
import { useBook } from "../feed/hooks";
import { Chart, type ChartOption } from "../parts/Chart";
import { Figure } from "../parts/figures";
import { Panel } from "../parts/layout";
import { Loading, Nothing } from "../parts/states";
import { usePalette } from "../shell/theme";
import { add, type Decimal, format, plotted, subtract } from "../values/decimal";
import { words } from "../words/language";
import { common } from "../words/terms";
import { type Side, useOpenOrders } from "./products";
import { trading } from "./terms";
import { useSampled } from "./useSampled";

const t = words({
  book: ["Order book", "盘口"],
  buy: [(level: number) => `Bid ${level}`, (level: number) => `买${level}`],
  sell: [(level: number) => `Ask ${level}`, (level: number) => `卖${level}`],
  depth: ["Depth", "深度"],
  spread: ["Spread", "价差"],
  cumulative: ["Total", "累计"],
  empty: ["No orders yet.", "暂无申报。"],
});

const LEVELS_SHOWN = 7;
const LEVELS_PLOTTED = 60;
// A large order far from the market would otherwise flatten the rest.
const WIDEST_PLOTTED = 0.1;

export interface Quote {
  side: Side;
  price: Decimal;
}

function withTotals(levels: readonly Level[], most: number) {
  let total = "0";
  return levels.slice(0, most).map(([price, quantity]) => {
    total = add(total, quantity);
    return { price, quantity, total };
  });
}

/** Tab stops at each side's best level, and the arrows go up and down the prices. */
function step(event: KeyboardEvent<HTMLElement>) {
  const direction = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!direction) return;
  event.preventDefault();
  const ladder = event.currentTarget.closest(".ladder");
  const of = (side: Side) => [
    ...(ladder?.querySelectorAll<HTMLElement>(`.${side}-levels button`) ?? []),
  ];
  const downwards = [...of("sell").toReversed(), ...of("buy")];
  downwards[downwards.indexOf(event.currentTarget) + direction]?.focus();
}

export function Ladder({ product, onPick }: { product: string; onPick: (quote: Quote) => void }) {
  const book = useBook(product);
  const own = useOpenOrders().data?.filter((order) => order.product === product);
  const levels = {
    buy: withTotals(book?.bids ?? [], LEVELS_SHOWN),
    sell: withTotals(book?.asks ?? [], LEVELS_SHOWN),
  };
  const deepest = Math.max(
    ...[levels.buy, levels.sell].map((side) => plotted(side.at(-1)?.total) ?? 0),
  );
  const [bid, ask] = [levels.buy[0]?.price, levels.sell[0]?.price];
  const half = (side: Side) => (
    <div className={`levels ${side}-levels`}>
      {levels[side].map(({ price, quantity, total }, index) => (
        <button
          key={price}
          type="button"
          className="line"
          tabIndex={index === 0 ? 0 : -1}
          onKeyDown={step}
          style={{ backgroundSize: `${((plotted(total) ?? 0) / deepest) * 100}% 100%` }}
          onClick={() => onPick({ side: side === "buy" ? "sell" : "buy", price })}
        >
          <span className="muted">
            {t[side](index + 1)}{" "}
            {own?.some((order) => order.side === side && order.price === price) && (
              <span className="own-dot" />
            )}
          </span>
          <span className={side}>{format(price, 2)}</span>
          <span>{format(quantity, 0)}</span>
          <span className="muted">{format(total, 0)}</span>
        </button>
      ))}
    </div>
  );
  return (
    <div className="ladder">
      <Panel title={t.book} flush>
        <div className="line muted">
          <span />
          <span>{trading.price}</span>
          <span>{common.mwh}</span>
          <span>{t.cumulative}</span>
        </div>
        {!book ? (
          <Loading />
        ) : !bid && !ask ? (
          <Nothing>{t.empty}</Nothing>
        ) : (
          <>
            {half("sell")}
            <div className="spread">
              <span>
                <span className="muted">{trading.last}</span>{" "}
                <b>
                  <Figure value={book.last_price} places={2} />
                </b>
              </span>
              <span className="muted">
                {t.spread} <Figure value={bid && ask && subtract(ask, bid)} places={2} />
              </span>
            </div>
            {half("buy")}
          </>
        )}
      </Panel>
    </div>
  );
}

export function DepthChart({ product }: { product: string }) {
  const [book, palette] = [useSampled(useBook(product)), usePalette()];
  const option = useMemo((): ChartOption => {
    const steps = (side: Side, name: string, levels: readonly Level[] = []) => {
      const all = withTotals(levels, LEVELS_PLOTTED).map(
        ({ price, total }) => [plotted(price) ?? 0, plotted(total) ?? 0] as [number, number],
      );
      const best = all[0]?.[0] ?? 0;
      const reach = Math.max(Math.abs(best) * WIDEST_PLOTTED, 20);
      const points = all.filter(([price]) => Math.abs(price - best) <= reach);
      const last = points.at(-1);
      return {
        type: "line" as const,
        name,
        step: "end" as const,
        showSymbol: false,
        color: palette[side],
        lineStyle: { width: 1.5 },
        areaStyle: { opacity: 0.16 },
        data: last ? [...points, [last[0] + (side === "buy" ? -reach : reach) / 20, last[1]]] : [],
      };
    };
    return {
      // The line runs a little past the last level, to a price that nobody quotes.
      tooltip: { show: false },
      grid: { left: 8, right: 16, top: 32, bottom: 4 },
      xAxis: { type: "value", scale: true, splitLine: { show: false } },
      yAxis: {
        type: "value",
        splitNumber: 2,
        name: `${t.depth} (${common.mwh})`,
        nameGap: 8,
        nameTextStyle: { align: "left" },
      },
      series: [steps("buy", trading.bid, book?.bids), steps("sell", trading.ask, book?.asks)],
    };
  }, [book, palette]);
  return <Chart label={t.depth} option={option} height={140} />;
}
