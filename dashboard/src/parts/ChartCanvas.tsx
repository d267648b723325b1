/** The only file that imports ECharts, so that it loads with the first chart. */

import { BarChart, CandlestickChart, HeatmapChart, LineChart, ScatterChart } from "echarts/charts";
import {
  DataZoomComponent,
  GridComponent,
  LegendComponent,
  MarkAreaComponent,
  MarkLineComponent,
  MarkPointComponent,
  TooltipComponent,
  VisualMapComponent,
} from "echarts/components";
import { type ECharts, init, use as register } from "echarts/core";
import { CanvasRenderer } from "echarts/renderers";
import { useEffect, useRef, useState } from "react";
import { FONT, type Palette, usePalette } from "../shell/theme";
import type { ChartProps } from "./Chart";

register([
  ...[BarChart, CandlestickChart, HeatmapChart, LineChart, ScatterChart, CanvasRenderer],
  ...[DataZoomComponent, GridComponent, LegendComponent, TooltipComponent, VisualMapComponent],
  ...[MarkAreaComponent, MarkLineComponent, MarkPointComponent],
]);

function themeOf({ accent, warning, muted, line, text, panel }: Palette) {
  const axis = {
    axisLine: { lineStyle: { color: line } },
    axisTick: { lineStyle: { color: line } },
    axisLabel: { color: muted, hideOverlap: true },
    splitLine: { lineStyle: { color: line } },
    nameTextStyle: { color: muted },
  };
  return {
    // Neither red nor green, which mean buying and selling.
    color: [accent, warning, "#8b6fd6", "#2aa5b8", muted],
    textStyle: { fontFamily: FONT },
    categoryAxis: axis,
    valueAxis: axis,
    timeAxis: axis,
    legend: { top: 0, bottom: "auto", textStyle: { color: text } },
    visualMap: { textStyle: { color: muted } },
    tooltip: {
      backgroundColor: panel,
      borderColor: line,
      textStyle: { color: text, fontSize: 12 },
    },
  };
}

export default function ChartCanvas({ option, onClick }: ChartProps) {
  const box = useRef<HTMLDivElement>(null);
  const [chart, setChart] = useState<ECharts | null>(null);
  const palette = usePalette();

  useEffect(() => {
    const element = box.current as HTMLDivElement;
    const made = init(element, themeOf(palette));
    const observer = new ResizeObserver(() => made.resize());
    observer.observe(element);
    setChart(made);
    return () => {
      observer.disconnect();
      made.dispose();
    };
  }, [palette]);

  useEffect(() => {
    if (!chart || chart.isDisposed()) return;
    // Drawn on the canvas, a tooltip is never markup, so a name in it stays text.
    const tooltip = { trigger: "axis", confine: true, ...option.tooltip, renderMode: "richText" };
    const grid = { left: 8, right: 16, top: 36, bottom: 8 };
    chart.setOption(
      { animation: false, grid, ...option, tooltip },
      { replaceMerge: ["series"], lazyUpdate: true },
    );
  }, [chart, option]);

  useEffect(() => {
    if (!chart || chart.isDisposed() || !onClick) return;
    chart.on("click", onClick as never);
    return () => {
      if (!chart.isDisposed()) chart.off("click");
    };
  }, [chart, onClick]);

  return <div ref={box} style={{ height: "100%" }} />;
}
