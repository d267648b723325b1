/** What most pages need to know: the market's status and rules, and the unit at hand. */

import { createContext, useContext } from "react";
import { useAll, useApi } from "../api/queries";
import type { Schemas } from "../api/routes";
import { kept, useStore } from "../values/store";
import { useIdentity } from "./identity";

export type Unit = Schemas["TradingUnit"];

export const chosenUnit = kept("unit", "sessionStorage");
export const UnitContext = createContext<Unit | null>(null);

function useIfAdmitted() {
  const who = useIdentity();
  return who && who.role !== "applicant" ? {} : null;
}

export const useMarket = () => useApi("GET /v1/market", useIfAdmitted(), { live: ["market"] }).data;
export const useRulebook = () => useApi("GET /v1/rulebook", {}, { live: ["market"] }).data?.current;

/** A member's own units, or all of them for the other roles. */
export const useUnits = () => useAll("GET /v1/units", useIfAdmitted());

export function useChosenUnit(): Unit | undefined {
  const [units, chosen] = [useUnits().data, useStore(chosenUnit)];
  return units?.find((unit) => unit.id === chosen) ?? units?.[0];
}

/** The unit in the header's picker. Choosing another mounts the page anew. */
export function useUnit(): Unit {
  const unit = useContext(UnitContext);
  if (!unit) throw new Error("A page that calls useUnit must be registered with byUnit");
  return unit;
}
