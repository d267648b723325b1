/** Users and keys: a member's for its admin, and everyone's for the operator and auditors. */

import { Checkbox, Form, Input, Tag } from "antd";
import { useState } from "react";
import { api } from "../api/client";
import type { Body, Schemas } from "../api/routes";
import { TextField } from "../parts/fields";
import { ActionButton, Field, FormButton } from "../parts/forms";
import { Choice, UnitSelect } from "../parts/inputs";
import { Panel, Screen } from "../parts/layout";
import { type Column, column, PagedTable } from "../parts/tables";
import { useParam } from "../shell/address";
import { useHasRole, useIdentity } from "../shell/identity";
import { ANY_KEY, MEMBERS } from "../shell/page";
import { formatTime } from "../values/time";
import { words } from "../words/language";
import { common, roles } from "../words/terms";
import { type Secret, SecretDialog } from "./secrets";

const t = words({
  users: ["People", "用户"],
  keys: ["Keys for bots", "程序密钥"],
  noUsers: ["Nobody has been invited yet.", "尚未邀请任何用户。"],
  invite: ["Invite a person", "邀请用户"],
  createKey: ["Create a key", "创建密钥"],
  realName: ["Real name", "真实姓名"],
  login: ["Login", "登录名"],
  loginRule: [
    "3 or more Latin letters or digits, or an e-mail address.",
    "至少 3 位字母或数字，也可使用电子邮箱。",
  ],
  label: ["Label", "备注"],
  logged: ["This goes into the log, so name no person.", "此内容将写入日志，请勿填写个人信息。"],
  id: ["Id", "编号"],
  units: ["Units", "交易单元"],
  admin: ["Admin", "管理员"],
  isAdmin: [
    "Manages the member's users, keys and registration",
    "可管理本经营主体的用户、密钥和注册信息",
  ],
  active: ["Active", "正常"],
  invited: ["Invited", "待开通"],
  locked: ["Locked", "已锁定"],
  frozen: ["Frozen", "已冻结"],
  freeze: ["Freeze", "冻结"],
  unfreeze: ["Unfreeze", "解冻"],
  unlock: ["Unlock", "解锁"],
  reset: ["Reset", "重置"],
  resetWarning: [
    "The password, second factors and sessions become void, and you get a new invitation.",
    "该用户的密码、二次验证方式和会话将全部失效，并生成新的邀请链接。",
  ],
  revoke: ["Revoke", "吊销"],
  revokeWarning: [
    "This cannot be undone. Its resting orders stay in the market.",
    "吊销后不可恢复，已提交的申报仍然有效。",
  ],
  invitation: ["Invitation", "邀请链接"],
  handOver: [
    (name: string, until: string) => `Give this link to ${name}. It works once, until ${until}.`,
    (name: string, until: string) => `请将此链接交给${name}。链接限用一次，有效期至 ${until}。`,
  ],
  newKey: ["New key", "新密钥"],
  keyUse: ["A bot sends it as its bearer token.", "程序以 Bearer 令牌方式发送此密钥。"],
});

type Account = Schemas["Key"] | Schemas["UserView"];
type Show = (secret: Secret) => void;

const LINK = { size: "small", type: "link" } as const;
const MAIN = { size: "small", type: "primary" } as const;

export default function Accounts() {
  const [secret, setSecret] = useState<Secret | null>(null);
  const [member, setMember] = useParam("member");
  const filter = useHasRole("operator", "auditor") && (
    <Input.Search
      allowClear
      aria-label={common.member}
      placeholder={common.member}
      defaultValue={member}
      onSearch={(text) => setMember(text.trim())}
    />
  );
  return (
    <Screen actions={filter}>
      <Users member={member} show={setSecret} />
      <Keys member={member} show={setSecret} />
      <SecretDialog secret={secret} onClose={() => setSecret(null)} />
    </Screen>
  );
}

function invitationOf({ user, token, expires_at }: Schemas["Invitation"]): Secret {
  const text = `${location.origin}/#/invitation?token=${encodeURIComponent(token)}`;
  return {
    title: t.invitation,
    use: t.handOver(user.name, formatTime(expires_at, "minute")),
    text,
  };
}

function Users({ member, show }: { member?: string; show: Show }) {
  const mayChange = !useHasRole("auditor");
  const name = (
    <Field name="name" label={t.realName}>
      <Input autoComplete="off" />
    </Field>
  );
  const invite = mayChange && (
    <FormButton<Body<"POST /v1/users">>
      label={t.invite}
      button={MAIN}
      onSubmit={async (body) => show(invitationOf(await api("POST /v1/users", { body })))}
    >
      {name}
      <Field name="login" label={t.login} extra={t.loginRule}>
        <Input autoComplete="off" autoCapitalize="none" />
      </Field>
      <Rights />
    </FormButton>
  );
  function actions(user: Schemas["UserView"]) {
    const path = { user_id: user.user_id };
    const reset = async () =>
      show(invitationOf(await api("POST /v1/users/{user_id}/reset", { path })));
    return (
      <>
        <FormButton<Body<"PUT /v1/users/{user_id}">>
          label={common.edit}
          title={user.name}
          button={LINK}
          initial={user}
          submit={common.save}
          onSubmit={(body) => api("PUT /v1/users/{user_id}", { path, body })}
        >
          {name}
          <Rights />
        </FormButton>
        {user.locked_until && (
          <ActionButton {...LINK} action={() => api("POST /v1/users/{user_id}/unlock", { path })}>
            {t.unlock}
          </ActionButton>
        )}
        <FormButton
          label={t.reset}
          title={user.name}
          submit={t.reset}
          button={LINK}
          onSubmit={reset}
        >
          <p>{t.resetWarning}</p>
        </FormButton>
        <Ending
          account={user}
          name={user.name}
          revoke={() => api("DELETE /v1/users/{user_id}", { path })}
        />
      </>
    );
  }
  return (
    <Panel title={t.users} actions={invite} flush>
      <PagedTable
        route="GET /v1/users"
        input={{ query: { member } }}
        empty={t.noUsers}
        rowKey={(user) => user.user_id}
        columns={[
          column(t.realName, (user) => user.name),
          column(t.login, (user) => user.login),
          ...rightsColumns<Schemas["UserView"]>(),
          mayChange && column(common.actions, actions),
        ]}
      />
    </Panel>
  );
}

function Keys({ member, show }: { member?: string; show: Show }) {
  const mayChange = !useHasRole("auditor");
  const fields = (
    <>
      <Field name="label" label={t.label} extra={t.logged} optional>
        <Input autoComplete="off" />
      </Field>
      <Rights />
    </>
  );
  async function create(body: Body<"POST /v1/keys">) {
    const { key } = await api("POST /v1/keys", { body });
    show({ title: t.newKey, use: t.keyUse, text: key });
  }
  function actions(key: Schemas["Key"]) {
    const [path, name] = [{ key_id: key.key_id }, key.label ?? key.key_id];
    return (
      <>
        <FormButton<Body<"PUT /v1/keys/{key_id}">>
          label={common.edit}
          title={name}
          button={LINK}
          initial={key}
          submit={common.save}
          onSubmit={(body) => api("PUT /v1/keys/{key_id}", { path, body })}
        >
          {fields}
        </FormButton>
        <Ending
          account={key}
          name={name}
          revoke={() => api("DELETE /v1/keys/{key_id}", { path })}
        />
      </>
    );
  }
  const creation = mayChange && (
    <FormButton label={t.createKey} button={MAIN} onSubmit={create}>
      {fields}
    </FormButton>
  );
  return (
    <Panel title={t.keys} actions={creation} flush>
      <PagedTable
        route="GET /v1/keys"
        input={{ query: { member } }}
        rowKey={(key) => key.key_id}
        columns={[
          column(t.id, (key) => <span className="code">{key.key_id}</span>),
          column(t.label, (key) => key.label),
          ...rightsColumns<Schemas["Key"]>(),
          mayChange && column(common.actions, actions),
        ]}
      />
    </Panel>
  );
}

function rightsColumns<T extends Account>(): Column<T>[] {
  return [
    column(common.member, (account) => account.member),
    column(common.role, ({ role, admin }) => roles[role] + (admin ? ` · ${t.admin}` : "")),
    column(t.units, (account) => account.units.join(", ") || null),
    column<T>(common.status, statusOf),
  ];
}

function statusOf(account: Account) {
  if (account.frozen !== null)
    return (
      <Tag color="orange" title={account.frozen}>
        {t.frozen}
      </Tag>
    );
  if (!("status" in account)) return t.active;
  return account.locked_until ? <Tag color="orange">{t.locked}</Tag> : t[account.status];
}

function Rights() {
  const own = useIdentity()?.role;
  const role = Form.useWatch("role");
  const allowed =
    own === "operator" ? ANY_KEY : MEMBERS.filter((each) => each === own || each === "viewer");
  return (
    <>
      <Field name="role" label={common.role}>
        <Choice of={Object.fromEntries(allowed.map((each) => [each, roles[each]]))} />
      </Field>
      {MEMBERS.includes(role) && (
        <>
          <Field name="units" label={t.units}>
            <UnitSelect mode="multiple" />
          </Field>
          <Field name="admin" valuePropName="checked">
            <Checkbox>{t.isAdmin}</Checkbox>
          </Field>
        </>
      )}
    </>
  );
}

function Ending(props: { account: Account; name: string; revoke: () => Promise<unknown> }) {
  const { account, name, revoke } = props;
  const path = { key_id: "user_id" in account ? account.user_id : account.key_id };
  const step = account.frozen === null ? "freeze" : "unfreeze";
  return (
    <>
      {useHasRole("operator") && (
        <FormButton<{ reason: string }>
          label={t[step]}
          title={name}
          submit={t[step]}
          button={LINK}
          onSubmit={(body) => api(`POST /v1/accounts/{key_id}/${step}`, { path, body })}
        >
          <TextField name="reason" label={common.reason} extra={t.logged} />
        </FormButton>
      )}
      <FormButton
        label={t.revoke}
        title={name}
        submit={t.revoke}
        button={{ ...LINK, danger: true }}
        onSubmit={revoke}
      >
        <p>{t.revokeWarning}</p>
      </FormButton>
    </>
  );
}
