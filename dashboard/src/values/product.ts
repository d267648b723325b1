/** Products such as `2026-12-23.H10`: a span of days, and one period of each. */

import { lastDayOf, monthOf } from "./time";

export const PERIODS = Array.from({ length: 24 }, (_, index) => index + 1);
export const POINTS = Array.from({ length: 96 }, (_, index) => index + 1);

const two = (number: number) => String(number).padStart(2, "0");
const clock = (minutes: number) => `${two(Math.floor(minutes / 60))}:${two(minutes % 60)}`;

export const periodName = (period: number) => `H${two(period)}`;
export const periodHours = (period: number) => `${clock(period * 60 - 60)}–${clock(period * 60)}`;
export const pointHours = (point: number) => `${clock(point * 15 - 15)}–${clock(point * 15)}`;

export const productOf = (span: string, period: number) => `${span}.${periodName(period)}`;
export const spanOf = (product: string) => product.split(".")[0] ?? product;
export const periodOf = (product: string) => Number(product.slice(-2));

/** The first and last day of a span or a product. */
export function endsOf(delivery: string): [string, string] {
  const span = spanOf(delivery);
  return span.length === 7 ? [`${span}-01`, lastDayOf(span)] : [span.slice(0, 10), span.slice(-10)];
}

/** The shortest spelling, which is the one that the server uses. */
export function spanBetween(first: string, last: string): string {
  if (first === last) return first;
  const month = monthOf(first);
  return first === `${month}-01` && last === lastDayOf(month) ? month : `${first}_${last}`;
}

/** `2026-12-23 H10`, with the hours if asked. A span alone stays a span. */
export function formatProduct(delivery: string, withHours = false): string {
  const span = spanOf(delivery).replace("_", " ~ ");
  if (!delivery.includes(".")) return span;
  const period = periodOf(delivery);
  return `${span} ${periodName(period)}${withHours ? ` ${periodHours(period)}` : ""}`;
}
