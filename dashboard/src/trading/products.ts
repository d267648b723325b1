import { useAll, useApi } from "../api/queries";
import type { Schemas } from "../api/routes";
import { useUnit } from "../shell/market";

export type OpenProduct = Schemas["OpenProduct"];
export type Side = Schemas["Order"]["side"];

/** Their prices are as old as the read. Take live ones from the books. */
export const useOpenProducts = () => useAll("GET /v1/products", {}, { live: ["market", "series"] });

export function useOpenOrders() {
  const query = { unit: useUnit().id, status: "open" } as const;
  return useAll("GET /v1/orders", { query }, { live: ["orders"] });
}

/** In one product, in the periods of one day or span, or else in every open product. */
export function useHeadroom(where: { product?: string; day?: string; span?: string }) {
  const query = { unit: useUnit().id, ...where };
  return useApi("GET /v1/headroom", { query }, { live: ["orders", "positions", "market"] });
}
