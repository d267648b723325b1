import { useMemo, useState } from "react";
import { type AnyInput, type Page, readPage } from "../api/client";
import { useRead } from "../api/queries";
import type { ListRoute } from "../api/routes";
import { useFeed } from "../feed/hooks";
import type { Items } from "../feed/items";
import { isVoidNotice, MOST_KEPT, merged } from "./recent";

/** The API lists oldest first, so the newest are at the end of the last page. */
async function readNewest<T>(route: ListRoute, input: AnyInput): Promise<T[]> {
  let page: Page<T> = await readPage<T>(route, input, {});
  let newest = page.items.slice(-MOST_KEPT);
  while (page.next !== null) {
    page = await readPage<T>(route, input, { cursor: page.next });
    newest = [...newest, ...page.items].slice(-MOST_KEPT);
  }
  return newest;
}

/** A list's newest trades, kept up from a channel. Give the component a new key with a new input. */
export function useRecent<C extends "trades" | "fills">(
  channel: C,
  route: ListRoute,
  input: AnyInput,
  belongs: (trade: Items[C]) => boolean,
) {
  const query = useRead([route, input, "newest"], () => readNewest<Items[C]>(route, input));
  const [heard, setHeard] = useState<Items[C][]>([]);
  useFeed(channel, (items) => {
    const news = items.filter(belongs);
    if (news.length > 0) setHeard((before) => merged(before, news));
  });
  const read = query.data;
  const trades = useMemo(
    () => merged(read ?? [], heard).filter((trade) => !isVoidNotice(trade)),
    [read, heard],
  );
  return { query, trades };
}
