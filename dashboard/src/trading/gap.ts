/** From a forecast to the orders that bring a position to it. */

import type { Schemas } from "../api/routes";
import {
  abs,
  add,
  compare,
  type Decimal,
  min,
  multiply,
  negate,
  sign,
  subtract,
  sum,
  toStep,
} from "../values/decimal";
import { readPaste } from "../values/paste";

export type Forecast =
  { power: Decimal[] } | { fault: "not_a_number"; cell: string } | { fault: "count" };

/** MW at 96 points, from 96 values or from 24. */
export function readForecast(text: string): Forecast {
  const readings = [96, 24].map((length) => ({ length, pasted: readPaste(text, length) }));
  for (const { length, pasted } of readings) {
    if ("values" in pasted && pasted.values.length === length && !pasted.values.includes("")) {
      return { power: pasted.values.flatMap((value) => Array<Decimal>(96 / length).fill(value)) };
    }
  }
  const [first, second] = readings.map(({ pasted }) => pasted);
  return first && "cell" in first && second && "cell" in second ? second : { fault: "count" };
}

/** The net sold MWh, in each period, that would match the forecast. */
export function targetsOf(power: readonly Decimal[], kind: "output" | "load"): Decimal[] {
  return Array.from({ length: 24 }, (_, index) => {
    const energy = multiply(sum(power.slice(index * 4, index * 4 + 4)), "0.25");
    return kind === "output" ? energy : negate(energy);
  });
}

type Room = Pick<
  Schemas["Headroom"],
  "net_sold" | "open_buys" | "open_sells" | "may_buy" | "may_sell" | "locked_to"
>;

/** Above zero, there is more to sell. Open orders count as filled, so no gap is ordered twice. */
export function gapOf(target: Decimal, room: Room): Decimal {
  return subtract(target, subtract(add(room.net_sold, room.open_sells), room.open_buys));
}

export interface Closing {
  side: "buy" | "sell";
  quantity: Decimal;
  /** Why the quantity is less than the gap. */
  heldBy?: "lock" | "limit";
}

/** Never past the forecast, and never more than the limits allow. Null if under one lot is missing. */
export function closing(target: Decimal, room: Room, step: Decimal): Closing | null {
  const gap = gapOf(target, room);
  const [side, wanted] = [sign(gap) > 0 ? "sell" : "buy", toStep(abs(gap), step)] as const;
  if (sign(wanted) === 0) return null;
  if (room.locked_to && room.locked_to !== side) return { side, quantity: "0", heldBy: "lock" };
  const quantity = toStep(min(wanted, room[`may_${side}`]), step);
  return compare(quantity, wanted) < 0 ? { side, quantity, heldBy: "limit" } : { side, quantity };
}
