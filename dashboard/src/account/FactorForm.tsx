import { Input, Radio } from "antd";
import { useState } from "react";
import type { Schemas } from "../api/routes";
import { ApiForm, Field } from "../parts/forms";
import { words } from "../words/language";
import { hasPasskeys, showPasskey } from "./passkeys";

const t = words({
  passkey: ["Passkey", "通行密钥"],
  code: ["App", "验证器"],
  recovery_code: ["Recovery", "恢复码"],
  codeLabel: ["Code from your authenticator app", "验证器中的 6 位动态码"],
  recoveryLabel: ["Recovery code", "一次性恢复码"],
  usePasskey: ["Use my passkey", "使用通行密钥"],
  verify: ["Verify", "验证"],
  none: [
    "None of your second factors can be used in this browser. Ask your admin for a reset.",
    "此浏览器无法使用您的任何一种验证方式，请联系管理员重置。",
  ],
});

type Proof = Schemas["ProofInput"];

interface Props {
  prompt: Schemas["FactorPrompt"];
  onProof: (proof: Proof) => Promise<unknown>;
  onCancel: () => void;
}

export function FactorForm({ prompt, onProof, onCancel }: Props) {
  const factors = prompt.factors.filter((each) => each !== "passkey" || hasPasskeys());
  const [factor, setFactor] = useState(factors[0]);
  if (!factor) return <p>{t.none}</p>;
  const prove = async (typed: Proof) =>
    onProof(
      factor === "passkey" ? { passkey: await showPasskey(prompt.passkey_options ?? {}) } : typed,
    );
  return (
    <div className="stack">
      {factors.length > 1 && (
        <Radio.Group
          block
          optionType="button"
          value={factor}
          onChange={({ target }) => setFactor(target.value)}
          options={factors.map((value) => ({ value, label: t[value] }))}
        />
      )}
      <ApiForm<Proof>
        key={factor}
        onSubmit={prove}
        onCancel={onCancel}
        submit={factor === "passkey" ? t.usePasskey : t.verify}
        blame={{ wrong_factor: factor }}
      >
        {factor === "code" && (
          <Field name="code" label={t.codeLabel}>
            <Input autoFocus inputMode="numeric" autoComplete="one-time-code" />
          </Field>
        )}
        {factor === "recovery_code" && (
          <Field name="recovery_code" label={t.recoveryLabel}>
            <Input autoFocus autoComplete="off" />
          </Field>
        )}
      </ApiForm>
    </div>
  );
}
