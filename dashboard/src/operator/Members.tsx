import { Input } from "antd";
import { useState } from "react";
import { api } from "../api/client";
import { useAll } from "../api/queries";
import { refuse } from "../api/refusal";
import { FileUpload, TemplateButton } from "../parts/FileUpload";
import { TextField } from "../parts/fields";
import { FormButton } from "../parts/forms";
import { Prose, Status } from "../parts/labels";
import { Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { column, DataTable } from "../parts/tables";
import { words } from "../words/language";
import { common, standings, unitKinds } from "../words/terms";
import { MemberLink, matches, useIsOperator } from "./parts";
import { registry } from "./terms";
import { unitColumns } from "./unitTables";

const t = words({
  none: ["No member fits.", "没有符合条件的经营主体。"],
  import: ["Import members", "批量导入"],
  admit: ["Admit from another market", "导入外省注册信息"],
  record: ["The record that the other market exported", "外省交易机构导出的注册信息"],
  recordHint: [
    "Paste it, and change any id that is taken here.",
    "请粘贴全文。编号在本市场已被占用的，请先修改。",
  ],
  notJson: ["This is not a member's record.", "内容不是注册信息的格式。"],
});

async function admit({ record }: { record: string }) {
  const body = await new Response(record).json().catch(() => {
    throw refuse(t.notJson, "record");
  });
  await api("POST /v1/member-records", { body });
}

export default function Members() {
  const isOperator = useIsOperator();
  const members = useAll("GET /v1/members", {});
  const [wanted, setWanted] = useState("");
  const actions = (
    <>
      <Input
        allowClear
        aria-label={registry.find}
        placeholder={registry.find}
        style={{ width: 200 }}
        onChange={({ target }) => setWanted(target.value)}
      />
      {isOperator && (
        <FormButton label={t.admit} onSubmit={admit}>
          <TextField name="record" label={t.record} extra={t.recordHint} />
        </FormButton>
      )}
    </>
  );
  return (
    <Screen actions={actions}>
      <Panel flush>
        <Loaded query={members}>
          {(all) => (
            <DataTable
              rows={all.filter(({ id, company, group }) =>
                matches(wanted, id, company.name, company.credit_code, group),
              )}
              rowKey={(member) => member.id}
              empty={t.none}
              columns={[
                column(registry.id, (member) => <MemberLink id={member.id} />),
                column(registry.company, (member) => <Prose>{member.company.name}</Prose>),
                column(common.status, (member) => <Status of={standings} value={member.status} />),
                column(common.kind, (member) =>
                  member.kinds.map((kind) => unitKinds[kind]).join(" · "),
                ),
                column(registry.units, (member) => member.units.length),
                column(registry.group, (member) => member.group),
                column(registry.creditCode, (member) => member.company.credit_code),
              ]}
            />
          )}
        </Loaded>
      </Panel>
      {isOperator && <Import />}
    </Screen>
  );
}

function Import() {
  const send = (body: File, preview: boolean) =>
    api("POST /v1/member-files", { query: { name: body.name, preview }, body });
  return (
    <Panel title={t.import} actions={<TemplateButton table="members" />}>
      <FileUpload send={send}>
        {({ members }) => {
          const rows = members.flatMap(({ units, member, company }) =>
            units.map((unit) => ({ ...unit, member, company })),
          );
          return (
            <DataTable
              rows={rows}
              columns={[
                column(common.member, (row) => row.member),
                column(registry.company, (row) => <Prose>{row.company.name}</Prose>),
                ...unitColumns<(typeof rows)[number]>(),
              ]}
            />
          );
        }}
      </FileUpload>
    </Panel>
  );
}
