import { download } from "../api/client";
import { useAll } from "../api/queries";
import type { Schemas } from "../api/routes";
import { ActionButton } from "../parts/forms";
import { MonthInput } from "../parts/inputs";
import { Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { useParam } from "../shell/address";
import { useToday } from "../shell/clock";
import { dayOf, daysBetween, formatTime, lastDayOf, monthOf, weekdayOf } from "../values/time";
import { wordFor, words } from "../words/language";
import { common, methods } from "../words/terms";
import "./series.css";
import { formatSpans, SeriesLink } from "./pieces";

const t = words({
  weekdays: ["Sun Mon Tue Wed Thu Fri Sat", "周日 周一 周二 周三 周四 周五 周六"],
  daily: ["Daily rolling", "日滚动"],
  save: ["Download as iCalendar", "下载 iCalendar"],
  delivers: ["for", "执行"],
});

function Event({ event, day }: { event: Schemas["CalendarEvent"]; day: string }) {
  const isDaily = event.series.startsWith("daily-");
  const clock = (at: string) => (dayOf(at) === day ? formatTime(at, "clock").slice(0, 5) : "…");
  const hours = `${clock(event.opens_at)}–${clock(event.closes_at)}`;
  const name = <SeriesLink id={event.series} name={event.name} />;
  const days = formatSpans(event.spans);
  return (
    <div className={isDaily ? "event" : "event announced"}>
      {isDaily ? t.daily : event.withdrawn ? <del>{name}</del> : name}{" "}
      <span className="figure">{hours !== "…–…" && hours}</span>
      <div className="muted">
        {!isDaily && `${wordFor(methods, event.method)} · `}
        {t.delivers} {isDaily ? days.replace(/\d{4}-/g, "") : days}
      </div>
    </div>
  );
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
                style={{ gridColumn: weekdayOf(day) || 7 }}
              >
                <time dateTime={day}>
                  <b>{day.slice(8)}</b>{" "}
                  <span className="muted">{t.weekdays.split(" ")[weekdayOf(day)]}</span>
                </time>
                {all
                  .filter((event) => dayOf(event.opens_at) <= day && day <= dayOf(event.closes_at))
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
