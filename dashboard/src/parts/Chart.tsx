import type { ECElementEvent, EChartsOption } from "echarts";
import { type ComponentType, lazy, Suspense } from "react";
import { say } from "../words/language";
import { Loading, Nothing } from "./states";

export type ChartOption = EChartsOption;

export interface ChartProps {
  /** Lines, bars, scatter, candlesticks or a heat map. Take colours from `usePalette`. */
  option: ChartOption;
  /** What it shows, for those who cannot see it. */
  label: string;
  height?: number;
  onClick?: (event: ECElementEvent) => void;
}

const Missing = (_: ChartProps) => (
  <Nothing>
    {say(["The chart did not load. Reload the page to see it.", "图表未能加载，请刷新页面。"])}
  </Nothing>
);

// An outage while the charts' code loads must not take the order ticket down with it.
const Canvas = lazy<ComponentType<ChartProps>>(() =>
  import("./ChartCanvas").catch(() => ({ default: Missing })),
);

export function Chart({ height = 260, ...props }: ChartProps) {
  return (
    <div role="img" aria-label={props.label} style={{ height, overflow: "hidden" }}>
      <Suspense fallback={<Loading />}>
        <Canvas {...props} />
      </Suspense>
    </div>
  );
}
