import { Alert, Steps } from "antd";
import { useEffect } from "react";
import { api } from "../api/client";
import { useAll } from "../api/queries";
import type { Schemas } from "../api/routes";
import { Time } from "../parts/figures";
import { FormButton } from "../parts/forms";
import { Facts, Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { column, DataTable, figureColumn } from "../parts/tables";
import { registration } from "../public/words";
import { resume } from "../shell/identity";
import { words } from "../words/language";
import { applicationStatuses, common, unitKinds } from "../words/terms";

const t = words({
  commit: ["Commit", "签署承诺"],
  commitment: [
    "The company affirms that this application is true and complete, and undertakes to keep the market's rules.",
    "本企业承诺所填信息真实、完整，并遵守市场规则。",
  ],
  commitNext: [
    "The operator reviews it once you commit, which you must do within 30 days.",
    "请在 30 天内签署承诺，之后交易机构将进行审查。",
  ],
  withdraw: ["Withdraw", "撤回申请"],
  withdrawal: [
    "This ends the application and its key. You may apply again.",
    "撤回后本申请及其密钥即告终止，可重新申请。",
  ],
  applied: ["Applied", "申请时间"],
  grounds: ["Objection", "异议"],
  answer: ["Answer", "答复"],
});

const STEPS = ["applied", "committed", "on_notice", "effective"] as const;

export default function Application() {
  const applications = useAll("GET /v1/applications", {}, { every: 30_000 });
  const hasJoined = applications.data?.some((each) => each.status === "effective");
  // The key is now an admin's, with other pages.
  useEffect(() => {
    if (hasJoined)
      resume().then(
        () => location.replace("#/"),
        () => {},
      );
  }, [hasJoined]);
  return (
    <Screen>
      <Loaded query={applications}>
        {(all) => all.map((each) => <Progress key={each.application_id} application={each} />)}
      </Loaded>
    </Screen>
  );
}

function Progress({ application }: { application: Schemas["Application"] }) {
  const { application_id, status, objections = [], registration: form } = application;
  const path = { application_id };
  const step = (STEPS as readonly string[]).indexOf(status);
  const actions = step >= 0 && (
    <>
      {status === "applied" && (
        <FormButton
          label={t.commit}
          submit={t.commit}
          button={{ type: "primary" }}
          onSubmit={() => api("POST /v1/applications/{application_id}/commit", { path })}
        >
          <p>{t.commitment}</p>
        </FormButton>
      )}
      <FormButton
        label={t.withdraw}
        submit={t.withdraw}
        button={{ danger: true }}
        onSubmit={() => api("POST /v1/applications/{application_id}/withdraw", { path })}
      >
        <p>{t.withdrawal}</p>
      </FormButton>
    </>
  );
  return (
    <Panel title={form?.company.name ?? application.member} actions={actions}>
      <div className="stack">
        {step >= 0 ? (
          <Steps
            size="small"
            current={step}
            items={STEPS.map((each) => ({ title: applicationStatuses[each] }))}
          />
        ) : (
          <Alert
            type="warning"
            showIcon
            title={applicationStatuses[status]}
            description={application.reason}
          />
        )}
        {status === "applied" && <Alert type="info" showIcon title={t.commitNext} />}
        <Facts
          items={[
            [registration.member, application.member],
            [registration.creditCode, form?.company.credit_code],
            [t.applied, <Time key="at" at={application.applied_at} to="minute" />],
            [
              registration.noticeUntil,
              <Time key="until" at={application.notice_until} to="minute" />,
            ],
          ]}
        />
        <DataTable
          rows={form?.units ?? []}
          columns={[
            column(common.unit, (unit) => unit.id),
            column(common.name, (unit) => unit.name),
            column(common.kind, (unit) => unitKinds[unit.kind]),
            figureColumn(registration.capacity, (unit) => unit.capacity_mw, 0),
          ]}
        />
        {objections.length > 0 && (
          <DataTable
            rows={objections}
            scroll={undefined}
            columns={[
              column(t.grounds, (each) => each.grounds, { className: "prose" }),
              column(t.answer, (each) => each.answer, { className: "prose" }),
            ]}
          />
        )}
      </div>
    </Panel>
  );
}
