import { useSyncExternalStore } from "react";

/** One value that lives outside React, and that components can follow with `useStore`. */
export class Store<T> {
  private readonly watchers = new Set<() => void>();

  constructor(private value: T) {}

  get = (): T => this.value;

  set(value: T): void {
    if (Object.is(value, this.value)) return;
    this.value = value;
    for (const watcher of [...this.watchers]) watcher();
  }

  watch = (watcher: () => void): (() => void) => {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  };
}

export function useStore<T>(store: Store<T>): T {
  return useSyncExternalStore(store.watch, store.get);
}

/** A text that outlasts a reload. A browser may forbid storage, and then it simply does not. */
export function kept(name: string, where: "localStorage" | "sessionStorage" = "localStorage") {
  const key = `wattbook.${name}`;
  let first: string | null = null;
  try {
    first = globalThis[where].getItem(key);
  } catch {}
  const store = new Store(first);
  store.watch(() => {
    const value = store.get();
    try {
      if (value === null) globalThis[where].removeItem(key);
      else globalThis[where].setItem(key, value);
    } catch {}
  });
  return store;
}
