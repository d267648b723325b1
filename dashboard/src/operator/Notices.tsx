import { Form, Input, Select, Tag } from "antd";
import { api } from "../api/client";
import type { Query, Schemas } from "../api/routes";
import { TextField } from "../parts/fields";
import { Field, FormButton } from "../parts/forms";
import { Choice, Filter } from "../parts/inputs";
import { Prose, Status } from "../parts/labels";
import { Panel, Screen } from "../parts/layout";
import { column, PagedTable, timeColumn } from "../parts/tables";
import { Ask } from "../public/Ask";
import { useParam } from "../shell/address";
import type { Identity } from "../shell/identity";
import { useHasRole, useIdentity } from "../shell/identity";
import { words } from "../words/language";
import { categories, common, roles } from "../words/terms";
import { MemberSelect, SMALL, useIsOperator } from "./parts";
import { registry } from "./terms";

type Notice = Schemas["NoticeRecord"];
type Party = Schemas["Party"];
type Draft = Schemas["PublishNoticeInput"] & { members?: string[]; bodies?: Party["role"][] };

const t = words({
  publish: ["Publish a notice", "发布公告"],
  publishing: [
    "A notice stays in the log for good, so keep personal details out of it.",
    "公告将永久记入日志，请勿包含个人信息。",
  ],
  notices: ["Notices", "公告"],
  noNotices: ["No notice fits.", "没有符合条件的公告。"],
  title: ["Title", "标题"],
  text: ["Text", "正文"],
  category: ["Category", "类别"],
  audience: ["Readers", "披露范围"],
  bodies: ["Bodies", "机构"],
  covers: ["Cycle that it covers", "所属周期"],
  publisher: ["Publisher", "发布方"],
  correct: ["Correct", "更正"],
  corrected: ["Superseded", "已被更正"],
  corrects: ["Corrects", "更正自"],
  queries: ["Queries", "问询"],
  noQueries: ["No query fits.", "没有符合条件的问询。"],
  question: ["Question", "问题"],
  about: ["About", "问询对象"],
  asker: ["From", "问询方"],
  due: ["Answer by", "答复期限"],
});

const audiences = words({
  public: ["Anyone", "公众信息"],
  members: ["All members", "公开信息"],
  parties: ["Named parties", "特定信息"],
});

const statuses = words({
  open: ["Open", "待答复"],
  overdue: ["Overdue", "已逾期"],
  answered: ["Answered", "已答复"],
});

const nameOf = (party: Party) => (party.role ? roles[party.role] : party.member);

const isOwn = (party: Party, who: Identity | null) =>
  party.member ? party.member === who?.member : party.role === who?.role;

function publish({ members = [], bodies = [], ...notice }: Draft) {
  const parties = [...members.map((member) => ({ member })), ...bodies.map((role) => ({ role }))];
  return api("POST /v1/notices", { body: { ...notice, parties } });
}

export default function Notices() {
  const mayAct = useHasRole("trader", "operator", "dispatcher", "grid");
  const [category, setCategory] = useParam("category");
  const compose = mayAct && (
    <FormButton
      label={t.publish}
      button={{ type: "primary" }}
      width={640}
      initial={{ audience: "members" }}
      blame={{ parties: "members" }}
      onSubmit={publish}
    >
      <Composition />
    </FormButton>
  );
  return (
    <Screen actions={compose}>
      <Queries />
      <Panel
        title={t.notices}
        actions={
          <Filter label={t.category} of={categories} value={category} onChange={setCategory} />
        }
        flush
      >
        <PagedTable
          route="GET /v1/notices"
          input={{ query: { category, newest_first: true } as Query<"GET /v1/notices"> }}
          live={["market"]}
          pageSize={20}
          rowKey={(notice) => notice.notice_id}
          empty={t.noNotices}
          expandable={{
            expandedRowRender: (notice) => (
              <div className="prose" style={{ contain: "inline-size" }}>
                {notice.text}
                {notice.corrects && (
                  <p className="muted">
                    {t.corrects} {notice.corrects} · {notice.reason}
                  </p>
                )}
              </div>
            ),
          }}
          columns={[
            column(t.title, (notice) => (
              <Prose>
                {notice.title} {notice.corrected_by && <Tag>{t.corrected}</Tag>}
              </Prose>
            )),
            column(registry.id, (notice) => notice.notice_id),
            timeColumn(common.time, (notice) => notice.published_at, "minute"),
            column(t.category, (notice) => categories[notice.category]),
            column(t.publisher, (notice) => nameOf(notice.publisher)),
            column(t.audience, (notice) => (
              <Prose>{notice.parties.map(nameOf).join(", ") || audiences[notice.audience]}</Prose>
            )),
            mayAct && column(common.actions, (notice) => <Acts {...notice} />),
          ]}
        />
      </Panel>
    </Screen>
  );
}

function Composition() {
  const { company, outage, grid } = categories;
  const [isOperator, isTrader] = [useIsOperator(), useHasRole("trader")];
  const own = isOperator ? categories : { company, outage, ...(!isTrader && { grid }) };
  const bodies = (["operator", "dispatcher", "grid"] as const).map((value) => ({
    value,
    label: roles[value],
  }));
  return (
    <>
      <Field name="title" label={t.title}>
        <Input />
      </Field>
      <TextField name="text" label={t.text} extra={t.publishing} />
      <div className="fields">
        <Field name="category" label={t.category}>
          <Choice of={own} />
        </Field>
        <Field name="audience" label={t.audience}>
          <Choice of={audiences} />
        </Field>
        {Form.useWatch("audience") === "parties" && (
          <>
            <Field name="members" label={common.member} optional>
              <MemberSelect mode="multiple" />
            </Field>
            <Field name="bodies" label={t.bodies} optional>
              <Select mode="multiple" options={bodies} />
            </Field>
          </>
        )}
        <Field name="covers" label={t.covers} optional>
          <Input placeholder="2027-01, 2027-W02, 2027-Q1" />
        </Field>
      </div>
    </>
  );
}

function Acts({ notice_id, publisher, title, text, corrected_by }: Notice) {
  const who = useIdentity();
  if (isOwn(publisher, who) && !corrected_by) {
    return (
      <FormButton<Schemas["NoticeCorrectionInput"]>
        label={t.correct}
        button={SMALL}
        width={640}
        initial={{ title, text }}
        onSubmit={(body) =>
          api("POST /v1/notices/{notice_id}/corrections", { path: { notice_id }, body })
        }
      >
        <Field name="title" label={t.title}>
          <Input />
        </Field>
        <TextField name="text" label={t.text} />
        <TextField name="reason" label={common.reason} />
      </FormButton>
    );
  }
  if (isOwn(publisher, who) || who?.role === "operator") return null;
  return <Ask about={{ notice: notice_id }} title={title} />;
}

function Queries() {
  const who = useIdentity();
  const [status, setStatus] = useParam("status");
  function answerOf({ query_id, question, answer, respondent }: Schemas["QueryRecord"]) {
    const mayAnswer =
      who?.role === "operator" || (isOwn(respondent, who) && who?.role !== "viewer");
    if (answer || !mayAnswer) return <Prose>{answer?.text}</Prose>;
    return (
      <FormButton<Schemas["QueryAnswerInput"]>
        label={registry.answer}
        button={SMALL}
        onSubmit={(body) => api("POST /v1/queries/{query_id}/answer", { path: { query_id }, body })}
      >
        <p className="prose">{question}</p>
        <TextField name="answer" label={registry.answer} />
      </FormButton>
    );
  }
  return (
    <Panel
      title={t.queries}
      actions={<Filter label={common.status} of={statuses} value={status} onChange={setStatus} />}
      flush
    >
      <PagedTable
        route="GET /v1/queries"
        input={{ query: { status, newest_first: true } as Query<"GET /v1/queries"> }}
        pageSize={10}
        rowKey={(query) => query.query_id}
        empty={t.noQueries}
        columns={[
          column(common.status, (query) => <Status isCase of={statuses} value={query.status} />),
          column(t.question, (query) => <Prose>{query.question}</Prose>),
          column(t.asker, (query) => nameOf(query.asker)),
          column(t.about, (query) => query.notice ?? query.report),
          timeColumn(t.due, (query) => query.answer_by, "day"),
          column(registry.answer, answerOf),
        ]}
      />
    </Panel>
  );
}
