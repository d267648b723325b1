import { Input } from "antd";
import { useNavigate, useParams } from "react-router";
import { api, apiText, saveFile } from "../api/client";
import { useApi } from "../api/queries";
import type { Schemas } from "../api/routes";
import { TextField } from "../parts/fields";
import { ActionButton, Field, FormButton } from "../parts/forms";
import { Choice } from "../parts/inputs";
import { Status } from "../parts/labels";
import { Facts, Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { useUnits } from "../shell/market";
import { exitGrounds } from "../trading/particulars";
import { formatTime } from "../values/time";
import { words } from "../words/language";
import { common, standings } from "../words/terms";
import { Freezing } from "./freezing";
import { Guarantees, Standing } from "./guarantees";
import { useIsOperator } from "./parts";
import { registry } from "./terms";
import { Obligations, UnitTable } from "./unitTables";

type View = Schemas["MemberView"];

const t = words({
  vetted: ["Vetted", "经注册审核"],
  origin: ["Registered in", "注册地市场"],
  barred: ["Barred until", "限制入市至"],
  completeBy: ["To complete by", "补齐期限"],
  affiliate: ["Set its group", "登记关联关系"],
  affiliating: [
    "Members of one group count as one party in surveillance and market share. Leave it empty for none.",
    "同一集团的主体在市场监测和市场份额中合并计算。留空表示不属于任何集团。",
  ],
  complete: ["Require completion", "要求补齐材料"],
  completing: [
    "This starts the time in which it must supply what is missing.",
    "补齐材料的期限自此起算。",
  ],
  export: ["Export its record", "导出注册信息"],
  erase: ["Erase old contacts", "删除失效联系信息"],
  erasing: [
    "Personal details that are no longer in use are erased for good.",
    "不再使用的个人信息将被永久删除。",
  ],
  erased: ["What was no longer in use is erased.", "不再使用的个人信息已删除。"],
  exit: ["Force an exit", "强制注销"],
  exiting: [
    "The exit goes straight to public notice. From then on, the member may only reduce its positions.",
    "强制注销将直接进入公示。自公示起，该主体只能减少持仓。",
  ],
});

export default function Member() {
  const query = useApi("GET /v1/members/{id}", { path: { id: useParams().id ?? "" } });
  return <Loaded query={query}>{(member) => <Shown {...member} />}</Loaded>;
}

function Shown(member: View) {
  const { id, company, status } = member;
  const isOperator = useIsOperator();
  return (
    <Screen
      title={<span className="prose">{company.name}</span>}
      actions={isOperator && <Acts {...member} />}
    >
      <Panel>
        <Facts
          items={[
            [registry.id, id],
            [common.status, <Status key="status" of={standings} value={status} />],
            [registry.creditCode, company.credit_code],
            [registry.group, member.group],
            [t.vetted, member.vetted ? common.yes : common.no],
            !!member.origin && [t.origin, member.origin],
            member.missing.length > 0 && [registry.missing, member.missing.join(", ")],
            !!member.complete_by && [t.completeBy, formatTime(member.complete_by, "minute")],
            !!member.barred_until && [t.barred, formatTime(member.barred_until, "day")],
          ]}
        />
      </Panel>
      <Panel title={registry.units} flush>
        <Loaded query={useUnits()}>
          {(units) => <UnitTable rows={units.filter((unit) => unit.member === id)} />}
        </Loaded>
      </Panel>
      <Standing id={id} />
      <Guarantees member={id} />
      {isOperator && <Freezing member={id} />}
      {isOperator && status === "leaving" && <Obligations id={id} />}
    </Screen>
  );
}

function Acts({ id, status, group }: View) {
  const path = { id };
  const navigate = useNavigate();
  async function exportRecord() {
    saveFile(`${id}.json`, new Blob([await apiText("GET /v1/members/{id}/record", { path })]));
  }
  async function forceExit(body: Schemas["ExitInput"]) {
    const filed = await api("POST /v1/members/{id}/exit", { path, body });
    void navigate(`/operator/applications/${filed.application_id}`);
  }
  return (
    <>
      <FormButton<{ group?: string }>
        label={t.affiliate}
        initial={{ group }}
        onSubmit={({ group = null }) =>
          api("PUT /v1/members/{id}/affiliation", { path, body: { group } })
        }
      >
        <p>{t.affiliating}</p>
        <Field name="group" label={registry.group} optional>
          <Input />
        </Field>
      </FormButton>
      {status === "provisional" && (
        <FormButton
          label={t.complete}
          onSubmit={() => api("POST /v1/members/{id}/completion", { path, body: {} })}
        >
          <p>{t.completing}</p>
        </FormButton>
      )}
      <ActionButton action={exportRecord}>{t.export}</ActionButton>
      <FormButton
        label={t.erase}
        submit={t.erase}
        done={t.erased}
        onSubmit={() => api("DELETE /v1/members/{id}/contacts", { path })}
      >
        <p>{t.erasing}</p>
      </FormButton>
      {status !== "leaving" && status !== "exited" && (
        <FormButton
          label={t.exit}
          title={`${t.exit} · ${id}`}
          submit={t.exit}
          button={{ danger: true }}
          onSubmit={forceExit}
        >
          <p>{t.exiting}</p>
          <Field name="grounds" label={registry.grounds}>
            <Choice of={exitGrounds} />
          </Field>
          <TextField name="reason" label={common.reason} />
        </FormButton>
      )}
    </>
  );
}
