import { Modal } from "antd";
import { useEffect, useState } from "react";
import { api, factorWanted } from "../api/client";
import type { Schemas } from "../api/routes";
import { Failure, Loading } from "../parts/states";
import { words } from "../words/language";
import { FactorForm } from "./FactorForm";

const t = words({
  title: ["Confirm that it is you", "身份验证"],
  why: [
    "This step needs your second factor. It then goes ahead by itself.",
    "此操作需要再次验证身份，验证后将自动继续。",
  ],
});

/** Opens when a request is refused for want of a fresh second factor. */
export default function FactorDialog() {
  const [prompt, setPrompt] = useState<Schemas["FactorPrompt"]>();
  const [error, setError] = useState<unknown>();
  useEffect(() => {
    api("POST /v1/session/challenge").then(setPrompt, setError);
  }, []);
  const giveUp = () => factorWanted.get()?.(false);
  async function prove(body: Schemas["ProofInput"]) {
    await api("POST /v1/session/factor", { body });
    factorWanted.get()?.(true);
  }
  return (
    <Modal open title={t.title} width={400} zIndex={1900} footer={null} onCancel={giveUp}>
      <p className="muted">{t.why}</p>
      {prompt && <FactorForm prompt={prompt} onProof={prove} onCancel={giveUp} />}
      {!prompt && (error ? <Failure error={error} /> : <Loading />)}
    </Modal>
  );
}
