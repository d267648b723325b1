import { Steps } from "antd";
import { useState } from "react";
import { useParams } from "react-router";
import { api } from "../api/client";
import { useApi } from "../api/queries";
import type { Schemas } from "../api/routes";
import { Figure } from "../parts/figures";
import { ActionButton, FormButton } from "../parts/forms";
import { Status } from "../parts/labels";
import { Facts, Panel, Screen } from "../parts/layout";
import { Loaded, Nothing } from "../parts/states";
import { column, DataTable, figureColumn } from "../parts/tables";
import { exitGrounds, Parameters } from "../trading/particulars";
import { formatTime } from "../values/time";
import { words } from "../words/language";
import { applicationStatuses, common } from "../words/terms";
import { Objections } from "./objections";
import { MemberLink, ReasonButton, useIsOperator } from "./parts";
import { applicationKinds, registry } from "./terms";
import { Obligations, unitColumns } from "./unitTables";

type Filed = Schemas["Application"];

const t = words({
  applied: ["Applied", "申请时间"],
  approve: ["Approve", "审核通过"],
  approving: [
    "Approve it once you have checked the company against the state's register. Any public notice starts now.",
    "请先核对企业登记信息。审核通过后，需要公示的申请即开始公示。",
  ],
  effect: ["Give effect", "确认生效"],
  effecting: [
    "It takes effect now, if the notice has run and every objection is answered.",
    "公示期满且异议均已答复的，申请立即生效。",
  ],
  changes: ["Changes to units", "交易单元变更"],
  parameters: ["Operating parameters", "运行参数"],
  refitted: ["Refitted", "技术改造"],
  completes: ["Completes the registration", "补齐注册材料"],
  contact: ["Contact", "联系信息"],
  show: ["Show", "查看"],
  personal: [
    "Personal details are kept beside the log, and shown only on request.",
    "个人信息不写入日志，仅在需要时查看。",
  ],
  erased: ["There are none, or they were erased.", "未提供或已删除。"],
});

const contacts = words({
  legal_representative: ["Legal representative", "法定代表人"],
  identity_number: ["Identity number", "证件号码"],
  contact_person: ["Contact person", "联系人"],
  phone: ["Phone", "电话"],
  email: ["Email", "电子邮箱"],
  address: ["Address", "地址"],
  bank_account: ["Bank account", "银行账户"],
});

const STEPS: Filed["status"][] = ["applied", "committed", "on_notice", "effective"];

export default function Application() {
  const path = { application_id: useParams().id ?? "" };
  const query = useApi("GET /v1/applications/{application_id}", { path });
  return <Loaded query={query}>{(filed) => <Shown filed={filed} />}</Loaded>;
}

function Shown({ filed }: { filed: Filed }) {
  const { registration, change, exit, status } = filed;
  const isOperator = useIsOperator();
  const step = STEPS.indexOf(status);
  const isPending = step >= 0 && status !== "effective";
  const form = registration ?? change;
  const units = registration?.units ?? change?.new_units ?? [];
  return (
    <Screen
      title={`${applicationKinds[filed.kind]} · ${filed.member}`}
      actions={isOperator && isPending && <NextSteps {...filed} />}
    >
      <Panel>
        <div className="stack" style={{ gap: 20 }}>
          {step >= 0 && (
            <Steps
              size="small"
              current={step}
              status={isPending ? "process" : "finish"}
              items={STEPS.map((each) => ({ title: applicationStatuses[each] }))}
            />
          )}
          <Facts
            items={[
              [registry.id, filed.application_id],
              [common.status, <Status key="status" of={applicationStatuses} value={status} />],
              [
                common.member,
                registration && status !== "effective" ? (
                  filed.member
                ) : (
                  <MemberLink key="id" id={filed.member} />
                ),
              ],
              !!form?.company && [registry.company, form.company.name],
              !!form?.company && [registry.creditCode, form.company.credit_code],
              !!form?.assets && [registry.assets, <Figure key="assets" value={form.assets} />],
              !!registration?.group && [registry.group, registration.group],
              !!registration?.missing?.length && [
                registry.missing,
                registration.missing.join(", "),
              ],
              !!change?.completes && [t.completes, common.yes],
              exit && [registry.grounds, `${exitGrounds[exit.grounds]} · ${exit.reason}`],
              [t.applied, formatTime(filed.applied_at, "minute")],
              !!filed.notice_until && [
                registry.noticeUntil,
                formatTime(filed.notice_until, "minute"),
              ],
              !!filed.reason && [common.reason, filed.reason],
            ]}
          />
        </div>
      </Panel>
      {units.length > 0 && (
        <Panel title={registry.units} flush>
          <DataTable rows={units} columns={unitColumns()} />
        </Panel>
      )}
      {!!change?.units?.length && (
        <Panel title={t.changes} flush>
          <DataTable
            rows={change.units}
            columns={[
              column(common.unit, (each) => each.unit),
              column(registry.firstDay, (each) => each.first_day),
              figureColumn(registry.capacity, (each) => each.capacity_mw, 0),
              figureColumn(registry.voltage, (each) => each.voltage_kv, 0),
              column(t.refitted, (each) => (each.retrofit ? common.yes : common.no)),
              column(
                t.parameters,
                (each) => each.parameters && <Parameters of={each.parameters} />,
              ),
            ]}
          />
        </Panel>
      )}
      {exit && isOperator && isPending && <Obligations id={filed.member} />}
      {filed.notice_until && <Objections {...filed} />}
      {isOperator && filed.personal && <Contact application_id={filed.application_id} />}
    </Screen>
  );
}

function NextSteps({ application_id, status, member }: Filed) {
  const path = { application_id };
  const review = (body: { approved: boolean; reason?: string }) =>
    api("POST /v1/applications/{application_id}/review", { path, body });
  const effect = () => api("POST /v1/applications/{application_id}/effect", { path });
  return (
    <>
      {status === "committed" && (
        <FormButton
          label={t.approve}
          submit={t.approve}
          button={{ type: "primary" }}
          onSubmit={() => review({ approved: true })}
        >
          <p>{t.approving}</p>
        </FormButton>
      )}
      {status === "on_notice" && (
        <FormButton
          label={t.effect}
          submit={t.effect}
          button={{ type: "primary" }}
          onSubmit={effect}
        >
          <p>{t.effecting}</p>
        </FormButton>
      )}
      <ReasonButton
        danger
        label={registry.reject}
        subject={member}
        send={({ reason }) => review({ approved: false, reason })}
      />
    </>
  );
}

function Contact(path: { application_id: string }) {
  // Not a cached read: it needs a fresh second factor, and should not be read again unasked.
  const [contact, setContact] = useState<Schemas["Contact"] | null>();
  const read = () =>
    api("GET /v1/applications/{application_id}/contact", { path }).then(setContact);
  const names = Object.keys(contacts) as (keyof typeof contacts)[];
  return (
    <Panel
      title={t.contact}
      actions={
        contact === undefined && (
          <ActionButton size="small" action={read}>
            {t.show}
          </ActionButton>
        )
      }
    >
      {contact ? (
        <Facts items={names.map((name) => [contacts[name], contact[name]])} />
      ) : (
        <Nothing>{contact === null ? t.erased : t.personal}</Nothing>
      )}
    </Panel>
  );
}
