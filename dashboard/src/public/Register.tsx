import { api } from "../api/client";
import { TextField } from "../parts/fields";
import { FormButton } from "../parts/forms";
import { Panel, Screen } from "../parts/layout";
import { column, figureColumn, PagedTable, timeColumn } from "../parts/tables";
import { useHasRole } from "../shell/identity";
import { words } from "../words/language";
import { common, standings, unitKinds } from "../words/terms";
import { registration } from "./words";

const t = words({
  notices: ["On public notice", "公示中的申请"],
  noNotices: ["No application is on public notice.", "目前没有公示中的申请。"],
  members: ["Members", "经营主体"],
  application: ["Application", "申请事项"],
  registration: ["Registration", "注册"],
  change: ["Change", "变更"],
  exit: ["Exit", "注销"],
  forced_exit: ["Forced exit", "强制注销"],
  objections: ["Objections", "异议数"],
  object: ["Object", "提出异议"],
  grounds: ["Grounds", "异议理由"],
  barred: ["Barred until", "禁入截止"],
});

const kindsOf = (kinds: (keyof typeof unitKinds)[]) =>
  [...new Set(kinds)].map((kind) => unitKinds[kind]).join(" · ") || null;

export default function Register() {
  const mayObject = useHasRole("trader", "operator", "dispatcher", "grid");
  return (
    <Screen>
      <Panel title={t.notices} flush>
        <PagedTable
          route="GET /v1/registration-notices"
          input={{ query: { status: "on_notice" } }}
          empty={t.noNotices}
          rowKey={(notice) => notice.application_id}
          columns={[
            column(registration.company, (notice) => notice.company.name),
            column(registration.creditCode, (notice) => notice.company.credit_code),
            column(t.application, (notice) => t[notice.kind]),
            column(common.kind, (notice) => kindsOf(Object.values(notice.new_units))),
            timeColumn(registration.noticeUntil, (notice) => notice.notice_until, "minute"),
            figureColumn(t.objections, (notice) => `${notice.objections}`),
            mayObject &&
              column(common.actions, ({ application_id }) => (
                <FormButton<{ grounds: string }>
                  label={t.object}
                  button={{ size: "small" }}
                  onSubmit={(body) =>
                    api("POST /v1/applications/{application_id}/objections", {
                      path: { application_id },
                      body,
                    })
                  }
                >
                  <TextField name="grounds" label={t.grounds} />
                </FormButton>
              )),
          ]}
        />
      </Panel>
      <Panel title={t.members} flush>
        <PagedTable
          route="GET /v1/register"
          input={{}}
          rowKey={(member) => member.id}
          columns={[
            column(registration.company, (member) => member.company.name),
            column(registration.member, (member) => member.id),
            column(registration.creditCode, (member) => member.company.credit_code),
            column(common.kind, (member) => kindsOf(member.kinds)),
            column(common.status, (member) => standings[member.status]),
            column(t.barred, (member) => member.barred_until),
          ]}
        />
      </Panel>
    </Screen>
  );
}
