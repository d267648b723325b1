/** A refusal in the user's language. English is the server's own `detail`. */

import type { Problem } from "../api/refusal";
import causes from "./causes.zh.json";
import { TRANSLATORS } from "./facts";
import { language, wordFor } from "./language";
import { markets } from "./terms";

const SENTENCES: Record<string, string> = causes;

// Where the server speaks to a programmer.
const FOR_PEOPLE: Record<string, string> = {
  fresh_factor_needed: "This step needs your second factor, so it was not done",
  no_key: "Sign in first",
  wrong_csrf_token: "Another sign-in has replaced this page's session; sign in again",
};

export function explain({ cause, detail, facts }: Problem): string {
  if (language() === "en") return FOR_PEOPLE[cause] ?? detail.replace(/ - at `\$\.\w+`$/, "");
  const sentence = SENTENCES[cause]?.replace(/\{(\w+)(?::(\w+))?\}/g, (_, name, how) => {
    const fact = facts[name] ?? "";
    return TRANSLATORS[how]?.(fact) ?? fact;
  });
  const place = facts.row ? `${facts.file} 第 ${facts.row} 行：` : "";
  return sentence ? place + sentence : detail;
}

/** "Gansu Art. 87" as 甘肃细则第87条. A citation in any other form stays as it is. */
export function cite(rule: string): string {
  const [, market, ruling, articles, annex] =
    /^(\S+)( ruling(?: on)?)?(?: Arts?\. ([\d, -]+)| Annex (.+))?$/.exec(rule) ?? [];
  if (language() === "en" || !market) return rule;
  const part = articles ? `第${articles.replaceAll(", ", "、")}条` : annex ? `附件${annex}` : "";
  const title = /^\w+$/.test(market) ? `${wordFor(markets, market.toLowerCase())}细则` : market;
  return `${title}${part}${ruling ? "（平台解释）" : ""}`;
}
