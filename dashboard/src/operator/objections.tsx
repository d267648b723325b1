import { api } from "../api/client";
import type { Schemas } from "../api/routes";
import { TextField } from "../parts/fields";
import { FormButton } from "../parts/forms";
import { Prose } from "../parts/labels";
import { Panel } from "../parts/layout";
import { column, DataTable } from "../parts/tables";
import { words } from "../words/language";
import { SMALL, useIsOperator } from "./parts";
import { registry } from "./terms";

const t = words({
  from: ["From", "提出账号"],
  none: ["Nobody has objected.", "无人提出异议。"],
});

export function ObjectButton(path: { application_id: string }) {
  return (
    <FormButton<Schemas["ObjectingInput"]>
      label={registry.object}
      button={SMALL}
      onSubmit={(body) => api("POST /v1/applications/{application_id}/objections", { path, body })}
    >
      <TextField name="grounds" label={registry.grounds} />
    </FormButton>
  );
}

export function Objections({ application_id, status, objections = [] }: Schemas["Application"]) {
  const mayAct = useIsOperator() && status === "on_notice";
  const path = { application_id };
  const send = (number: number, answer: string) =>
    api("POST /v1/applications/{application_id}/answers", { path, body: { number, answer } });
  return (
    <Panel title={registry.objections} actions={mayAct && <ObjectButton {...path} />} flush>
      <DataTable
        rows={objections.map((protest, place) => ({ ...protest, number: place + 1 }))}
        empty={t.none}
        columns={[
          column(t.from, (protest) => protest.key_id),
          column(registry.grounds, (protest) => <Prose>{protest.grounds}</Prose>),
          column(registry.answer, ({ number, grounds, answer }) =>
            answer || !mayAct ? (
              <Prose>{answer}</Prose>
            ) : (
              <FormButton<{ answer: string }>
                label={registry.answer}
                button={SMALL}
                onSubmit={(given) => send(number, given.answer)}
              >
                <p className="prose">{grounds}</p>
                <TextField name="answer" label={registry.answer} />
              </FormButton>
            ),
          ),
        ]}
      />
    </Panel>
  );
}
