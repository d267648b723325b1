import { afterEach, expect, test, vi } from "vitest";
import { api, urlOf } from "./client";

afterEach(() => vi.unstubAllGlobals());

function failingOnce(status: number) {
  const headers = { "content-type": "application/problem+json", "retry-after": "0" };
  const fetch = vi
    .fn(async () => Response.json({}))
    .mockResolvedValueOnce(Response.json({ status, detail: "Busy" }, { status, headers }));
  vi.stubGlobal("fetch", fetch);
  return fetch;
}

const order = { product: "2027-01.H10", side: "buy", price: "1", quantity: "1" } as const;

test("after a 503, an order is sent again only if it cannot be placed twice", async () => {
  const unnamed = failingOnce(503);
  await expect(api("POST /v1/orders", { body: order })).rejects.toThrow("Busy");
  const named = failingOnce(503);
  await api("POST /v1/orders", { body: { ...order, client_order_id: "a" } });
  const throttled = failingOnce(429);
  await api("POST /v1/orders", { body: order });
  expect([unnamed, named, throttled].map((fetch) => fetch.mock.calls.length)).toEqual([1, 2, 2]);
});

test("parameters are escaped, and empty ones left out", () => {
  const input = { path: { id: "a/b" }, query: { day: undefined, unit: "a&b", draft: false } };
  expect(urlOf("GET /v1/units/{id}", input)).toBe("/v1/units/a%2Fb?unit=a%26b&draft=false");
});
