/** The market's clock, which in a rehearsal is not the browser's. With no sign-in, it is. */

import { useSyncExternalStore } from "react";
import { dayOf, millisOf } from "../values/time";

let ahead = 0;

export function setClock(now: string): void {
  ahead = millisOf(now) - Date.now();
}

export const marketNow = () => Date.now() + ahead;
export const marketToday = () => dayOf(marketNow());

function everyTick(tick: () => void): () => void {
  const timer = setInterval(tick, 250);
  return () => clearInterval(timer);
}

/** Milliseconds, to the second. It renders every second, so keep it in a small component. */
export function useNow(): number {
  return useSyncExternalStore(everyTick, () => Math.floor(marketNow() / 1000) * 1000);
}

export const useToday = () => useSyncExternalStore(everyTick, marketToday);
