/** How much a bid may hold in each period of a span. */

import { apiAll } from "../api/client";
import { useRead } from "../api/queries";
import type { Schemas } from "../api/routes";
import { add, type Decimal, divide, min, multiply, sign, sum, toStep } from "../values/decimal";
import { PERIODS, productOf } from "../values/product";

export interface Bidder {
  unit: string;
  side: "buy" | "sell";
  listing?: string;
}

type Terms = Schemas["SeriesTerms"];
/** For each of the 24 periods, and undefined for one that does not trade. */
type Room = (Decimal | undefined)[];

async function readRoom(terms: Terms, span: string, { unit, side, listing }: Bidder) {
  const [standing, headroom] = await Promise.all([
    apiAll("GET /v1/series/{series}/bids", {
      path: { series: terms.id },
      query: { unit, status: "open" },
    }),
    apiAll("GET /v1/headroom", { query: { unit, span, horizon: terms.horizon } }),
  ]);
  // A take in a live listing adds to earlier ones. Any other bid frees what it replaces.
  const replaced = standing.filter(
    (bid) => terms.method.name !== "live_listing" && (bid.listing ?? undefined) === listing,
  );
  const freed = (product: string) =>
    sum(
      replaced
        .flatMap((bid) => (bid.product === product ? bid.segments : []))
        .flatMap((segment) => (segment.side === side ? segment.quantity : [])),
    );
  function inPeriod(period: number) {
    if (terms.periods?.length && !terms.periods.includes(period)) return undefined;
    const product = productOf(span, period);
    const room = headroom.find((each) => each.product === product);
    return room && add(room[`may_${side}`], freed(product));
  }
  const room = PERIODS.map(inPeriod);
  return terms.curve ? [add(roomUnderCurve(room, terms.curve), freed(span))] : room;
}

/** The largest total whose share, by the curve's weights, fits in every period. */
export function roomUnderCurve(room: Room, weights: readonly Decimal[]): Decimal {
  const total = sum(weights);
  const bounds = weights.flatMap((weight, place) =>
    sign(weight) ? divide(multiply(room[place] ?? "0", total), weight, 12) : [],
  );
  return toStep(bounds.reduce(min), "0.001");
}

/** Under a typical curve there is one figure, for the whole span. */
export function useRoom(terms?: Terms | null, span?: string, bidder?: Bidder): Room | undefined {
  const read = terms && span && bidder ? () => readRoom(terms, span, bidder) : null;
  return useRead(["room", terms?.id, span, bidder], read, { live: ["results"] }).data;
}
