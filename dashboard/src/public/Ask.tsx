import { api } from "../api/client";
import { TextField } from "../parts/fields";
import { FormButton } from "../parts/forms";
import { words } from "../words/language";

const t = words({
  ask: ["Ask", "问询"],
  question: ["Question", "问题"],
  sent: ["The query is sent.", "问询已提交。"],
});

/** A query to whoever published a notice or a report. */
export function Ask({
  about,
  title,
}: {
  about: { notice: string } | { report: string };
  title: string;
}) {
  return (
    <FormButton<{ question: string }>
      label={t.ask}
      button={{ size: "small" }}
      done={t.sent}
      onSubmit={({ question }) => api("POST /v1/queries", { body: { ...about, question } })}
    >
      <p className="prose">{title}</p>
      <TextField name="question" label={t.question} />
    </FormButton>
  );
}
