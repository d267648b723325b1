import { useId, useMemo, useState } from "react";
import { type AnyInput, readPage } from "../api/client";
import { useRead } from "../api/queries";
import type { ListRoute } from "../api/routes";
import { useFeed } from "../feed/hooks";
import type { Items } from "../feed/items";
import { isVoidNotice, MOST_KEPT, merged } from "./recent";

async function readNewest<T>(route: ListRoute, input: AnyInput): Promise<T[]> {
  const { items } = await readPage<T>(route, input, { newest_first: true, limit: MOST_KEPT });
  // One order's trades share a `seq`, so only their place tells which came first.
  return items.toReversed();
}

/** A list's newest trades, kept up from a channel. Give the component a new key with a new input. */
export function useRecent<C extends "trades" | "fills">(
  channel: C,
  route: ListRoute,
  input: AnyInput,
  belongs: (trade: Items[C]) => boolean,
) {
  // A read of its own: one kept from an earlier mount would lack the trades made in between.
  const query = useRead([route, input, useId()], () => readNewest<Items[C]>(route, input));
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
