import type { Role, Schemas } from "../api/routes";
import { ANY_KEY, OVERSEERS, OWNERS } from "../shell/page";

export type Channel = Schemas["WsMessage"]["channel"];

type Event = Schemas["Entry"]["events"][number];

/** What each channel carries. The schema says only "anything". */
export interface Items {
  fills: Schemas["Trade"];
  orders: Schemas["Order"];
  positions: Schemas["Position"];
  trades: Schemas["PublicTrade"];
  book: Schemas["Depth"];
  market: Event | { type: "notice"; notice_id: string; category: string };
  series: Event | { type: "cleared"; clearing: Schemas["Clearing"] };
  results: {
    unit: string;
    bid_id: string;
    side: "buy" | "sell";
    quantity: string;
    amount: string;
    clearing: Schemas["Clearing"];
    revised: boolean;
  };
  contracts: { unit: string; contract: Schemas["Contract"]; change: Schemas["Change"] | null };
  deals: { unit: string; deal: Schemas["Deal"] };
  retail: { unit: string; contract: Schemas["RetailContract"] };
  log: Schemas["Entry"];
}

const HEARERS: Record<Channel, readonly Role[]> = {
  fills: OWNERS,
  orders: OWNERS,
  positions: ANY_KEY,
  trades: ANY_KEY,
  book: ANY_KEY,
  market: ANY_KEY,
  series: ANY_KEY,
  results: OWNERS,
  contracts: OWNERS,
  deals: OWNERS,
  retail: OWNERS,
  log: OVERSEERS,
};

export const mayHear = (role: Role, channel: Channel) => HEARERS[channel].includes(role);
