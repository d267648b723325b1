import { Alert, Checkbox, Input, Tag } from "antd";
import { useState } from "react";
import { api } from "../api/client";
import { useApi } from "../api/queries";
import type { Body, Schemas } from "../api/routes";
import { Chart } from "../parts/Chart";
import { TextField } from "../parts/fields";
import { Figure } from "../parts/figures";
import { Field, FormButton } from "../parts/forms";
import { Choice, DayInput } from "../parts/inputs";
import { Facts, Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { column, DataTable, figureColumn } from "../parts/tables";
import { useParam } from "../shell/address";
import { useHasRole } from "../shell/identity";
import { useUnit } from "../shell/market";
import { usePalette } from "../shell/theme";
import { plotted, sign, sum } from "../values/decimal";
import { pointHours } from "../values/product";
import { wordFor, words } from "../words/language";
import { cite } from "../words/refusals";
import { common } from "../words/terms";
import { meterKinds, t as shared } from "./terms";
import { useSettledDay } from "./when";

const t = words({
  measured: ["Measured", "实测"],
  fitted: ["Fitted", "拟合"],
  missing: ["Missing", "缺失"],
  fittedPoints: ["Fitted points", "拟合点数"],
  points: ["Points", "分时电量"],
  only: ["Only fitted and missing", "仅看拟合与缺失"],
  allMeasured: ["Every point was measured.", "所有时点均为实测。"],
  origin: ["Origin", "数据来源"],
  customer: ["A customer's unit code", "代理用户的单元编号"],
  polarity: [
    "More than 12 points are negative. The meter's polarity may be reversed.",
    "负值超过 12 个时点，表计极性可能接反。",
  ],
  notice: ["Report a meter fault", "登记表计故障"],
  finding: ["Finding", "故障类型"],
});

const findings = words({
  broken: ["Broken meter", "表计损坏"],
  reversed_polarity: ["Reversed polarity", "极性接反"],
});

const rules = words({
  measured: ["Main meter", "主表"],
  backup: ["Backup meter", "副表"],
  far_main: ["Far end's main meter", "对侧主表"],
  far_backup: ["Far end's backup meter", "对侧副表"],
  scada_for_gap: ["SCADA, for a gap", "缺数，按 SCADA 拟合"],
  scada_for_fault: ["SCADA, for a faulty reading", "读数异常，按 SCADA 拟合"],
  zero_for_fault: ["Zero, for a faulty reading", "读数异常，置零"],
  zero_at_night: ["Zero at night", "光伏夜间置零"],
  polarity_reversed: ["Polarity reversed", "极性反转"],
  spike_kept: ["A spike, kept", "突变值，予以保留"],
  register_mean: ["Mean of the readings beside it", "取前后示数均值"],
  seven_day_shape: ["The last 7 days' shape", "按前 7 日曲线拟合"],
  spread: ["Spread from a longer interval", "由较长时段均分"],
  broken_meter: ["Broken meter", "表计损坏"],
  shared_meter: ["Share of a meter", "共用表计分摊"],
  not_enrolled: ["Not yet enrolled", "尚未入市"],
  awaited: ["Awaited", "等待补采"],
  missing: ["No data", "无数据"],
  needs_tracing: ["Needs tracing", "需追溯核查"],
});

type Point = Schemas["MeterPoint"];

const stateOf = ({ energy, rule }: Point) =>
  energy === null ? "missing" : rule === "measured" ? "measured" : "fitted";

export default function Meters() {
  const [own, [day, setDay], [customer, setCustomer]] = [
    useUnit(),
    useSettledDay(),
    useParam("customer"),
  ];
  const serves = own.kind === "retailer" || own.kind === "vpp";
  const unit = (serves && customer) || own.id;
  const meter = useApi("GET /v1/meters", { query: { unit, day } });
  const isGrid = useHasRole("grid");
  return (
    <Screen
      actions={
        <>
          {serves && (
            <Input.Search
              aria-label={t.customer}
              placeholder={t.customer}
              allowClear
              defaultValue={customer}
              style={{ width: 220 }}
              onSearch={(text) => setCustomer(text.trim())}
            />
          )}
          <DayInput aria-label={shared.day} value={day} onChange={setDay} />
          {isGrid && (
            <FormButton<Body<"POST /v1/meter-notices">>
              label={t.notice}
              title={`${t.notice} · ${unit}`}
              initial={{ first_day: day, last_day: day }}
              onSubmit={(notice) => api("POST /v1/meter-notices", { body: { ...notice, unit } })}
            >
              <Field name="finding" label={t.finding}>
                <Choice of={findings} />
              </Field>
              <div className="fields">
                <Field name="first_day" label={shared.first}>
                  <DayInput style={{ width: "100%" }} />
                </Field>
                <Field name="last_day" label={shared.last}>
                  <DayInput style={{ width: "100%" }} />
                </Field>
              </div>
              <TextField name="reason" label={common.reason} />
            </FormButton>
          )}
        </>
      }
    >
      <Loaded query={meter}>{(found) => <MeterDay meter={found} />}</Loaded>
    </Screen>
  );
}

function MeterDay({ meter: { unit, points, polarity_suspected } }: { meter: Schemas["MeterDay"] }) {
  const palette = usePalette();
  const [isNarrowed, setNarrowed] = useState(false);
  const count = (state: string) => points.filter((point) => stateOf(point) === state).length;
  const bars = (state: "measured" | "fitted", color: string) => ({
    type: "bar" as const,
    stack: "energy",
    name: t[state],
    color,
    data: points.map((point) => (stateOf(point) === state ? plotted(point.energy) : null)),
  });
  return (
    <>
      {polarity_suspected && <Alert type="warning" showIcon title={t.polarity} />}
      <Panel>
        <div className="stack">
          <Facts
            items={[
              [common.unit, unit],
              [
                shared.metered,
                <Figure
                  key="sum"
                  value={sum(points.map((point) => point.energy ?? "0"))}
                  places={3}
                />,
              ],
              [t.fittedPoints, count("fitted")],
              [shared.missing, count("missing")],
            ]}
          />
          {count("missing") < points.length && (
            <Chart
              label={meterKinds.energy}
              option={{
                legend: {},
                xAxis: {
                  type: "category",
                  data: points.map(({ point }) => pointHours(point).slice(0, 5)),
                },
                yAxis: { type: "value", name: common.mwh },
                series: [bars("measured", palette.accent), bars("fitted", palette.warning)],
              }}
            />
          )}
        </div>
      </Panel>
      <Panel
        title={t.points}
        flush
        actions={
          <Checkbox checked={isNarrowed} onChange={() => setNarrowed(!isNarrowed)}>
            {t.only}
          </Checkbox>
        }
      >
        <DataTable
          rows={points.filter((point) => !isNarrowed || stateOf(point) !== "measured")}
          rowKey={({ point }) => point}
          empty={t.allMeasured}
          pagination={{ pageSize: 24, hideOnSinglePage: true, showSizeChanger: false }}
          columns={[
            column(common.point, ({ point }) => (
              <span className="figure">
                {point} · {pointHours(point)}
              </span>
            )),
            figureColumn(common.quantity, (point) => point.energy, 3),
            points.some((point) => sign(point.reverse_energy ?? "0")) &&
              figureColumn(meterKinds.reverse_energy, (point) => point.reverse_energy, 3),
            column(t.origin, (point) => (
              <>
                {stateOf(point) !== "measured" && (
                  <Tag color={point.energy ? "gold" : "magenta"}>{t[stateOf(point)]}</Tag>
                )}{" "}
                {wordFor(rules, point.rule)}
              </>
            )),
            column(
              shared.rule,
              ({ article }) => article && <span className="muted">{cite(article)}</span>,
            ),
          ]}
        />
      </Panel>
    </>
  );
}
