import { useEffect, useRef, useSyncExternalStore } from "react";
import { useStore } from "../values/store";
import type { Book, Books } from "./books";
import { Feed } from "./feed";
import type { Channel, Items } from "./items";

export const feed = new Feed(() => new WebSocket(`${location.origin.replace("http", "ws")}/v1/ws`));

/**
 * Hears a whole channel, in order and in batches, with no gap or repeat across reconnects. It may
 * start a moment before a read that was made beside it, so merge the two by id.
 */
export function useFeed<C extends Exclude<Channel, "book">>(
  channel: C | null,
  onItems: (items: Items[C][]) => void,
): void {
  const latest = useRef(onItems);
  useEffect(() => {
    latest.current = onItems;
  });
  useEffect(() => {
    if (channel) return feed.listen(channel, (items) => latest.current(items));
  }, [channel]);
}

/** Every book, or null while they load. A product that has had no order has none. */
export function useBooks(): Books | null {
  useEffect(() => feed.listen("book", () => {}), []);
  return useStore(feed.books);
}

const NO_ORDERS: Book = { product: "", seq: 0, bids: [], asks: [], last_price: null };

/** One book, or null while books load. It renders only when that book changes. */
export function useBook(product: string | null): Book | null {
  useEffect(() => {
    if (product) return feed.listen("book", () => {}, [product]);
  }, [product]);
  return useSyncExternalStore(feed.books.watch, () => {
    const books = feed.books.get();
    return books && product ? (books.get(product) ?? NO_ORDERS) : null;
  });
}

/** False while the page may be showing old figures. */
export const useIsLive = () => useStore(feed.status) === "live";
