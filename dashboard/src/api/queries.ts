/** Reads as hooks, cached by route and input. */

import { QueryClient, type UseQueryResult, useQuery } from "@tanstack/react-query";
import { useEffect } from "react";
import { feed } from "../feed/hooks";
import type { Channel } from "../feed/items";
import { type AnyInput, apiUntyped, readAll } from "./client";
import type { Input, Item, ListRoute, ReadRoute, Reply } from "./routes";

export const cache = new QueryClient({
  defaultOptions: {
    // The client does its own retrying, and a browser that is "offline" may still reach localhost.
    queries: { retry: false, networkMode: "always", gcTime: 60_000, staleTime: 1000 },
  },
});

/** Reads again all that is on the screen. Forms and action buttons do it after each success. */
export const refresh = () => cache.invalidateQueries();

export interface Freshness {
  /** Read again, at most once a second, when one of these channels has news. */
  live?: readonly Channel[];
  /** Read again after so many milliseconds. Each read keeps a session from lapsing. */
  every?: number;
}

const LIVE_PAUSE = 1000;

/** Any read, under a key of one's own. A null `read` waits. */
export function useRead<T>(
  key: readonly unknown[],
  read: (() => Promise<T>) | null,
  { live = [], every }: Freshness = {},
): UseQueryResult<T> {
  const channels = read ? live.join() : "";
  const spelledKey = JSON.stringify(key);
  useEffect(() => {
    const filter = { queryKey: [spelledKey] };
    let timer: number | undefined;
    let isStale = false;
    // News that comes during a read may not be in it, so that read is followed by another.
    const catchUp = () => {
      timer = isStale ? window.setTimeout(catchUp, LIVE_PAUSE) : undefined;
      if (!isStale || cache.isFetching(filter)) return;
      isStale = false;
      void cache.invalidateQueries(filter);
    };
    const hear = () => {
      isStale = true;
      if (timer === undefined) catchUp();
    };
    const names = channels ? (channels.split(",") as Channel[]) : [];
    const stops = names.map((channel) => feed.listen(channel, hear));
    return () => {
      clearTimeout(timer);
      for (const stop of stops) stop();
    };
  }, [channels, spelledKey]);
  return useQuery({
    queryKey: [spelledKey],
    queryFn: () => read?.() as Promise<T>,
    enabled: read !== null,
    refetchInterval: every,
    // News may have come while nothing listened. The header always listens to the market's.
    ...(live.some((channel) => channel !== "market") && { staleTime: 0 }),
  });
}

/** `useApi("GET /v1/curves", { query: { day } }, { live: ["positions"] })`. A null input waits. */
export function useApi<R extends ReadRoute>(route: R, input: Input<R> | null, fresh?: Freshness) {
  const read = () => apiUntyped(route, input as AnyInput) as Promise<Reply<R>>;
  return useRead([route, input], input && read, fresh);
}

/** Every page of a list. */
export function useAll<R extends ListRoute>(route: R, input: Input<R> | null, fresh?: Freshness) {
  const read = () => readAll<Item<R>>(route, input as AnyInput);
  return useRead([route, input, "all"], input && read, fresh);
}
