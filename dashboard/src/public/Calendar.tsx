import { Button, Tag } from "antd";
import { urlOf } from "../api/client";
import { useAll } from "../api/queries";
import type { Schemas } from "../api/routes";
import { MonthInput } from "../parts/inputs";
import { Columns, Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { type Column, column, DataTable, timeColumn } from "../parts/tables";
import { useParam } from "../shell/address";
import { useToday } from "../shell/clock";
import { formatProduct } from "../values/product";
import { monthOf, weekdayOf } from "../values/time";
import { wordFor, words } from "../words/language";
import { common, methods } from "../words/terms";
import { turnover } from "./words";

const t = words({
  days: ["Trading days", "交易日"],
  noSeries: ["No series is announced for this month.", "本月暂无已公告的交易序列。"],
  week: ["Mon Tue Wed Thu Fri Sat Sun", "一 二 三 四 五 六 日"],
  trading: ["Open", "开市"],
  closed: ["Closed", "休市"],
  guessed: ["This year's holidays are not published yet.", "该年度的节假日安排尚未公布。"],
  subscribe: ["Add to my calendar", "导入日历"],
  opens: ["Opens", "开始"],
  closes: ["Closes", "截止"],
  delivery: ["Delivery", "执行期"],
  daily: ["Daily sessions", "日滚动交易"],
  withdrawn: ["Withdrawn", "已取消"],
});

type Event = Schemas["CalendarEvent"];

const isDaily = (event: Event) => event.series.startsWith("daily-");

const whenColumns = (): Column<Event>[] => [
  timeColumn(t.opens, (event) => event.opens_at, "minute"),
  timeColumn(t.closes, (event) => event.closes_at, "minute"),
  column(t.delivery, ({ spans }) =>
    spans.length > 2
      ? `${spans[0]} … ${spans.at(-1)}`
      : spans.map((span) => formatProduct(span)).join(", "),
  ),
];

export default function Calendar() {
  const today = useToday();
  const [month, setMonth] = useParam("month", monthOf(today));
  const events = useAll("GET /v1/calendar", { query: { month } });
  const year = useAll("GET /v1/calendar/days", { query: { year: Number(month.slice(0, 4)) } });
  const actions = (
    <>
      <MonthInput aria-label={common.month} value={month} onChange={setMonth} />
      <Button href={urlOf("GET /v1/calendar.ics", { query: { month } })} download={`${month}.ics`}>
        {t.subscribe}
      </Button>
    </>
  );
  return (
    <Screen actions={actions}>
      <Columns shares={[1, 2.4]}>
        <Panel title={t.days}>
          <Loaded query={year}>
            {(all) => (
              <div className="stack">
                <div className="month">
                  {t.week.split(" ").map((name) => (
                    <span key={name} className="muted">
                      {name}
                    </span>
                  ))}
                  {all
                    .filter(({ day }) => monthOf(day) === month)
                    .map(({ day, trading }) => (
                      <time
                        key={day}
                        dateTime={day}
                        className={trading ? "trading" : "muted"}
                        aria-current={day === today && "date"}
                        style={{ gridColumn: weekdayOf(day) || 7 }}
                      >
                        {Number(day.slice(8))}
                        <small>{trading ? t.trading : t.closed}</small>
                      </time>
                    ))}
                </div>
                {all.some((day) => !day.published) && <span className="warning">{t.guessed}</span>}
              </div>
            )}
          </Loaded>
        </Panel>
        <Loaded query={events}>
          {(all) => (
            <div className="stack">
              <Panel title={common.series} flush>
                <DataTable
                  rows={all.filter((event) => !isDaily(event))}
                  empty={t.noSeries}
                  columns={[
                    column(common.name, ({ name, withdrawn }) => (
                      <>
                        {name} {withdrawn && <Tag>{t.withdrawn}</Tag>}
                      </>
                    )),
                    column(turnover.method, (event) => wordFor(methods, event.method)),
                    ...whenColumns(),
                  ]}
                />
              </Panel>
              <Panel title={t.daily} flush>
                <DataTable className="folding" rows={all.filter(isDaily)} columns={whenColumns()} />
              </Panel>
            </div>
          )}
        </Loaded>
      </Columns>
    </Screen>
  );
}
