import { Input, Tag } from "antd";
import { useState } from "react";
import { api } from "../api/client";
import { useApi } from "../api/queries";
import type { Body, Schemas } from "../api/routes";
import { ActionButton, Field, FormButton, FormDialog } from "../parts/forms";
import { Columns, Facts, Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { column, DataTable, timeColumn } from "../parts/tables";
import { useIdentity } from "../shell/identity";
import { words } from "../words/language";
import { common, roles } from "../words/terms";
import { NewPassword } from "./NewPassword";
import { createPasskey, hasPasskeys } from "./passkeys";
import { recoveryCodes, type Secret, SecretDialog, TotpFields } from "./secrets";

const t = words({
  login: ["Login", "登录名"],
  admin: ["Admin", "管理员"],
  id: ["Account id", "账户编号"],
  byKey: [
    "You are signed in with a key, which has no password or second factor.",
    "当前使用密钥登录，密钥没有密码和二次验证。",
  ],
  changePassword: ["Change password", "修改密码"],
  current: ["Current password", "当前密码"],
  changed: [
    "The password is changed, and your other sessions have ended.",
    "密码已修改，其他会话已退出。",
  ],
  app: ["Authenticator app", "验证器应用"],
  appSet: ["One is set up.", "已绑定。"],
  appUnset: ["None is set up.", "未绑定。"],
  setUp: ["Set up", "绑定"],
  replace: ["Replace", "更换"],
  remove: ["Remove", "移除"],
  removeWarning: ["You will no longer be able to sign in with it.", "移除后将无法再用它登录。"],
  passkeys: ["Passkeys", "通行密钥"],
  noPasskeys: ["No passkeys.", "尚未添加通行密钥。"],
  addPasskey: ["Add a passkey", "添加通行密钥"],
  added: ["Added", "添加时间"],
  codes: ["Recovery codes", "恢复码"],
  codesLeft: [(count: number) => `${count} left.`, (count: number) => `剩余 ${count} 个。`],
  newCodes: ["Make new codes", "重新生成"],
  newCodesWarning: ["The codes that you have now will stop working.", "现有恢复码将全部失效。"],
  sessions: ["Sessions", "登录会话"],
  address: ["Address", "网络地址"],
  since: ["Signed in", "登录时间"],
  thisOne: ["This one", "当前"],
  endOthers: ["Sign out everywhere else", "退出其他会话"],
});

const SMALL = { size: "small" } as const;

export default function Account() {
  const who = useIdentity();
  const account = useApi("GET /v1/account", who?.isPerson ? {} : null);
  if (!who) return null;
  const user = account.data?.user;
  return (
    <Screen actions={who.isPerson && <ChangePassword />}>
      <Panel>
        <Facts
          items={[
            [common.name, user?.name ?? who.label],
            user && [t.login, user.login],
            [common.role, roles[who.role] + (who.admin ? ` · ${t.admin}` : "")],
            [common.member, who.member],
            [common.unit, who.units.join(", ") || null],
            [t.id, who.key_id],
          ]}
        />
      </Panel>
      {who.isPerson ? (
        <Loaded query={account}>{(own) => <Security own={own} />}</Loaded>
      ) : (
        <span className="muted">{t.byKey}</span>
      )}
    </Screen>
  );
}

function ChangePassword() {
  return (
    <FormButton<Body<"PUT /v1/account/password">>
      label={t.changePassword}
      done={t.changed}
      onSubmit={({ current_password, password }) =>
        api("PUT /v1/account/password", { body: { current_password, password } })
      }
    >
      <Field name="current_password" label={t.current}>
        <Input.Password autoComplete="current-password" />
      </Field>
      <NewPassword />
    </FormButton>
  );
}

function Remove({ onSubmit }: { onSubmit: () => Promise<unknown> }) {
  return (
    <FormButton
      label={t.remove}
      submit={t.remove}
      button={{ ...SMALL, danger: true }}
      onSubmit={onSubmit}
    >
      <p>{t.removeWarning}</p>
    </FormButton>
  );
}

async function addPasskey({ name }: { name: string }) {
  const { passkey_options } = await api("POST /v1/account/passkey-options");
  const passkey = await createPasskey(passkey_options);
  await api("POST /v1/account/passkeys", { body: { name, passkey } });
}

function Security({ own }: { own: Schemas["OwnAccount"] }) {
  const [offer, setOffer] = useState<Schemas["TotpOffer"] | null>(null);
  const [secret, setSecret] = useState<Secret | null>(null);
  const appActions = (
    <>
      <ActionButton {...SMALL} action={() => api("POST /v1/account/totp").then(setOffer)}>
        {own.totp ? t.replace : t.setUp}
      </ActionButton>
      {own.totp && <Remove onSubmit={() => api("DELETE /v1/account/totp")} />}
    </>
  );
  const passkeyActions = hasPasskeys() && (
    <FormButton label={t.addPasskey} button={SMALL} onSubmit={addPasskey}>
      <Field name="name" label={common.name}>
        <Input />
      </Field>
    </FormButton>
  );
  const newCodes = async () =>
    setSecret(recoveryCodes(await api("POST /v1/account/recovery-codes")));
  const codeActions = (
    <FormButton label={t.newCodes} button={SMALL} submit={common.confirm} onSubmit={newCodes}>
      <p>{t.newCodesWarning}</p>
    </FormButton>
  );
  const sessionActions = own.sessions.length > 1 && (
    <ActionButton {...SMALL} action={() => api("DELETE /v1/account/other-sessions")}>
      {t.endOthers}
    </ActionButton>
  );
  return (
    <Columns>
      <div className="stack">
        <Panel title={t.app} actions={appActions}>
          {own.totp ? t.appSet : t.appUnset}
        </Panel>
        <Panel title={t.passkeys} actions={passkeyActions} flush>
          <DataTable
            rows={own.passkeys}
            empty={t.noPasskeys}
            rowKey={(passkey) => passkey.passkey_id}
            columns={[
              column(common.name, (passkey) => passkey.name),
              timeColumn(t.added, (passkey) => passkey.created_at, "minute"),
              column(common.actions, ({ passkey_id }) => (
                <Remove
                  onSubmit={() =>
                    api("DELETE /v1/account/passkeys/{passkey_id}", { path: { passkey_id } })
                  }
                />
              )),
            ]}
          />
        </Panel>
        <Panel title={t.codes} actions={codeActions}>
          {t.codesLeft(own.recovery_codes_left)}
        </Panel>
      </div>
      <Panel title={t.sessions} actions={sessionActions} flush>
        <DataTable
          rows={own.sessions}
          columns={[
            timeColumn(t.since, (session) => session.created_at),
            column(t.address, ({ address, current }) => (
              <>
                {address} {current && <Tag>{t.thisOne}</Tag>}
              </>
            )),
          ]}
        />
      </Panel>
      {offer && (
        <FormDialog<Body<"PUT /v1/account/totp">>
          title={t.app}
          blame={{ wrong_factor: "code" }}
          onSubmit={(body) => api("PUT /v1/account/totp", { body })}
          onClose={() => setOffer(null)}
        >
          <TotpFields offer={offer} />
        </FormDialog>
      )}
      <SecretDialog secret={secret} onClose={() => setSecret(null)} />
    </Columns>
  );
}
