import { kept } from "../values/store";

export type Language = "en" | "zh";

/** English, then Chinese. */
export type Phrase = readonly [en: string, zh: string];
type Sentence = (...facts: never[]) => string;

export const chosenLanguage = kept("language");

export function language(): Language {
  const wanted = chosenLanguage.get() ?? globalThis.navigator?.language ?? "zh";
  return wanted.startsWith("zh") ? "zh" : "en";
}

export function say<T>(pair: readonly [en: T, zh: T]): T {
  return pair[language() === "zh" ? 1 : 0];
}

/**
 * A file's words, each in both languages. Read them while rendering, never at the top of a module:
 * each gives the language of that moment, and a change of language mounts the page anew.
 */
export function words<T extends Record<string, Phrase | readonly [Sentence, Sentence]>>(
  pairs: T & { [K in keyof T]: readonly [unknown, T[K][0] extends string ? string : T[K][0]] },
): { readonly [K in keyof T]: T[K][0] extends string ? string : T[K][0] } {
  const getters = Object.entries<readonly [unknown, unknown]>(pairs).map(([name, pair]) => [
    name,
    { enumerable: true, get: () => say(pair) },
  ]);
  return Object.defineProperties({}, Object.fromEntries(getters)) as never;
}

/** The word for one of the API's values, or the value itself if there is none. */
export function wordFor(terms: Readonly<Record<string, string>>, value: string): string {
  return (Object.hasOwn(terms, value) && terms[value]) || value;
}
