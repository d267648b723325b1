import { startTransition, useEffect, useRef, useState } from "react";

/** Follows a value at most once in `pause` milliseconds, for what is dear to draw. */
export function useSampled<T>(value: T, pause = 1000): T {
  const [shown, setShown] = useState(value);
  const lastShown = useRef(0);
  useEffect(() => {
    // Or else the first real value would wait behind the empty one that the page began with.
    if (value === shown) return;
    const show = () => {
      lastShown.current = performance.now();
      startTransition(() => setShown(value));
    };
    const timer = setTimeout(show, lastShown.current + pause - performance.now());
    return () => clearTimeout(timer);
  }, [value, shown, pause]);
  return shown;
}
