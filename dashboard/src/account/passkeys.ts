/** The browser's side of WebAuthn, in the JSON that the API speaks. */

import { refuse } from "../api/refusal";
import { say } from "../words/language";

type Json = Record<string, unknown>;

export const hasPasskeys = () =>
  "PublicKeyCredential" in window && "parseRequestOptionsFromJSON" in PublicKeyCredential;

async function answer(ask: () => Promise<Credential | null>): Promise<Json> {
  try {
    return ((await ask()) as PublicKeyCredential).toJSON() as unknown as Json;
  } catch {
    throw refuse(
      say([
        "The passkey was cancelled, timed out, or cannot be used here.",
        "通行密钥验证已取消、超时，或无法在此使用。",
      ]),
    );
  }
}

export function createPasskey(options: Json): Promise<Json> {
  const parse = () => PublicKeyCredential.parseCreationOptionsFromJSON(options as never);
  return answer(() => navigator.credentials.create({ publicKey: parse() }));
}

export function showPasskey(options: Json): Promise<Json> {
  const parse = () => PublicKeyCredential.parseRequestOptionsFromJSON(options as never);
  return answer(() => navigator.credentials.get({ publicKey: parse() }));
}
