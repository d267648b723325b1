/** What the register holds of a member, and its applications to change that or to leave. */

import { Alert } from "antd";
import { api } from "../api/client";
import { useAll, useApi } from "../api/queries";
import type { Schemas } from "../api/routes";
import { ActionButton, FormButton } from "../parts/forms";
import { Facts, Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { column, DataTable, figureColumn, timeColumn } from "../parts/tables";
import { useUnit, useUnits } from "../shell/market";
import { words } from "../words/language";
import { applicationStatuses, common, standings, technologies, unitKinds } from "../words/terms";
import { AddUnit, ApplyToLeave, ChangeCompany, ChangeContact, ChangeUnit } from "./changes";
import { Filed, Parameters, particulars } from "./particulars";
import { useIsAdmin } from "./rights";

const t = words({
  company: ["Company", "企业信息"],
  units: ["Units", "交易单元"],
  group: ["Group", "所属集团"],
  missing: [(items: string) => `Still to supply: ${items}`, (items: string) => `待补充：${items}`],
  by: [(day: string) => `By ${day}.`, (day: string) => `截止日期：${day}。`],
  notAdmin: ["Only your company's admin can apply for a change.", "仅本企业管理员可申请变更。"],
  parameters: [
    (unit: string) => `Operating parameters of ${unit}`,
    (unit: string) => `${unit} 的运行参数`,
  ],
  applications: ["Applications", "申请记录"],
  uncommitted: ["Awaiting your commitment", "待提交承诺"],
  commit: ["Commit", "提交承诺"],
  promise: [
    "We answer for the truth of what this application says.",
    "我方承诺本申请所填内容真实、准确、完整。",
  ],
  withdraw: ["Withdraw", "撤回"],
  until: [(day: string) => `Notice until ${day}`, (day: string) => `公示至 ${day}`],
  objection: ["Objection", "异议"],
  obligations: ["What stands in the way of leaving", "注销前须了结的事项"],
  noObligations: ["Nothing.", "无。"],
  reference: ["Reference", "月份或编号"],
});

const kinds = words({
  registration: ["Registration", "注册"],
  change: ["Change", "变更"],
  exit: ["Exit", "注销"],
  forced_exit: ["Forced exit", "强制注销"],
});

const obligations = words({
  position: ["Position", "未执行合同"],
  retail: ["Retail contract", "零售合同"],
  result: ["Unconfirmed result", "未确认的交易结果"],
  statement: ["Statement to come", "未出具的结算依据"],
  bill: ["Open bill", "未结清账单"],
  dispute: ["Open dispute", "未答复的争议"],
});

export default function Registration() {
  const [unit, isAdmin, units] = [useUnit(), useIsAdmin(), useUnits()];
  const path = { id: unit.member };
  const member = useApi("GET /v1/members/{id}", { path });
  const applications = useAll("GET /v1/applications", { query: { newest_first: true } });
  const parameters = useAll("GET /v1/units/{id}/parameters", { path: { id: unit.id } }).data;
  const owed = useAll("GET /v1/members/{id}/obligations", isAdmin ? { path } : null);
  return (
    <Screen actions={!isAdmin && <span className="muted">{t.notAdmin}</span>}>
      <Loaded query={member}>
        {(own) => (
          <Panel
            title={t.company}
            actions={
              isAdmin && (
                <>
                  <ChangeCompany member={own} />
                  <ChangeContact />
                </>
              )
            }
          >
            <div className="stack">
              {own.missing.length > 0 && (
                <Alert
                  type="warning"
                  showIcon
                  title={t.missing(own.missing.join(", "))}
                  description={own.complete_by && t.by(own.complete_by)}
                />
              )}
              <Facts
                items={[
                  [common.name, own.company.name],
                  [common.member, own.id],
                  [particulars.credit_code, own.company.credit_code],
                  [common.status, standings[own.status]],
                  [t.group, own.group],
                ]}
              />
            </div>
          </Panel>
        )}
      </Loaded>
      <Panel title={t.units} actions={isAdmin && <AddUnit />} flush>
        <DataTable
          rows={units}
          rowKey={(each) => each.id}
          columns={[
            column(common.unit, (each) => each.id),
            column(common.name, (each) => each.name),
            column(common.kind, (each) =>
              [unitKinds[each.kind], each.technology && technologies[each.technology]]
                .filter(Boolean)
                .join(" · "),
            ),
            figureColumn(particulars.capacity_mw, (each) => each.capacity_mw, 0),
            figureColumn(particulars.voltage_kv, (each) => each.voltage_kv, 0),
            column(common.status, (each) => standings[each.status]),
            isAdmin && column(common.actions, (each) => <ChangeUnit unit={each} />),
          ]}
        />
      </Panel>
      {parameters && parameters.length > 0 && (
        <Panel title={t.parameters(unit.name)} flush>
          <DataTable
            rows={parameters}
            columns={[
              column(particulars.first_day, (each) => each.first_day),
              column(common.details, (each) => <Parameters of={each.parameters} />),
            ]}
          />
        </Panel>
      )}
      <Panel title={t.applications} flush>
        <DataTable
          rows={applications}
          rowKey={(each) => each.application_id}
          columns={[
            timeColumn(common.time, (each) => each.applied_at, "minute"),
            column(common.kind, (each) => kinds[each.kind]),
            column(common.details, (each) => (
              <div className="prose" style={{ maxWidth: 420 }}>
                <Filed application={each} />
              </div>
            )),
            column(common.status, (each) => <Stage application={each} />),
            isAdmin && column(common.actions, (each) => <Steps application={each} />),
          ]}
        />
      </Panel>
      {isAdmin && (
        <Panel title={t.obligations} actions={<ApplyToLeave />} flush>
          <DataTable
            rows={owed}
            empty={t.noObligations}
            columns={[
              column(common.kind, (each) => obligations[each.kind]),
              column(common.unit, (each) => each.unit),
              column(t.reference, (each) => each.reference),
            ]}
          />
        </Panel>
      )}
    </Screen>
  );
}

type Props = { application: Schemas["Application"] };

function Stage({ application: { status, notice_until, reason, objections = [] } }: Props) {
  const notes = [
    status === "on_notice" && notice_until && t.until(notice_until),
    reason,
    ...objections.map(
      ({ grounds, answer }) => `${t.objection}: ${grounds}${answer ? ` → ${answer}` : ""}`,
    ),
  ];
  return (
    <div className="prose" style={{ maxWidth: 300 }}>
      {status === "applied" ? (
        <div className="warning">{t.uncommitted}</div>
      ) : (
        <div>{applicationStatuses[status]}</div>
      )}
      <span className="muted">{notes.filter(Boolean).join("\n")}</span>
    </div>
  );
}

function Steps({ application }: Props) {
  const { application_id, status, kind } = application;
  if (kind === "forced_exit" || !["applied", "committed", "on_notice"].includes(status))
    return null;
  const path = { application_id };
  return (
    <span className="row">
      {status === "applied" && (
        <FormButton
          label={t.commit}
          submit={t.commit}
          button={{ size: "small", type: "primary" }}
          onSubmit={() => api("POST /v1/applications/{application_id}/commit", { path })}
        >
          <Filed application={application} />
          <p>{t.promise}</p>
        </FormButton>
      )}
      <ActionButton
        size="small"
        action={() => api("POST /v1/applications/{application_id}/withdraw", { path })}
      >
        {t.withdraw}
      </ActionButton>
    </span>
  );
}
