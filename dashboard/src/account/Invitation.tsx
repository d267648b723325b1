import { Radio } from "antd";
import { useEffect, useState } from "react";
import { useNavigate } from "react-router";
import { api } from "../api/client";
import type { Schemas } from "../api/routes";
import { ApiForm } from "../parts/forms";
import { Facts, Panel, Screen } from "../parts/layout";
import { Failure, Loading, Nothing } from "../parts/states";
import { useParam } from "../shell/address";
import { enterWithSession } from "../shell/identity";
import { kept, useStore } from "../values/store";
import { words } from "../words/language";
import { NewPassword } from "./NewPassword";
import { createPasskey, hasPasskeys } from "./passkeys";
import { recoveryCodes, SecretDialog, TotpFields } from "./secrets";

const t = words({
  login: ["Login", "登录名"],
  member: ["Member id", "经营主体编号"],
  app: ["Authenticator app", "验证器应用"],
  passkey: ["Passkey", "通行密钥"],
  factor: ["Second factor", "二次验证方式"],
  finish: ["Finish", "完成开通"],
  noToken: ["Open the link in your invitation.", "请打开邀请中的链接。"],
});

// Out of the address and the history, but still there after a reload.
const keptToken = kept("invitation", "sessionStorage");
// Each request replaces the secret, which may have been scanned before a change of language.
const welcomes = new Map<string, Promise<Schemas["Welcome"]>>();

export default function Invitation() {
  const [linked, setLinked] = useParam("token");
  const token = useStore(keptToken);
  const [session, setSession] = useState<Schemas["FirstSession"]>();
  const navigate = useNavigate();
  useEffect(() => {
    if (!linked) return;
    keptToken.set(linked);
    setLinked(null);
  });

  function accepted(first: Schemas["FirstSession"]) {
    setSession(first);
    keptToken.set(null);
  }
  const enter = (first: Schemas["FirstSession"]) => {
    void navigate("/sign-in");
    // If this fails, the sign-in page is there to try again.
    enterWithSession(first).catch(() => {});
  };
  return (
    <div className="narrow">
      <Screen>
        {session && <SecretDialog secret={recoveryCodes(session)} onClose={() => enter(session)} />}
        {token && !linked && <Setup key={token} token={token} onAccepted={accepted} />}
        {!token && !linked && !session && <Nothing>{t.noToken}</Nothing>}
      </Screen>
    </div>
  );
}

function Setup(props: { token: string; onAccepted: (first: Schemas["FirstSession"]) => void }) {
  const { token, onAccepted } = props;
  const [welcome, setWelcome] = useState<Schemas["Welcome"]>();
  const [error, setError] = useState<unknown>();
  const [factor, setFactor] = useState("app");
  useEffect(() => {
    const asked = welcomes.get(token) ?? api("POST /v1/invitation", { body: { token } });
    welcomes.set(token, asked);
    asked.then(setWelcome, setError);
  }, [token]);
  if (!welcome)
    return error ? <Failure error={error} onRetry={() => location.reload()} /> : <Loading />;

  async function newPasskey() {
    // A challenge lasts only five minutes, so it is fetched now.
    const asked = api("POST /v1/invitation", { body: { token } });
    const fresh = await asked;
    welcomes.set(token, asked);
    setWelcome(fresh);
    return createPasskey(fresh.passkey_options ?? {});
  }

  async function accept({ password, code }: { password: string; code?: string }) {
    const proof = factor === "app" ? { code } : { passkey: await newPasskey() };
    onAccepted(await api("POST /v1/invitation/accept", { body: { token, password, ...proof } }));
  }

  return (
    <Panel title={welcome.name}>
      <div className="stack">
        <Facts
          items={[[t.login, welcome.login], welcome.member !== null && [t.member, welcome.member]]}
        />
        <ApiForm
          onSubmit={accept}
          submit={t.finish}
          submitProps={{ block: true }}
          blame={{ wrong_factor: "code" }}
        >
          <NewPassword />
          {welcome.passkey_options && hasPasskeys() && (
            <Radio.Group
              block
              aria-label={t.factor}
              optionType="button"
              style={{ marginBottom: 14 }}
              value={factor}
              onChange={({ target }) => setFactor(target.value)}
              options={[
                { value: "app", label: t.app },
                { value: "passkey", label: t.passkey },
              ]}
            />
          )}
          {factor === "app" && <TotpFields offer={welcome.totp} />}
        </ApiForm>
      </div>
    </Panel>
  );
}
