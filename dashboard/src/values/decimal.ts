/** Exact arithmetic on the API's decimal strings. Halves round away from zero, as on the server. */

export type Decimal = string;

const SPELLING = /^([+-]?)(\d*)(?:\.(\d*))?$/;

function placesOf(value: Decimal): number {
  const point = value.indexOf(".");
  return point < 0 ? 0 : value.length - point - 1;
}

function quotient(top: bigint, bottom: bigint): bigint {
  const size = (n: bigint) => (n < 0n ? -n : n);
  const rounded = (2n * size(top) + size(bottom)) / (2n * size(bottom));
  return top < 0n !== bottom < 0n ? -rounded : rounded;
}

/** The value in units of its `places`-th decimal: `toUnits("1.5", 3)` is `1500n`. */
export function toUnits(value: Decimal, places: number): bigint {
  const [, sign, whole = "", fraction = ""] = SPELLING.exec(value) ?? [];
  if (!whole && !fraction) throw new RangeError(`"${value}" is not a decimal`);
  const digits = BigInt(`${sign}${whole}${fraction.padEnd(places, "0")}`);
  const excess = fraction.length - places;
  return excess > 0 ? quotient(digits, 10n ** BigInt(excess)) : digits;
}

export function fromUnits(units: bigint, places: number): Decimal {
  const digits = (units < 0n ? -units : units).toString().padStart(places + 1, "0");
  const point = digits.length - places;
  return `${units < 0n ? "-" : ""}${digits.slice(0, point)}${places ? "." : ""}${digits.slice(point)}`;
}

function aligned(a: Decimal, b: Decimal): [bigint, bigint, number] {
  const places = Math.max(placesOf(a), placesOf(b));
  return [toUnits(a, places), toUnits(b, places), places];
}

export function add(a: Decimal, b: Decimal): Decimal {
  const [x, y, places] = aligned(a, b);
  return fromUnits(x + y, places);
}

export function subtract(a: Decimal, b: Decimal): Decimal {
  const [x, y, places] = aligned(a, b);
  return fromUnits(x - y, places);
}

/** With every decimal of the product. `round` it once, at the end. */
export function multiply(a: Decimal, b: Decimal): Decimal {
  const [x, y] = [placesOf(a), placesOf(b)];
  return fromUnits(toUnits(a, x) * toUnits(b, y), x + y);
}

export function divide(a: Decimal, b: Decimal, places: number): Decimal {
  const [x, y] = aligned(a, b);
  return fromUnits(quotient(x * 10n ** BigInt(places), y), places);
}

export function compare(a: Decimal, b: Decimal): -1 | 0 | 1 {
  const [x, y] = aligned(a, b);
  return x < y ? -1 : x > y ? 1 : 0;
}

/** The nearest multiple of `step` towards zero. */
export function toStep(value: Decimal, step: Decimal): Decimal {
  const [x, y, places] = aligned(value, step);
  return fromUnits(x - (x % y), places);
}

export const round = (value: Decimal, places: number) => fromUnits(toUnits(value, places), places);
export const sum = (values: readonly Decimal[]) => values.reduce(add, "0");
export const sign = (value: Decimal) => compare(value, "0");
export const negate = (value: Decimal) => subtract("0", value);
export const abs = (value: Decimal) => (sign(value) < 0 ? negate(value) : value);
export const min = (a: Decimal, b: Decimal) => (compare(a, b) <= 0 ? a : b);
export const max = (a: Decimal, b: Decimal) => (compare(a, b) >= 0 ? a : b);

/** Without trailing zeros, as one would type it. */
export const trim = (value: Decimal) => (value.includes(".") ? value.replace(/\.?0*$/, "") : value);

/** With thousands set apart. Zeros beyond `places` go, but no other digit ever does. */
export function format(value: Decimal, places = placesOf(value)): string {
  const [whole = "", fraction] = round(value, Math.max(places, placesOf(trim(value)))).split(".");
  const grouped = whole.replace(/\B(?=(\d{3})+$)/g, ",");
  return fraction ? `${grouped}.${fraction}` : grouped;
}

/** What a person typed or pasted, full-width digits and thousands included. Null if no number. */
export function parseDecimal(text: string): Decimal | null {
  const typed = text.normalize("NFKC").trim().replace("。", ".").replace("−", "-");
  // "1,5" may mean one and a half, so a comma counts only between thousands.
  const plain = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(typed)
    ? typed.replaceAll(",", "")
    : typed;
  return SPELLING.test(plain) && /\d/.test(plain) ? round(plain, placesOf(plain)) : null;
}

/** For a position on a chart, and nothing else. */
export const plotted = (value: Decimal | null | undefined) => (value ? Number(value) : null);
