/** Who is signed in. A person's session is in a cookie; a key is kept only as long as its tab. */

import { api, type Credentials, credentials, dismissal, factorWanted } from "../api/client";
import { cache, refresh } from "../api/queries";
import { type Problem, problemOf, refuse } from "../api/refusal";
import type { Role, Schemas } from "../api/routes";
import { feed } from "../feed/hooks";
import { mayHear } from "../feed/items";
import { kept, Store, useStore } from "../values/store";
import { say } from "../words/language";
import { setClock } from "./clock";

export type Identity = Schemas["Key"] & { isPerson: boolean };

export const identity = new Store<Identity | null>(null);
/** Why the last visitor was signed out, if not by choice. */
export const farewell = new Store<Problem | null>(null);

const keptKey = kept("key", "sessionStorage");
// The page cannot see the cookie, and would otherwise ask about it on every public visit.
const hadSession = kept("session");

export const useIdentity = () => useStore(identity);

export function useHasRole(...roles: Role[]): boolean {
  const who = useIdentity();
  return who !== null && roles.includes(who.role);
}

async function reread(): Promise<void> {
  const before = identity.get();
  const key = await api("GET /v1/keys/current").catch(() => null);
  if (key && before && identity.get() === before) identity.set({ ...before, ...key });
  await refresh();
}

async function enter(given: Credentials, onlyRehearsal = false): Promise<void> {
  const before = credentials.get();
  credentials.set(given);
  try {
    const key = await api("GET /v1/keys/current");
    const market = key.role === "applicant" ? null : await api("GET /v1/market");
    // Otherwise a stranger's link could put someone to work in the stranger's account.
    if (onlyRehearsal && !market?.rehearsal) {
      throw refuse(say(["A link signs in only to a rehearsal.", "仅模拟运行可通过链接登录。"]));
    }
    feed.stop();
    cache.clear();
    if (market) {
      setClock(market.now);
      feed.start(given, market.seq, {
        onTime: setClock,
        onReturn: reread,
        onDismissal: (problem) => dismissal.set(problem),
        mayHear: (channel) => mayHear(identity.get()?.role ?? key.role, channel),
      });
    }
    keptKey.set("key" in given ? given.key : null);
    if ("csrf_token" in given) hadSession.set("yes");
    farewell.set(null);
    identity.set({ ...key, isPerson: "csrf_token" in given });
  } catch (error) {
    if (credentials.get() === given) credentials.set(before);
    throw error;
  }
}

export async function enterWithKey(key: string, { fromLink = false } = {}): Promise<void> {
  // A header cannot carry anything else, and the browser's own complaint would be obscure.
  if (!/^[ -~]+$/.test(key)) throw refuse(say(["This is not a key.", "密钥格式不正确。"]), "key");
  await enter({ key }, fromLink);
}

export const enterWithSession = ({ csrf_token }: { csrf_token: string }) => enter({ csrf_token });

/** Takes up where the tab was before a reload. It throws only if the server cannot say. */
export async function resume(): Promise<void> {
  const key = keptKey.get();
  try {
    if (key) await enter({ key });
    else if (hadSession.get()) await enterWithSession(await api("GET /v1/session"));
  } catch (error) {
    if (![401, 403].includes(problemOf(error).status)) throw error;
    if (!key) hadSession.set(null);
    leave();
  }
}

function leave(): void {
  if (identity.get()?.isPerson) hadSession.set(null);
  factorWanted.get()?.(false);
  keptKey.set(null);
  credentials.set(null);
  feed.stop();
  identity.set(null);
  cache.clear();
}

export async function signOut(): Promise<void> {
  if (identity.get()?.isPerson) await api("DELETE /v1/session");
  leave();
  farewell.set(null);
}

dismissal.watch(() => {
  if (!identity.get()) return;
  farewell.set(dismissal.get());
  leave();
});
