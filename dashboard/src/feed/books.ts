/** Order books, kept from a snapshot and the changes after it. */

import type { Schemas } from "../api/routes";
import { type Decimal, toUnits } from "../values/decimal";

export type Level = readonly [price: Decimal, quantity: Decimal];

/** Best first. A book that changes is a new object, so one that did not can skip its render. */
export interface Book {
  product: string;
  seq: number;
  bids: readonly Level[];
  asks: readonly Level[];
  last_price: Decimal | null;
}

export type Books = ReadonlyMap<string, Book>;

function setLevel(levels: Level[], level: Level, direction: bigint): void {
  const rank = (price: Decimal) => toUnits(price, 3) * direction;
  const wanted = rank(level[0]);
  let [low, high] = [0, levels.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rank((levels[middle] as Level)[0]) < wanted) low = middle + 1;
    else high = middle;
  }
  const replaced = levels[low]?.[0] === level[0] ? 1 : 0;
  levels.splice(low, replaced, ...(toUnits(level[1], 3) === 0n ? [] : [level]));
}

export function withChanges(books: Books, changes: readonly Schemas["Depth"][]): Books {
  const changed = new Map<string, Book & { bids: Level[]; asks: Level[] }>();
  for (const { product, seq, last_price, bids, asks } of changes) {
    const before = books.get(product);
    const book = changed.get(product) ?? {
      product,
      seq,
      last_price,
      bids: [...(before?.bids ?? [])],
      asks: [...(before?.asks ?? [])],
    };
    changed.set(product, Object.assign(book, { seq, last_price }));
    for (const level of bids) setLevel(book.bids, level as unknown as Level, -1n);
    for (const level of asks) setLevel(book.asks, level as unknown as Level, 1n);
  }
  return new Map<string, Book>([...books, ...changed]);
}
