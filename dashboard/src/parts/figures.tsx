import { type Decimal, format, sign } from "../values/decimal";
import { formatProduct } from "../values/product";
import { formatTime, type Precision } from "../values/time";
import { sides } from "../words/terms";

interface FigureProps {
  value: Decimal | null | undefined;
  /** Zeros beyond these decimals are dropped. It never rounds. */
  places?: number;
  /** As a change: red with a plus, or green with a minus. */
  signed?: boolean;
}

const NONE = <span className="muted">–</span>;

export function Figure({ value, places, signed }: FigureProps) {
  if (!value) return NONE;
  const direction = signed ? sign(value) : 0;
  return (
    <span className={["figure sell", "figure", "figure buy"][direction + 1]}>
      {direction > 0 && "+"}
      {format(value, places)}
    </span>
  );
}

export function Time({ at, to }: { at: string | null | undefined; to?: Precision }) {
  if (!at) return NONE;
  return (
    <time className="figure" dateTime={at}>
      {formatTime(at, to)}
    </time>
  );
}

export function Side({ side }: { side: "buy" | "sell" }) {
  return <span className={`figure ${side}`}>{sides[side]}</span>;
}

export function Product({ code, hours }: { code: string | null | undefined; hours?: boolean }) {
  if (!code) return NONE;
  return (
    <span className="figure" title={formatProduct(code, true)}>
      {formatProduct(code, hours)}
    </span>
  );
}
