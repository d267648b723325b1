import { say } from "../words/language";
import type { Schemas } from "./routes";

export type Problem = Schemas["Problem"];

/** What every failed request throws. */
export class Refusal extends Error {
  constructor(readonly problem: Problem) {
    super(problem.detail);
  }
}

/** A refusal of the page's own, which a form shows like the server's. */
export function refuse(detail: string, field?: string, cause = "page"): Refusal {
  const code = "invalid_request";
  return new Refusal({ type: "", title: "", status: 0, code, cause, detail, field, facts: {} });
}

export function noAnswer(isRead: boolean): Refusal {
  const detail = isRead
    ? say(["The exchange did not answer.", "交易平台没有响应。"])
    : say([
        "The exchange did not answer. It may have received this: check before you send it again.",
        "交易平台没有响应。请求可能已被受理，请先核实再重新提交。",
      ]);
  return refuse(detail, undefined, "no_answer");
}

export function problemOf(error: unknown): Problem {
  if (error instanceof Refusal) return error.problem;
  return refuse(error instanceof Error ? error.message : String(error)).problem;
}

/** The path of the request's field that a problem is about, such as `["terms", "price"]`. */
export function fieldOf(problem: Problem): string[] {
  if (problem.field) return problem.field.split(".");
  const message = problem.facts.message ?? "";
  const place = /at `\$([^`]*)`/.exec(message)?.[1]?.match(/[^.[\]]+/g) ?? [];
  const missing = /missing required field `(\w+)`/.exec(message)?.[1];
  return missing ? [...place, missing] : [...place];
}
