import { Link } from "react-router";
import { api } from "../api/client";
import { useAll } from "../api/queries";
import type { Body, Query, Schemas } from "../api/routes";
import { TextField } from "../parts/fields";
import { Field, FormButton } from "../parts/forms";
import { Choice, StatusFilter } from "../parts/inputs";
import { Prose, Status } from "../parts/labels";
import { Panel, Screen } from "../parts/layout";
import { column, DataTable } from "../parts/tables";
import { useParam } from "../shell/address";
import { useHasRole } from "../shell/identity";
import { words } from "../words/language";
import { common } from "../words/terms";
import { items, t as shared } from "./terms";

const t = words({
  dispute: ["Dispute", "提出异议"],
  none: ["No disputes.", "暂无结算异议。"],
  whole: ["The whole statement", "整份结算依据"],
  grounds: ["Grounds", "异议理由"],
  answer: ["Answer", "答复"],
  ruling: ["Ruling", "处理结论"],
  moves: [
    "Money moves when the inputs are mended: by a new draft, or by a correction.",
    "电费在数据更正后，通过重新生成草稿或追退补调整。",
  ],
});

const statuses = words({
  open: ["Awaits an answer", "待答复"],
  upheld: ["Upheld", "异议成立"],
  rejected: ["Rejected", "异议不成立"],
});

export default function Disputes() {
  const [status] = useParam("status");
  return (
    <Screen actions={<StatusFilter of={statuses} />}>
      <Panel flush>
        <DisputeTable status={status as keyof typeof statuses} />
      </Panel>
    </Screen>
  );
}

export function DisputeTable({ unit, ...query }: Query<"GET /v1/disputes"> & { unit?: string }) {
  const isOperator = useHasRole("operator");
  const all = useAll("GET /v1/disputes", { query: { ...query, newest_first: true } });
  return (
    <DataTable
      rows={all.data?.filter((each) => !unit || each.unit === unit) ?? all}
      empty={t.none}
      rowKey={(each) => each.dispute_id}
      columns={[
        !unit &&
          column(common.month, (each) => (
            <Link to={`/statements/${each.month}/${each.unit}?item=${each.item ?? ""}`}>
              {each.month}
            </Link>
          )),
        !unit && column(common.unit, (each) => each.unit),
        column(shared.item, ({ item }) => (item ? items[item] : t.whole)),
        column(t.grounds, (each) => <Prose>{each.grounds}</Prose>),
        column(common.status, (each) => <Status isCase of={statuses} value={each.status} />),
        column(t.answer, (each) =>
          isOperator && each.status === "open" ? (
            <Answer dispute={each} />
          ) : (
            <Prose>{each.answer}</Prose>
          ),
        ),
      ]}
    />
  );
}

function Answer({ dispute: { dispute_id, grounds } }: { dispute: Schemas["Dispute"] }) {
  return (
    <FormButton<{ ruling: string; answer: string }>
      label={t.answer}
      button={{ size: "small", type: "primary" }}
      onSubmit={({ ruling, answer }) =>
        api("POST /v1/disputes/{dispute_id}/answer", {
          path: { dispute_id },
          body: { upheld: ruling === "upheld", answer },
        })
      }
    >
      <p className="prose">{grounds}</p>
      <Field name="ruling" label={t.ruling} extra={t.moves}>
        <Choice of={{ upheld: statuses.upheld, rejected: statuses.rejected }} />
      </Field>
      <TextField name="answer" label={t.answer} />
    </FormButton>
  );
}

export function RaiseDispute({
  month,
  statement,
  item,
}: {
  month: string;
  statement: Schemas["Statement"];
  item?: string;
}) {
  const lines = Object.fromEntries(statement.lines.map((line) => [line.item, items[line.item]]));
  return (
    <FormButton<Body<"POST /v1/statements/{month}/disputes">>
      label={t.dispute}
      initial={{ item }}
      onSubmit={(terms) =>
        api("POST /v1/statements/{month}/disputes", {
          path: { month },
          body: { ...terms, unit: statement.unit },
        })
      }
    >
      <Field name="item" label={shared.item} optional>
        <Choice of={lines} allowClear placeholder={t.whole} />
      </Field>
      <TextField name="grounds" label={t.grounds} />
    </FormButton>
  );
}
