import { api } from "../api/client";
import type { Schemas } from "../api/routes";
import { Field, FormButton } from "../parts/forms";
import { MonthInput } from "../parts/inputs";
import { Prose } from "../parts/labels";
import { Panel, Screen } from "../parts/layout";
import { column, figureColumn, PagedTable, timeColumn } from "../parts/tables";
import { useParam } from "../shell/address";
import { useHasRole } from "../shell/identity";
import { abs, format, sign } from "../values/decimal";
import { words } from "../words/language";
import { common, standings } from "../words/terms";
import { Guarantees, Standing, terms, Warnings } from "./guarantees";
import { MemberLink, MemberSelect, SMALL } from "./parts";

const t = words({
  noWarnings: ["There has been no warning.", "暂无信用预警。"],
  calls: ["Calls on guarantees", "凭证执行记录"],
  noCalls: ["No guarantee has been called on.", "暂无执行记录。"],
  bills: ["Open bills of all members", "全部未结清账单"],
  noBills: ["No bill is open.", "没有未结清的账单。"],
  pays: ["The unit pays", "单元应付"],
  receives: ["The unit receives", "单元应收"],
  paid: ["Record as paid", "登记已结清"],
  allPaid: ["Record a whole month as paid", "登记整月已结清"],
  paying: [
    "The exchange moves no money. This records that it was paid, and cannot be undone.",
    "交易平台不经手资金。此操作仅登记款项已结清，不可撤销。",
  ],
});

const wayOf = ({ total }: Schemas["Bill"]) => (sign(total) < 0 ? t.pays : t.receives);

const pay = (month: string, units: string[] | null) =>
  api("POST /v1/settlements/{month}/payments", { path: { month }, body: { units } });

export default function Credit() {
  const [member, setMember] = useParam("member");
  const input = { query: { member } };
  return (
    <Screen
      actions={
        <MemberSelect allowClear aria-label={common.member} value={member} onChange={setMember} />
      }
    >
      {member && <Standing id={member} />}
      <Guarantees member={member} />
      <Panel title={terms.warnings} flush>
        <PagedTable
          route="GET /v1/credit-warnings"
          input={input}
          pageSize={10}
          empty={t.noWarnings}
          columns={[
            timeColumn(common.time, (warned) => warned.at, "minute"),
            column(common.member, (warned) => <MemberLink id={warned.member} />),
            column(terms.warnings, (warned) => <Warnings given={warned.warnings} />),
            figureColumn(terms.required, (warned) => warned.required),
            figureColumn(terms.cover, (warned) => warned.cover),
            timeColumn(terms.topUp, (warned) => warned.top_up_by, "day"),
          ]}
        />
      </Panel>
      <Panel title={t.calls} flush>
        <PagedTable
          route="GET /v1/guarantee-calls"
          input={input}
          pageSize={10}
          empty={t.noCalls}
          columns={[
            timeColumn(common.time, (call) => call.at, "minute"),
            column(common.member, (call) => <MemberLink id={call.member} />),
            column(terms.guarantee, (call) => call.guarantee_id),
            figureColumn(common.amount, (call) => call.amount),
            column(common.reason, (call) => <Prose>{call.reason}</Prose>),
          ]}
        />
      </Panel>
      <Bills />
    </Screen>
  );
}

function Bills() {
  const mayAct = useHasRole("operator", "grid");
  const whole = mayAct && (
    <FormButton<{ month: string }>
      label={t.allPaid}
      button={SMALL}
      onSubmit={({ month }) => pay(month, null)}
    >
      <p>{t.paying}</p>
      <Field name="month" label={common.month}>
        <MonthInput />
      </Field>
    </FormButton>
  );
  const one = ({ month, unit, total }: Schemas["Bill"]) => (
    <FormButton label={t.paid} submit={t.paid} button={SMALL} onSubmit={() => pay(month, [unit])}>
      <p>
        <b>
          {unit} · {month} · {wayOf({ month, unit, total })} ¥{format(abs(total))}
        </b>
      </p>
      <p>{t.paying}</p>
    </FormButton>
  );
  return (
    <Panel title={t.bills} actions={whole} flush>
      <PagedTable
        route="GET /v1/bills"
        input={{}}
        pageSize={20}
        rowKey={(bill) => `${bill.month} ${bill.unit}`}
        empty={t.noBills}
        columns={[
          column(common.month, (bill) => bill.month),
          column(common.unit, ({ unit, exited }) =>
            exited ? `${unit} · ${standings.exited}` : unit,
          ),
          column(common.side, wayOf),
          figureColumn(common.amount, (bill) => abs(bill.total)),
          mayAct && column(common.actions, one),
        ]}
      />
    </Panel>
  );
}
