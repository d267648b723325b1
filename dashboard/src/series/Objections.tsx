import { api } from "../api/client";
import type { Body } from "../api/routes";
import { TextField } from "../parts/fields";
import { Field, FormButton } from "../parts/forms";
import { DayInput } from "../parts/inputs";
import { Prose } from "../parts/labels";
import { Panel, Screen } from "../parts/layout";
import { column, PagedTable, timeColumn } from "../parts/tables";
import { useHasRole } from "../shell/identity";
import { useChosenUnit, useRulebook } from "../shell/market";
import { words } from "../words/language";
import { common } from "../words/terms";
import { type Series, SeriesLink, UnitField } from "./pieces";

const t = words({
  objections: ["Objections", "结果异议"],
  object: ["Object", "提出异议"],
  toSession: ["Object to a daily session", "对日滚动交易提出异议"],
  tradingDay: ["Trading day", "交易日"],
  grounds: ["Grounds", "异议理由"],
  answer: ["Answer", "答复"],
  due: ["Answer due", "答复期限"],
  awaited: ["Awaited", "待答复"],
  none: [
    "No objections. One to a series is raised on that series' page.",
    "暂无异议。对交易序列的异议请在该序列页面提出。",
  ],
  noneHere: ["No objections.", "暂无异议。"],
});

export default function AllObjections() {
  return (
    <Screen>
      <Objections />
    </Screen>
  );
}

/** To a series, or else to a daily session, which has no page of its own. */
function Objecting({ series }: { series?: Series }) {
  return (
    <FormButton<Body<"POST /v1/series/{series}/objections"> & { day?: string }>
      label={series ? t.object : t.toSession}
      initial={{ unit: useChosenUnit()?.id }}
      onSubmit={({ day, ...body }) =>
        api("POST /v1/series/{series}/objections", {
          path: { series: series?.id ?? `daily-${day}` },
          body,
        })
      }
    >
      <UnitField />
      {!series && (
        <Field name="day" label={t.tradingDay}>
          <DayInput />
        </Field>
      )}
      <TextField name="grounds" label={t.grounds} />
    </FormButton>
  );
}

export function Objections({ series }: { series?: Series }) {
  const [isTrader, answers] = [useHasRole("trader"), useHasRole("operator", "dispatcher")];
  // Where results are confirmed as they are published, some still take objections.
  const areFinal = useRulebook()?.series.central_results_final;
  const object = isTrader && (!series || series.stage === "published" || areFinal) && (
    <Objecting series={series} />
  );
  return (
    <Panel title={series && t.objections} flush actions={object}>
      <PagedTable
        route="GET /v1/objections"
        input={{ query: { series: series?.id } }}
        live={["series"]}
        empty={series ? t.noneHere : t.none}
        rowKey={(each) => each.objection_id}
        columns={[
          !series &&
            column(common.series, (each) =>
              each.series.startsWith("daily-") ? each.series : <SeriesLink id={each.series} />,
            ),
          column(common.unit, (each) => each.unit),
          column(t.grounds, (each) => <Prose>{each.grounds}</Prose>),
          timeColumn(t.due, (each) => each.answer_by, "minute"),
          column(t.answer, ({ objection_id, grounds, answer }) => {
            if (answer !== null || !answers) return <Prose>{answer ?? t.awaited}</Prose>;
            return (
              <FormButton<{ answer: string }>
                label={t.answer}
                button={{ size: "small", type: "primary" }}
                onSubmit={(body) =>
                  api("POST /v1/objections/{objection_id}/answer", { path: { objection_id }, body })
                }
              >
                <p className="prose">{grounds}</p>
                <TextField name="answer" label={t.answer} />
              </FormButton>
            );
          }),
        ]}
      />
    </Panel>
  );
}
