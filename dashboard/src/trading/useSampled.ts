import { startTransition, useEffect, useRef, useState } from "react";

/** Follows a value at most once in `pause` milliseconds, for what is dear to draw. */
export function useSampled<T>(value: T, pause = 1000): T {
  const [shown, setShown] = useState(value);
  const lastShown = useRef(0);
  useEffect(() => {
    const show = () => {
      lastShown.current = performance.now();
      startTransition(() => setShown(value));
    };
    const timer = setTimeout(show, lastShown.current + pause - performance.now());
    return () => clearTimeout(timer);
  }, [value, pause]);
  return shown;
}
