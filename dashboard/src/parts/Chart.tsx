import type { ECElementEvent, EChartsOption } from "echarts";
import { lazy, Suspense } from "react";
import { Loading } from "./states";

export type ChartOption = EChartsOption;

export interface ChartProps {
  /** Lines, bars, scatter, candlesticks or a heat map. Take colours from `usePalette`. */
  option: ChartOption;
  /** What it shows, for those who cannot see it. */
  label: string;
  height?: number;
  onClick?: (event: ECElementEvent) => void;
}

const Canvas = lazy(() => import("./ChartCanvas"));

export function Chart({ height = 260, ...props }: ChartProps) {
  return (
    <div role="img" aria-label={props.label} style={{ height, overflow: "hidden" }}>
      <Suspense fallback={<Loading />}>
        <Canvas {...props} />
      </Suspense>
    </div>
  );
}
