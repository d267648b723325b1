/** A refusal in the user's language. English is the server's own `detail`. */

import type { Problem } from "../api/refusal";
import causes from "./causes.zh.json";
import { language } from "./language";

const SENTENCES: Record<string, string> = causes;

export function explain(problem: Problem): string {
  const sentence = SENTENCES[problem.cause];
  if (language() === "en" || !sentence) return problem.detail;
  return sentence.replace(/\{(\w+)\}/g, (_, name: string) => problem.facts[name] ?? "");
}

export function cite(rule: string): string {
  return rule;
}
