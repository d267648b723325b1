import type { Schemas } from "../api/routes";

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
