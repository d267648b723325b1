/** Beijing time, whatever the browser's zone. Days are `2026-12-23`, and months `2026-12`. */

const HOUR = 3_600_000;
const DAY = 24 * HOUR;

/** Milliseconds since 1970. A time with no offset is Beijing's, as in the API. */
export function millisOf(instant: string): number {
  const time = instant.length === 10 ? `${instant}T00:00` : instant;
  return Date.parse(/(Z|[+-]\d\d:\d\d)$/.test(time) ? time : `${time}+08:00`);
}

export function instantOf(millis: number): string {
  return new Date(millis + 8 * HOUR).toISOString().replace("Z", "+08:00");
}

const CUTS = {
  day: [0, 10],
  minute: [0, 16],
  second: [0, 19],
  millisecond: [0, 23],
  clock: [11, 19],
} as const;

export type Precision = keyof typeof CUTS;

export function formatTime(at: string | number, precision: Precision = "second"): string {
  const instant = instantOf(typeof at === "string" ? millisOf(at) : at);
  const [start, end] = CUTS[precision];
  return instant.slice(start, end).replace("T", " ");
}

export const dayOf = (at: string | number) => formatTime(at, "day");
export const monthOf = (day: string) => day.slice(0, 7);
export const addDays = (day: string, days: number) => dayOf(millisOf(day) + days * DAY);

/** Sunday is 0. */
export const weekdayOf = (day: string) => new Date(`${day}T00:00Z`).getUTCDay();

export function addMonths(month: string, months: number): string {
  const index = Number(month.slice(0, 4)) * 12 + Number(month.slice(5, 7)) - 1 + months;
  return `${Math.floor(index / 12)}-${String((index % 12) + 1).padStart(2, "0")}`;
}

export const lastDayOf = (month: string) => addDays(`${addMonths(month, 1)}-01`, -1);

/** Both ends included. */
export function daysBetween(first: string, last: string): string[] {
  const length = (millisOf(last) - millisOf(first)) / DAY + 1;
  return Array.from({ length }, (_, index) => addDays(first, index));
}
