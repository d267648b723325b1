/** The API's types by route, as in `Reply<"GET /v1/market">`. `npm run types` writes the schema. */

import type { components, paths } from "./schema";

export type Schemas = components["schemas"];

type Method = "get" | "post" | "put" | "patch" | "delete";
type Entries = {
  [P in keyof paths]: {
    [M in Method]: paths[P][M] extends { responses: unknown }
      ? { route: `${Uppercase<M>} ${P}`; operation: paths[P][M] }
      : never;
  }[Method];
}[keyof paths];
type Operations = { [E in Entries as E["route"]]: E["operation"] };

export type Route = keyof Operations;
export type ReadRoute = Extract<Route, `GET ${string}`>;

type Parameters<R extends Route> = Operations[R]["parameters"];
type Responses<R extends Route> = Operations[R]["responses"];
type JsonOf<T> = T extends { content: { "application/json": infer Json } } ? Json : never;

export type Reply<R extends Route> = JsonOf<Responses<R>[keyof Responses<R>]>;
export type Query<R extends Route> = NonNullable<Parameters<R>["query"]>;
export type Body<R extends Route> = Operations[R] extends { requestBody: infer Given }
  ? [JsonOf<Given>] extends [never]
    ? Blob
    : JsonOf<Given>
  : never;

/** `path`, `query` and `body`, each required where the route requires it. */
export type Input<R extends Route> = Omit<Parameters<R>, "header" | "cookie"> &
  ([Body<R>] extends [never] ? { body?: never } : { body: Body<R> });
export type Arguments<R extends Route> =
  Record<never, never> extends Input<R> ? [input?: Input<R>] : [input: Input<R>];

export type ListRoute = {
  [R in ReadRoute]: [Reply<R>] extends [never]
    ? never
    : Reply<R> extends { items: unknown[]; next: string | null }
      ? R
      : never;
}[ReadRoute];
export type Item<R extends Route> = Reply<R> extends { items: (infer Each)[] } ? Each : never;

export type Role = Schemas["Key"]["role"];
