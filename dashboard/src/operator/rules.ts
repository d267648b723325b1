/** A rulebook as a flat list of settings, each with a text to edit. */

import { refuse } from "../api/refusal";
import { say } from "../words/language";

/** By keys such as `quotes.high`, as in a rulebook's file. */
export type Settings = ReadonlyMap<string, unknown>;

const isTable = (value: unknown): value is object => value?.constructor === Object;

export function settingsOf(table: object, prefix = ""): Settings {
  return new Map(
    Object.entries(table).flatMap(([name, value]) =>
      isTable(value) && Object.keys(value).length > 0
        ? [...settingsOf(value, `${prefix}${name}.`)]
        : [[prefix + name, value] as const],
    ),
  );
}

export function rulebookOf(settings: Settings): object {
  const names = new Set([...settings.keys()].map((key) => key.split(".", 1).join()));
  const within = (name: string) =>
    [...settings].flatMap(([key, value]) =>
      key.startsWith(`${name}.`) ? [[key.slice(name.length + 1), value] as const] : [],
    );
  return Object.fromEntries(
    [...names].map((name) => [
      name,
      settings.has(name) ? settings.get(name) : rulebookOf(new Map(within(name))),
    ]),
  );
}

export const textOf = (value: unknown) =>
  typeof value === "string" ? value : value == null ? "" : JSON.stringify(value);

/** A text stays one where the setting was one, and so does any fraction: it may be money. */
export function readText(text: string, before: unknown): unknown {
  const typed = text.trim();
  if (typed === "") return null;
  // A word such as `month_end` may give way to a count of days.
  const isText = typeof before === "string" && !/^[a-z_]+$/.test(before);
  if (isText || !/^([[{]|(true|false|-?\d{1,15})$)/.test(typed)) return typed;
  const quoted = typed.replace(/"(?:[^"\\]|\\.)*"|(-?\d+\.\d+)/g, (all, fraction) =>
    fraction ? `"${all}"` : all,
  );
  try {
    return JSON.parse(quoted);
  } catch {
    throw refuse(say(["This is not valid JSON.", "不是有效的 JSON。"]), "text");
  }
}

export function changesBetween(before: Settings, after: Settings) {
  return [...new Set([...before.keys(), ...after.keys()])]
    .map((key) => ({ key, from: textOf(before.get(key)), to: textOf(after.get(key)) }))
    .filter(({ from, to }) => from !== to);
}
