/** Every open product: a row for each delivery, and a column for each period. */

import { type KeyboardEvent, memo, useCallback, useEffect, useMemo, useRef, useState } from "react";
import { useAll } from "../api/queries";
import { useBooks } from "../feed/hooks";
import { Toggle } from "../parts/inputs";
import { Panel } from "../parts/layout";
import { useUnit } from "../shell/market";
import { type Decimal, format, plotted, round } from "../values/decimal";
import {
  formatProduct,
  PERIODS,
  periodHours,
  periodName,
  periodOf,
  productOf,
  spanOf,
} from "../values/product";
import { weekdayOf } from "../values/time";
import { say, words } from "../words/language";
import { common } from "../words/terms";
import { type OpenProduct, useOpenOrders } from "./products";
import { trading } from "./terms";
import { useSampled } from "./useSampled";

const t = words({
  title: ["Market", "行情总览"],
  measure: ["Figure to show", "显示指标"],
  position: ["My position", "我的持仓"],
  mine: ["my open order", "有我的挂单"],
  netSold: ["MWh net sold", "MWh 净售出"],
});

type Measure = "last" | "bid" | "ask" | "position";

const SHADES = 8;
const MOVES: Record<string, [rows: number, periods: number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

/** From -1 to 1. Prices run from blue to amber, since red and green mean bought and sold. */
function colourOf(shade: number, isPosition: boolean): string {
  const [below, above] = isPosition ? ["--buy", "--sell"] : ["--cheap", "--dear"];
  const strength = 6 + 54 * Math.abs(shade);
  return `color-mix(in srgb, var(${shade < 0 ? below : above}) ${strength}%, var(--panel))`;
}

function rowName(span: string): string {
  if (span.length !== 10)
    return span.length === 7 ? span : `${span.slice(5, 10)}~${span.slice(-5)}`;
  const weekdays = say(["Sun Mon Tue Wed Thu Fri Sat", "周日 周一 周二 周三 周四 周五 周六"]);
  return `${span.slice(5)} ${weekdays.split(" ")[weekdayOf(span)]}`;
}

interface CellProps {
  code: string;
  value: Decimal | null | undefined;
  colour: string | undefined;
  isChosen: boolean;
  isMine: boolean;
  isHalted: boolean;
  onChoose: (code: string) => void;
}

const Cell = memo(({ code, value, colour, isChosen, isMine, isHalted, onChoose }: CellProps) => (
  <button
    type="button"
    title={`${formatProduct(code, true)}${value ? `: ${format(value, 2)}` : ""}`}
    aria-label={`${formatProduct(code)} ${value ?? ""}`}
    aria-pressed={isChosen}
    tabIndex={isChosen ? 0 : -1}
    className={`${isMine ? "mine" : ""} ${isHalted ? "halted" : ""}`}
    style={{ backgroundColor: colour }}
    onClick={() => onChoose(code)}
  >
    {value ? round(value, 0) : ""}
  </button>
));

interface Props {
  products: readonly OpenProduct[];
  chosen: string;
  onChoose: (code: string) => void;
}

export function HeatMap(props: Props) {
  const [measure, setMeasure] = useState<Measure>("last");
  const books = useSampled(useBooks());
  const query = { unit: useUnit().id };
  const held = useAll("GET /v1/headroom", measure === "position" ? { query } : null, {
    live: ["positions"],
  }).data;
  const values = useMemo(() => {
    if (measure === "position") {
      return new Map(
        held?.map((each) => [each.product, plotted(each.net_sold) ? each.net_sold : null]),
      );
    }
    return new Map(
      props.products.map(({ product, last_price, best_bid, best_ask }) => {
        const book = books?.get(product);
        const live = {
          last: book?.last_price ?? last_price,
          bid: book?.bids[0]?.[0],
          ask: book?.asks[0]?.[0],
        };
        return [
          product,
          (books ? live : { last: last_price, bid: best_bid, ask: best_ask })[measure],
        ];
      }),
    );
  }, [measure, books, held, props.products]);
  return <Grid {...props} values={values} measure={measure} onMeasure={setMeasure} />;
}

interface GridProps extends Props {
  values: ReadonlyMap<string, Decimal | null | undefined>;
  measure: Measure;
  onMeasure: (measure: Measure) => void;
}

const Grid = memo(({ products, chosen, onChoose, values, measure, onMeasure }: GridProps) => {
  const open = useMemo(() => new Map(products.map((each) => [each.product, each])), [products]);
  const spans = useMemo(() => [...new Set([...open.keys()].map(spanOf))], [open]);
  const mine = new Set(useOpenOrders().data?.map((order) => order.product));
  const box = useRef<HTMLFieldSetElement>(null);
  const latest = useRef(onChoose);
  useEffect(() => {
    latest.current = onChoose;
  });
  // The same function each time, so that a cell with no news is not drawn again.
  const choose = useCallback((code: string) => latest.current(code), []);

  // biome-ignore lint/correctness/useExhaustiveDependencies: it looks for the chosen cell
  useEffect(() => {
    const cell = box.current?.querySelector<HTMLElement>("[aria-pressed=true]");
    if (box.current?.contains(document.activeElement)) cell?.focus();
    cell?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [chosen]);

  function move(event: KeyboardEvent) {
    const [rows, periods] = MOVES[event.key] ?? [];
    if (rows === undefined || periods === undefined) return;
    event.preventDefault();
    const span = spans[spans.indexOf(spanOf(chosen)) + rows];
    const next = span && productOf(span, periodOf(chosen) + periods);
    if (next && open.has(next)) choose(next);
  }

  const isPosition = measure === "position";
  const numbers = [...values.values()].flatMap((value) => plotted(value) ?? []);
  const [low, high] = [Math.min(...numbers), Math.max(...numbers)];
  const middle = isPosition ? 0 : (low + high) / 2;
  const reach = Math.max(high - middle, middle - low) || 1;
  const colour = (value: number) =>
    colourOf(Math.round(((value - middle) / reach) * SHADES) / SHADES, isPosition);
  const actions = (
    <>
      {numbers.length > 0 && (
        <span className="legend muted">
          {Math.round(low)}
          {[0, 1, 2, 3, 4, 5].map((step) => (
            <i key={step} style={{ background: colour(low + ((high - low) * step) / 5) }} />
          ))}
          {Math.round(high)} {isPosition ? t.netSold : common.perMwh}
        </span>
      )}
      <span className="muted">
        <span className="own-dot" /> {t.mine}
      </span>
      <Measures value={measure} onChange={onMeasure} />
    </>
  );
  return (
    <Panel title={t.title} actions={actions} flush>
      <div className="heat">
        <fieldset ref={box} aria-label={common.product} onKeyDown={move}>
          <div className="heat-row heat-head">
            <span />
            {PERIODS.map((period) => (
              <span key={period} title={periodHours(period)}>
                {periodName(period)}
              </span>
            ))}
          </div>
          {spans.map((span) => (
            <div key={span} className="heat-row">
              <span title={formatProduct(span)}>{rowName(span)}</span>
              {PERIODS.map((period) => {
                const code = productOf(span, period);
                const [product, value] = [open.get(code), values.get(code)];
                if (!product) return <span key={code} />;
                return (
                  <Cell
                    key={code}
                    code={code}
                    value={value}
                    colour={value ? colour(plotted(value) ?? 0) : undefined}
                    isChosen={code === chosen}
                    isMine={mine.has(code)}
                    isHalted={product.halted}
                    onChoose={choose}
                  />
                );
              })}
            </div>
          ))}
        </fieldset>
      </div>
    </Panel>
  );
});

const Measures = memo((props: { value: Measure; onChange: (measure: Measure) => void }) => (
  <Toggle<Measure>
    size="small"
    label={t.measure}
    {...props}
    options={[
      { value: "last", label: trading.last },
      { value: "bid", label: trading.bid },
      { value: "ask", label: trading.ask },
      { value: "position", label: t.position },
    ]}
  />
));
