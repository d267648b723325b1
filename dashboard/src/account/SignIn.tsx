import { Alert, Input, Tabs } from "antd";
import { useState } from "react";
import { api } from "../api/client";
import type { Body, Schemas } from "../api/routes";
import { ApiForm, Field } from "../parts/forms";
import { Panel, Screen } from "../parts/layout";
import { RefusalText } from "../parts/states";
import { enterWithKey, enterWithSession, farewell } from "../shell/identity";
import { kept, useStore } from "../values/store";
import { words } from "../words/language";
import { FactorForm } from "./FactorForm";

const t = words({
  signIn: ["Sign in", "登录"],
  withPassword: ["With a password", "密码登录"],
  withKey: ["With a key", "密钥登录"],
  member: ["Member id", "经营主体编号"],
  memberHint: [
    "Staff of the exchange, the dispatcher or the grid, and auditors, leave it empty.",
    "交易机构、调度机构、电网企业及审计人员无需填写。",
  ],
  login: ["Login", "登录名"],
  password: ["Password", "密码"],
  next: ["Continue", "下一步"],
  factor: ["Second factor", "二次验证"],
  key: ["Key", "密钥"],
  keyHint: ["It is kept only in this tab.", "密钥仅保存在当前标签页中。"],
});

const lastMember = kept("member");

export default function SignIn() {
  const [prompt, setPrompt] = useState<Schemas["SignInPrompt"] | null>(null);
  const why = useStore(farewell);

  async function begin(body: Body<"POST /v1/sign-in">) {
    setPrompt(await api("POST /v1/sign-in", { body }));
    lastMember.set(body.member ?? null);
    farewell.set(null);
  }

  async function finish(ticket: string, proof: Schemas["ProofInput"]) {
    await enterWithSession(await api("POST /v1/sign-in/factor", { body: { ...proof, ticket } }));
  }

  const withPassword = (
    <ApiForm
      onSubmit={begin}
      initial={{ member: lastMember.get() }}
      submit={t.next}
      submitProps={{ block: true }}
    >
      <Field name="member" label={t.member} extra={t.memberHint} optional>
        <Input autoComplete="organization" autoCapitalize="none" />
      </Field>
      <Field name="login" label={t.login}>
        <Input autoComplete="username" autoCapitalize="none" />
      </Field>
      <Field name="password" label={t.password}>
        <Input.Password autoComplete="current-password" />
      </Field>
    </ApiForm>
  );
  const withKey = (
    <ApiForm<{ key: string }>
      onSubmit={({ key }) => enterWithKey(key.trim())}
      submit={t.signIn}
      submitProps={{ block: true }}
      blame={{ unknown_key: "key" }}
    >
      <Field name="key" label={t.key} extra={t.keyHint}>
        <Input.Password autoComplete="off" />
      </Field>
    </ApiForm>
  );
  return (
    <div className="narrow">
      <Screen title={t.signIn}>
        {why && <Alert type="warning" showIcon title={<RefusalText problem={why} />} />}
        {prompt ? (
          <Panel title={t.factor}>
            <FactorForm
              prompt={prompt}
              onProof={(proof) => finish(prompt.ticket, proof)}
              onCancel={() => setPrompt(null)}
            />
          </Panel>
        ) : (
          <Panel>
            <Tabs
              size="small"
              destroyOnHidden
              items={[
                { key: "password", label: t.withPassword, children: withPassword },
                { key: "key", label: t.withKey, children: withKey },
              ]}
            />
          </Panel>
        )}
      </Screen>
    </div>
  );
}
