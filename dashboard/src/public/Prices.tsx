import { LeftOutlined, RightOutlined } from "@ant-design/icons";
import { Button } from "antd";
import { useAll } from "../api/queries";
import type { Schemas } from "../api/routes";
import { Chart, type ChartOption } from "../parts/Chart";
import { Figure } from "../parts/figures";
import { DayInput } from "../parts/inputs";
import { Facts, Panel, Screen } from "../parts/layout";
import { Loaded, Loading, Nothing } from "../parts/states";
import { column, DataTable, figureColumn } from "../parts/tables";
import { useParam } from "../shell/address";
import { useToday } from "../shell/clock";
import { usePalette } from "../shell/theme";
import { divide, plotted, sign, sum } from "../values/decimal";
import {
  endsOf,
  PERIODS,
  periodHours,
  periodName,
  periodOf,
  productOf,
  spanOf,
} from "../values/product";
import { addDays, dayOf } from "../values/time";
import { words } from "../words/language";
import { common } from "../words/terms";
import { turnover } from "./words";

const t = words({
  before: ["The day before", "前一日"],
  after: ["The day after", "后一日"],
  none: ["Nothing has traded for this delivery day.", "该执行日暂无成交。"],
  shape: ["Mean price and energy by period", "分时段均价与电量"],
  trades: ["Trades", "成交笔数"],
  last: ["Last", "最新价"],
  high: ["High", "最高价"],
  low: ["Low", "最低价"],
  median: ["Median", "中位价"],
  delivery: [(span: string) => `Delivery ${span}`, (span: string) => `执行期 ${span}`],
});

type Statistics = Schemas["Statistics"];

/** The first day that today's session trades, or the next session's. */
function useFrontDay(): string | undefined {
  const [today, calendar] = [useToday(), useAll("GET /v1/calendar", {})];
  if (calendar.isPending) return undefined;
  const session = calendar.data?.find(
    (each) => each.method === "rolling" && dayOf(each.opens_at) >= today,
  );
  return session?.spans[0] ? endsOf(session.spans[0])[0] : addDays(today, 2);
}

export default function Prices() {
  const [day, setDay] = useParam("day", useFrontDay());
  const statistics = useAll("GET /v1/statistics", day ? { query: { day } } : null, {
    every: 10_000,
  });
  if (!day) return <Loading />;
  const picker = (
    <>
      <span className="muted">{common.day}</span>
      <Button
        icon={<LeftOutlined />}
        aria-label={t.before}
        onClick={() => setDay(addDays(day, -1))}
      />
      <DayInput aria-label={common.day} value={day} onChange={setDay} />
      <Button
        icon={<RightOutlined />}
        aria-label={t.after}
        onClick={() => setDay(addDays(day, 1))}
      />
    </>
  );
  return (
    <Screen actions={picker}>
      <Loaded query={statistics}>
        {(all) => {
          const spans = new Set([day, ...all.map((each) => spanOf(each.product))]);
          if (all.length === 0) return <Nothing>{t.none}</Nothing>;
          return [...spans].map((span) => (
            <Span
              key={span}
              span={span}
              rows={all.filter((each) => spanOf(each.product) === span)}
            />
          ));
        }}
      </Loaded>
    </Screen>
  );
}

function Span({ span, rows }: { span: string; rows: Statistics[] }) {
  const palette = usePalette();
  if (rows.length === 0) return null;
  const [volume, amount] = [sum(rows.map((row) => row.volume)), sum(rows.map((row) => row.amount))];
  const periods = PERIODS.map((period) =>
    rows.find((row) => row.product === productOf(span, period)),
  );
  const option: ChartOption = {
    legend: {},
    grid: { left: 8, right: 8, top: 36, bottom: 8 },
    xAxis: { type: "category", data: PERIODS.map(periodName) },
    yAxis: [{ type: "value" }, { type: "value", alignTicks: true, splitLine: { show: false } }],
    series: [
      {
        type: "line",
        name: turnover.mean,
        color: palette.accent,
        data: periods.map((row) => plotted(row?.mean)),
      },
      {
        type: "bar",
        name: common.quantity,
        color: `${palette.muted}55`,
        yAxisIndex: 1,
        data: periods.map((row) => plotted(row?.volume)),
      },
    ],
  };
  return (
    <Panel title={t.delivery(span.replace("_", " ~ "))}>
      <div className="stack">
        <Facts
          items={[
            [
              turnover.mean,
              sign(volume) > 0 ? <Figure key="mean" value={divide(amount, volume, 2)} /> : null,
            ],
            [common.quantity, <Figure key="volume" value={volume} />],
            [common.amount, <Figure key="amount" value={amount} />],
            [t.trades, rows.reduce((count, row) => count + row.trades, 0)],
          ]}
        />
        <Chart label={t.shape} option={option} />
        <DataTable
          rows={rows}
          rowKey={(row) => row.product}
          columns={[
            column(
              common.period,
              ({ product }) => `${periodName(periodOf(product))} ${periodHours(periodOf(product))}`,
            ),
            figureColumn(turnover.mean, (row) => row.mean),
            figureColumn(t.last, (row) => row.last),
            figureColumn(t.high, (row) => row.high),
            figureColumn(t.low, (row) => row.low),
            figureColumn(t.median, (row) => row.median),
            figureColumn(common.quantity, (row) => row.volume),
            figureColumn(t.trades, (row) => `${row.trades}`),
          ]}
        />
      </div>
    </Panel>
  );
}
