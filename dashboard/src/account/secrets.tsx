/** What is shown only once. */

import { Alert, Button, Input, Modal, QRCode, Typography } from "antd";
import { saveFile } from "../api/client";
import type { Schemas } from "../api/routes";
import { Field } from "../parts/forms";
import { words } from "../words/language";
import { common } from "../words/terms";

const t = words({
  once: ["This is shown only once. Keep it somewhere safe.", "以下内容仅显示一次，请妥善保存。"],
  kept: ["I have kept it", "我已保存"],
  codes: ["Recovery codes", "恢复码"],
  codesUse: [
    "Each stands in once for your second factor, if you lose it.",
    "丢失验证器或通行密钥时，可用恢复码登录，每个限用一次。",
  ],
  scan: [
    "Scan this with an authenticator app, or type in the secret:",
    "请用验证器应用扫描二维码，或手动输入密钥：",
  ],
  code: ["Code from the app", "验证器中的 6 位动态码"],
});

export interface Secret {
  title: string;
  use: string;
  text: string;
}

export function recoveryCodes({ recovery_codes }: { recovery_codes: string[] }): Secret {
  return { title: t.codes, use: t.codesUse, text: recovery_codes.join("\n") };
}

export function SecretDialog({ secret, onClose }: { secret: Secret | null; onClose: () => void }) {
  if (!secret) return null;
  const footer = (
    <>
      <Button onClick={() => saveFile("wattbook.txt", new Blob([`${secret.text}\n`]))}>
        {common.download}
      </Button>
      <Button type="primary" onClick={onClose}>
        {t.kept}
      </Button>
    </>
  );
  return (
    <Modal open title={secret.title} closable={false} footer={footer}>
      <div className="stack">
        <Alert type="warning" showIcon title={t.once} />
        {secret.use}
        <Typography.Text copyable={{ text: secret.text }}>
          <samp className="code prose">{secret.text}</samp>
        </Typography.Text>
      </div>
    </Modal>
  );
}

export function TotpFields({ offer }: { offer: Schemas["TotpOffer"] }) {
  return (
    <>
      <div className="row" style={{ marginBottom: 14, flexWrap: "nowrap", gap: 12 }}>
        {/* Dark on light in either theme, which is all that some scanners read. */}
        <QRCode
          value={offer.uri}
          type="svg"
          size={168}
          color="#000"
          bgColor="#fff"
          style={{ flex: "none" }}
        />
        <span>
          {t.scan} <code className="code">{offer.secret}</code>
        </span>
      </div>
      <Field name="code" label={t.code}>
        <Input inputMode="numeric" autoComplete="one-time-code" />
      </Field>
    </>
  );
}
