import { api } from "../api/client";
import type { Body } from "../api/routes";
import { TextField } from "../parts/fields";
import { FormButton } from "../parts/forms";
import { Prose } from "../parts/labels";
import { Panel, Screen } from "../parts/layout";
import { column, PagedTable, timeColumn } from "../parts/tables";
import { useHasRole } from "../shell/identity";
import { useChosenUnit } from "../shell/market";
import { words } from "../words/language";
import { common } from "../words/terms";
import { type Series, SeriesLink, UnitField } from "./pieces";

const t = words({
  objections: ["Objections", "结果异议"],
  object: ["Object", "提出异议"],
  grounds: ["Grounds", "异议理由"],
  answer: ["Answer", "答复"],
  due: ["Answer due", "答复期限"],
  awaited: ["Awaited", "待答复"],
  none: [
    "No objections. One is raised on the page of a published series.",
    "暂无异议。可在已发布结果的序列页面提出。",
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

export function Objections({ series }: { series?: Series }) {
  const [isTrader, answers, unit] = [
    useHasRole("trader"),
    useHasRole("operator", "dispatcher"),
    useChosenUnit(),
  ];
  const object = isTrader && series?.stage === "published" && (
    <FormButton<Body<"POST /v1/series/{series}/objections">>
      label={t.object}
      initial={{ unit: unit?.id }}
      onSubmit={(body) =>
        api("POST /v1/series/{series}/objections", { path: { series: series.id }, body })
      }
    >
      <UnitField />
      <TextField name="grounds" label={t.grounds} />
    </FormButton>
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
          !series && column(common.series, (each) => <SeriesLink id={each.series} />),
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
