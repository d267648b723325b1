/** The newest trades of a list that only grows, in bounded memory. */

export const MOST_KEPT = 300;

export interface Traded {
  trade_id: string;
  seq: number;
  voided?: boolean;
}

/** Oldest first. A trade that comes twice counts once, and a void marks the trade that it names. */
export function merged<T extends Traded>(
  known: readonly T[],
  news: readonly T[],
  most = MOST_KEPT,
): T[] {
  const byId = new Map(known.map((trade) => [trade.trade_id, trade]));
  for (const trade of news) {
    const before = byId.get(trade.trade_id);
    if (!before) byId.set(trade.trade_id, trade);
    else if (trade.voided) byId.set(trade.trade_id, { ...before, voided: true });
  }
  return [...byId.values()].sort((a, b) => a.seq - b.seq).slice(-most);
}

/** The feed's word of a void, which is no trade itself. */
export const isVoidNotice = (trade: Traded) => "voided_quantity" in trade;
