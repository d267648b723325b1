/** Requests to the API: credentials, waiting when told to, and a second factor when asked for. */

import { Store } from "../values/store";
import { noAnswer, type Problem, Refusal } from "./refusal";
import type { Arguments, Item, ListRoute, ReadRoute, Reply, Route } from "./routes";

/** Spelled as the WebSocket's `auth` takes them. */
export type Credentials = { key: string } | { csrf_token: string };

export const credentials = new Store<Credentials | null>(null);
/** Why the server no longer accepts the credentials. */
export const dismissal = new Store<Problem | null>(null);
/** Set while requests wait for a second factor. Whoever prompts for one calls it. */
export const factorWanted = new Store<((shown: boolean) => void) | null>(null);

export interface AnyInput {
  path?: Record<string, unknown>;
  query?: Record<string, unknown>;
  body?: unknown;
}

const DISMISSALS = ["no_key", "unknown_key", "session_ended", "account_frozen", "wrong_csrf_token"];
const MOST_TRIES = 3;
const LONGEST_WAIT_SECONDS = 5;
const TIMEOUT = 120_000;

export const dismisses = (problem: Problem) => DISMISSALS.includes(problem.cause);

let factorPrompt: Promise<boolean> | null = null;

function askForFactor(): Promise<boolean> {
  factorPrompt ??= new Promise((resolve) =>
    factorWanted.set((shown) => {
      factorPrompt = null;
      factorWanted.set(null);
      resolve(shown);
    }),
  );
  return factorPrompt;
}

export function urlOf(route: Route, { path = {}, query = {} }: AnyInput = {}): string {
  const template = route.slice(route.indexOf(" ") + 1);
  const filled = template.replace(/\{(\w+)\}/g, (_, name) => encodeURIComponent(`${path[name]}`));
  const given = Object.entries(query).filter(([, value]) => value != null && value !== "");
  const search = new URLSearchParams(given.map(([name, value]) => [name, `${value}`])).toString();
  return search ? `${filled}?${search}` : filled;
}

async function sendOnce(route: Route, input: AnyInput, own: Credentials | null) {
  const method = route.slice(0, route.indexOf(" "));
  const headers = new Headers();
  if (own && "key" in own) headers.set("authorization", `Bearer ${own.key}`);
  else if (own) headers.set("x-csrf-token", own.csrf_token);
  const file = input.body instanceof Blob ? input.body : null;
  if (input.body) headers.set("content-type", `application/${file ? "octet-stream" : "json"}`);
  try {
    const response = await fetch(urlOf(route, input), {
      method,
      headers,
      body: file ?? JSON.stringify(input.body),
      // Uploads and settlement runs take as long as they take.
      signal: method === "GET" ? AbortSignal.timeout(TIMEOUT) : null,
    });
    return { response, content: await response.blob() };
  } catch {
    throw noAnswer(method === "GET");
  }
}

async function send(route: Route, input: AnyInput = {}) {
  const isRead = route.startsWith("GET ");
  for (let tries = 1; ; tries++) {
    const own = credentials.get();
    const { response, content } = await sendOnce(route, input, own);
    if (response.ok) return { response, content };
    if (!response.headers.get("content-type")?.includes("problem+json")) throw noAnswer(isRead);
    const problem: Problem = JSON.parse(await content.text());
    if (own && own === credentials.get() && dismisses(problem)) dismissal.set(problem);
    if (tries === MOST_TRIES) throw new Refusal(problem);
    if (problem.cause === "fresh_factor_needed" && (await askForFactor())) continue;

    // After a 503 a write may have been done, so it is repeated only if that is harmless.
    const isSafe = isRead || response.status === 429 || hasClientOrderId(input.body);
    const wait = Number(response.headers.get("retry-after") ?? Infinity);
    if (!isSafe || !(wait <= LONGEST_WAIT_SECONDS)) throw new Refusal(problem);
    await new Promise((resolve) => setTimeout(resolve, wait * 1000));
  }
}

function hasClientOrderId(body: unknown): boolean {
  return body instanceof Object && "client_order_id" in body && Boolean(body.client_order_id);
}

/** `api("POST /v1/units/{id}/suspend", { path: { id }, body: { reason } })`. A file is a `body`. */
export async function api<R extends Route>(route: R, ...[input]: Arguments<R>): Promise<Reply<R>> {
  return (await apiUntyped(route, input as AnyInput)) as Reply<R>;
}

export async function apiUntyped(route: Route, input?: AnyInput): Promise<unknown> {
  return JSON.parse(await apiText(route, input));
}

/** For a reply that is not JSON, or whose exact text matters. */
export async function apiText(route: Route, input?: AnyInput): Promise<string> {
  return (await send(route, input)).content.text();
}

export interface Page<T> {
  items: T[];
  next: string | null;
}

export async function readPage<T>(route: Route, input: AnyInput, paging: object) {
  return (await apiUntyped(route, { ...input, query: { ...input.query, ...paging } })) as Page<T>;
}

export async function readAll<T>(route: Route, input: AnyInput = {}): Promise<T[]> {
  const items: T[] = [];
  let cursor: string | null = null;
  do {
    const page: Page<T> = await readPage<T>(route, input, { cursor });
    items.push(...page.items);
    cursor = page.next;
  } while (cursor !== null);
  return items;
}

/** Every page of a list. For a list that grows without bound, use `PagedTable`. */
export function apiAll<R extends ListRoute>(route: R, ...[input]: Arguments<R>) {
  return readAll<Item<R>>(route, input as AnyInput);
}

export function saveFile(name: string, content: Blob): void {
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(content);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Saves a reply under the name that the server gives it. */
export async function download<R extends ReadRoute>(route: R, ...[input]: Arguments<R>) {
  const { response, content } = await send(route, input as AnyInput);
  const named = /filename="(.+)"/.exec(response.headers.get("content-disposition") ?? "")?.[1];
  saveFile(named ?? route.slice(route.lastIndexOf("/") + 1), content);
}

/** `crypto.randomUUID` exists only on HTTPS and localhost. */
export function newClientOrderId(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(12));
  return `web-${Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}
