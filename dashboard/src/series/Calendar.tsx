import { download } from "../api/client";
import { useAll } from "../api/queries";
import type { Schemas } from "../api/routes";
import { ActionButton } from "../parts/forms";
import { MonthInput } from "../parts/inputs";
import { Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { useParam } from "../shell/address";
import { useToday } from "../shell/clock";
import {
  dayOf,
  daysBetween,
  formatTime,
  lastDayOf,
  millisOf,
  monthOf,
  weekdayOf,
} from "../values/time";
import { wordFor, words } from "../words/language";
import { common, methods } from "../words/terms";
import "./series.css";
import { formatSpans, SeriesLink } from "./pieces";

const t = words({
  weekdays: ["Sun Mon Tue Wed Thu Fri Sat", "周日 周一 周二 周三 周四 周五 周六"],
  daily: ["Daily rolling", "日滚动"],
  save: ["Download as iCalendar", "下载 iCalendar"],
  opens: ["opens", "开始"],
  closes: ["closes", "截止"],
  delivers: ["for", "执行"],
});

const YEAR_OF_A_DAY = /\d{4}-(?=\d\d-)/g;

/** What closes at midnight ends with the day before. */
const lastDayOpen = (event: Schemas["CalendarEvent"]) => dayOf(millisOf(event.closes_at) - 1);

function hoursOn(day: string, event: Schemas["CalendarEvent"]): string {
  const clock = (at: string) => formatTime(at, "clock").slice(0, 5);
  const opens = dayOf(event.opens_at) === day && clock(event.opens_at);
  const closes = lastDayOpen(event) === day && clock(event.closes_at).replace("00:00", "24:00");
  if (opens && closes) return `${opens}–${closes}`;
  return opens ? `${t.opens} ${opens}` : closes ? `${t.closes} ${closes}` : "";
}

function Event({ event, day }: { event: Schemas["CalendarEvent"]; day: string }) {
  const isDaily = event.series.startsWith("daily-");
  const name = <SeriesLink id={event.series} name={event.name} />;
  const days = formatSpans(event.spans);
  return (
    <div className={isDaily ? "event" : "event announced"}>
      {isDaily ? t.daily : event.withdrawn ? <del>{name}</del> : name}{" "}
      <span className="figure">{hoursOn(day, event)}</span>
      {!isDaily && <div className="muted">{wordFor(methods, event.method)}</div>}
      <div className="muted">
        {t.delivers} {isDaily ? days.replace(YEAR_OF_A_DAY, "") : days}
      </div>
    </div>
  );
}

// On a phone the month is one long column, and most of it may be past.
function bringIntoView(today: HTMLElement | null) {
  if (matchMedia("(max-width: 800px)").matches) today?.scrollIntoView({ block: "center" });
}

export default function Calendar() {
  const today = useToday();
  const [month, setMonth] = useParam("month", monthOf(today));
  const query = { month };
  const events = useAll("GET /v1/calendar", { query }, { live: ["series"] });
  return (
    <Screen
      actions={
        <>
          <MonthInput aria-label={common.month} value={month} onChange={setMonth} />
          <ActionButton action={() => download("GET /v1/calendar.ics", { query })}>
            {t.save}
          </ActionButton>
        </>
      }
    >
      <Loaded query={events}>
        {(all) => (
          <ol className="trading-month">
            {daysBetween(`${month}-01`, lastDayOf(month)).map((day) => (
              <li
                key={day}
                aria-current={day === today && "date"}
                ref={day === today ? bringIntoView : undefined}
                style={{ gridColumn: weekdayOf(day) || 7 }}
              >
                <time dateTime={day}>
                  <b>{day.slice(8)}</b>{" "}
                  <span className="muted">{t.weekdays.split(" ")[weekdayOf(day)]}</span>
                </time>
                {all
                  .filter((event) => dayOf(event.opens_at) <= day && day <= lastDayOpen(event))
                  .map((event) => (
                    <Event key={event.series} event={event} day={day} />
                  ))}
              </li>
            ))}
          </ol>
        )}
      </Loaded>
    </Screen>
  );
}
