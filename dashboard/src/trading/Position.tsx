/** A day's contracts at 96 points against a forecast, and the orders that would close the gap. */

import { Button, Input } from "antd";
import { useMemo, useState } from "react";
import { useApi } from "../api/queries";
import type { Schemas } from "../api/routes";
import { useBooks } from "../feed/hooks";
import { Chart } from "../parts/Chart";
import { Figure, Side } from "../parts/figures";
import { DayInput, Toggle } from "../parts/inputs";
import { Columns, Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { column, DataTable, figureColumn } from "../parts/tables";
import { useParam } from "../shell/address";
import { useToday } from "../shell/clock";
import { useHasRole } from "../shell/identity";
import { useMarket, useUnit } from "../shell/market";
import { usePalette } from "../shell/theme";
import {
  abs,
  type Decimal,
  multiply,
  negate,
  plotted,
  sign,
  subtract,
  trim,
} from "../values/decimal";
import { PERIODS, POINTS, periodHours, periodName, pointHours, productOf } from "../values/product";
import { kept, useStore } from "../values/store";
import { words } from "../words/language";
import { common } from "../words/terms";
import { Draft, type Drafted, goingPrice } from "./Draft";
import { closing, gapOf, readForecast, targetsOf } from "./gap";
import { useHeadroom, useOpenProducts } from "./products";
import { limitNames } from "./terms";
import "./trading.css";

const t = words({
  chart: ["Contracts against the forecast", "合同曲线与预测"],
  forecast: ["Forecast", "预测"],
  kind: ["Kind of forecast", "预测类型"],
  output: ["Output", "出力"],
  load: ["Load", "负荷"],
  sold: ["Net sold", "净售出"],
  bought: ["Net bought", "净购入"],
  difference: ["Forecast less contracts", "预测减合同"],
  paste: [
    "Paste 96 or 24 values in MW: one row or one column from Excel.",
    "粘贴 96 点或 24 点功率（MW）：Excel 中的一行或一列。",
  ],
  kept: ["The forecast stays in this browser tab.", "预测数据仅保存在当前浏览器标签页。"],
  count: [
    "This is not one row or column of 96 or 24 values.",
    "需要一行或一列，共 96 或 24 个数值。",
  ],
  notANumber: [
    (cell: string) => `"${cell}" is not a number.`,
    (cell: string) => `“${cell}”不是数字。`,
  ],
  draft: ["Draft orders to close the gap", "生成补足缺口的申报"],
  notOpen: ["This day is not open for trading just now.", "该执行日当前未开放交易。"],
  periods: ["By period (MWh)", "分时段（MWh）"],
  openBuys: ["Open buys", "买入挂单"],
  openSells: ["Open sells", "卖出挂单"],
  gap: ["Still to trade", "尚需交易"],
  lock: ["Locked to the other side", "受单向交易约束"],
  limit: [(name: string) => `Cut to the limit: ${name}`, (name: string) => `已按限额削减：${name}`],
});

type Kind = "output" | "load";

export default function Position() {
  const [market, today] = [useMarket(), useToday()];
  const [day, setDay] = useParam("day", market?.session?.first_day ?? today);
  return (
    <Screen actions={<DayInput aria-label={common.day} value={day} onChange={setDay} />}>
      <Day key={day} day={day} />
    </Screen>
  );
}

function Day({ day }: { day: string }) {
  const [unit, mayTrade] = [useUnit(), useHasRole("trader")];
  const [store] = useState(() => kept(`forecast.${unit.id}.${day}`, "sessionStorage"));
  const [kindStore] = useState(() => kept(`forecast-kind.${unit.id}`, "sessionStorage"));
  const buys =
    ["consumer", "retailer", "grid_agency"].includes(unit.kind) || unit.vpp_side === "consumption";
  const kind = (useStore(kindStore) ?? (buys ? "load" : "output")) as Kind;
  const text = useStore(store) ?? "";
  const forecast = useMemo(() => (text.trim() ? readForecast(text) : null), [text]);
  const power = forecast && "power" in forecast ? forecast.power : undefined;
  const fault =
    forecast &&
    "fault" in forecast &&
    ("cell" in forecast ? t.notANumber(forecast.cell.slice(0, 40)) : t.count);
  const targets = power && targetsOf(power, kind);
  const curve = useApi(
    "GET /v1/curves",
    { query: { unit: unit.id, day } },
    { live: ["positions"] },
  );
  const rooms = useHeadroom({ day }).data?.items;
  const facing = (netSold: Decimal | undefined) =>
    netSold && (kind === "load" ? negate(netSold) : netSold);
  const rows = curve.data?.hourly.map((held, index) => {
    const [room, target] = [rooms?.[index], targets?.[index]];
    return {
      period: index + 1,
      held,
      room,
      target,
      gap: target && (room ? gapOf(target, room) : subtract(target, held)),
    };
  });
  return (
    <>
      <Columns shares={[3, 1]}>
        <Panel title={t.chart}>
          <Loaded query={curve}>
            {({ net_sold }) => (
              <Points
                held={net_sold.map((each) => multiply(facing(each) ?? "0", "4"))}
                power={power}
                kind={kind}
              />
            )}
          </Loaded>
        </Panel>
        <Panel
          title={t.forecast}
          actions={
            <Toggle
              label={t.kind}
              size="small"
              value={kind}
              onChange={(next) => kindStore.set(next)}
              options={(["output", "load"] as const).map((value) => ({ value, label: t[value] }))}
            />
          }
        >
          <div className="stack">
            <Input.TextArea
              rows={10}
              aria-label={t.forecast}
              placeholder={t.paste}
              status={fault ? "error" : undefined}
              value={text}
              onChange={({ target }) => store.set(target.value)}
            />
            {fault ? (
              <span className="warning" role="alert">
                {fault}
              </span>
            ) : (
              <span className="muted">{t.kept}</span>
            )}
            {mayTrade && <CloseTheGap day={day} targets={targets} rooms={rooms} />}
          </div>
        </Panel>
      </Columns>
      {!curve.error && (
        <Panel title={t.periods} flush>
          <DataTable
            rows={rows}
            rowKey={(row) => row.period}
            columns={[
              column(common.period, ({ period }) => (
                <>
                  {periodName(period)} <span className="muted">{periodHours(period)}</span>
                </>
              )),
              column(
                t.gap,
                ({ gap }) =>
                  gap && (
                    <>
                      {sign(gap) !== 0 && <Side side={sign(gap) > 0 ? "sell" : "buy"} />}{" "}
                      <Figure value={abs(gap)} places={3} />
                    </>
                  ),
                { align: "right" },
              ),
              figureColumn(t.forecast, (row) => facing(row.target), 3),
              figureColumn(kind === "load" ? t.bought : t.sold, (row) => facing(row.held), 3),
              figureColumn(t.openBuys, (row) => row.room?.open_buys, 3),
              figureColumn(t.openSells, (row) => row.room?.open_sells, 3),
            ]}
          />
        </Panel>
      )}
    </>
  );
}

function Points({ held, power, kind }: { held: Decimal[]; power?: Decimal[]; kind: Kind }) {
  const palette = usePalette();
  const line = { type: "line", step: "middle", showSymbol: false } as const;
  const differences = power?.map((each, index) => plotted(subtract(each, held[index] ?? "0")));
  return (
    <Chart
      label={t.chart}
      height={300}
      option={{
        legend: {},
        grid: { left: 8, right: 16, top: 56, bottom: 8 },
        xAxis: {
          type: "category",
          data: POINTS.map(pointHours),
          axisLabel: { interval: 7, formatter: (hours: string) => hours.slice(0, 5) },
        },
        yAxis: { type: "value", name: "MW" },
        series: [
          {
            ...line,
            name: kind === "load" ? t.bought : t.sold,
            color: palette.accent,
            areaStyle: { opacity: 0.14 },
            data: held.map(plotted),
          },
          { ...line, name: t.forecast, color: palette.warning, data: power?.map(plotted) },
          {
            type: "bar",
            name: t.difference,
            color: palette.muted,
            itemStyle: { opacity: 0.45 },
            data: differences,
          },
        ],
      }}
    />
  );
}

function CloseTheGap({
  day,
  targets,
  rooms,
}: {
  day: string;
  targets?: Decimal[];
  rooms?: Schemas["Headroom"][];
}) {
  const [open, books] = [useOpenProducts().data, useBooks()];
  const [draft, setDraft] = useState<Drafted[] | null>(null);
  const products = PERIODS.map((period) => productOf(day, period)).map((code) =>
    open?.find((each) => each.product === code),
  );
  const isOpen = products.some(Boolean);
  const drafted = () =>
    products.flatMap((product, index): Drafted[] => {
      const [target, room] = [targets?.[index], rooms?.[index]];
      const order = product && target && room && closing(target, room, product.quantity_step);
      if (!order) return [];
      const { side, quantity, heldBy } = order;
      const notes = { lock: t.lock, limit: t.limit(limitNames[room[`${side}_bound_by`]]) };
      const price = goingPrice(product, books?.get(product.product), side);
      return [
        {
          product: product.product,
          side,
          price,
          quantity: trim(quantity),
          headroom: room[`may_${side}`],
          note: heldBy && notes[heldBy],
        },
      ];
    });
  return (
    <>
      <Button
        type="primary"
        disabled={!targets || !rooms || !books || !isOpen}
        onClick={() => setDraft(drafted())}
      >
        {t.draft}
      </Button>
      {open && !isOpen && <span className="muted">{t.notOpen}</span>}
      {draft && <Draft orders={draft} onClose={() => setDraft(null)} />}
    </>
  );
}
