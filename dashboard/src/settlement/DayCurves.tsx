import { Chart } from "../parts/Chart";
import { plotted } from "../values/decimal";
import { pointHours } from "../values/product";

interface Props {
  curves: readonly { name: string; values: readonly (string | null)[] }[];
  label: string;
}

/** Days of 24, 48 or 96 values. A register has one more, for 24:00. */
export function DayCurves({ curves, label }: Props) {
  const starts = Array.from({ length: 97 }, (_, place) => pointHours(place + 1).slice(0, 5));
  return (
    <Chart
      label={label}
      height={220}
      option={{
        legend: { type: "scroll" },
        xAxis: { type: "category", data: starts, boundaryGap: false },
        yAxis: { type: "value", scale: true },
        series: curves.map(({ name, values }) => ({
          type: "line",
          step: "end",
          name,
          symbolSize: 3,
          data: values.map((value, place) => [
            place * Math.round(96 / values.length),
            plotted(value),
          ]),
        })),
      }}
    />
  );
}
