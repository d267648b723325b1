/** What an alert found, in a sentence, worded from its figures. */

import type { Schemas } from "../api/routes";
import { format, multiply } from "../values/decimal";
import { type Phrase, say, wordFor, words } from "../words/language";
import { fill, readable } from "../words/refusals";
import { methods, sides } from "../words/terms";

const SENTENCES: Record<Schemas["Alert"]["kind"], Phrase> = {
  rapid_cancelling: [
    "{requests} requests in {seconds} s cancelled {orders} orders that had only just been placed",
    "{seconds} 秒内 {requests} 次请求撤销了 {orders} 笔刚提交的申报",
  ],
  limit_breaches: [
    "{requests} requests in {seconds} s broke a limit",
    "{seconds} 秒内 {requests} 次请求因越限被拒绝",
  ],
  forbidden_access: [
    "Forbidden requests: {requests}; the last was {request}",
    "{requests} 次请求因越权被拒绝，最近一次为 {request}",
  ],
  affiliate_trades: [
    "Trades within {owner}: {trades}, of {quantity} MWh; the last was {contract}",
    "{owner} 内部成交 {trades} 笔，共 {quantity} MWh，最近一份合同为 {contract}",
  ],
  circular_trades: [
    "{quantity} MWh of {product} went round a circle: {circle}",
    "{product} 有 {quantity} MWh 循环成交：{circle}",
  ],
  pinned_prices: [
    "{quantity} MWh of {product} traded at the {limit}: {price}",
    "{product} 有 {quantity} MWh 以{limit}成交：{price}",
  ],
  concentration: [
    "{side} side, {cycle}: {largest} had a share of {share} and the top four {top_four}; the HHI was {hhi}",
    "{cycle} {side}侧：{largest} 的份额为 {share}，前四名合计 {top_four}，HHI 为 {hhi}",
  ],
};

const terms = words({
  floor: ["floor", "价格下限"],
  ceiling: ["ceiling", "价格上限"],
  share: ["largest share", "最大份额"],
  top_four: ["top four", "前四名份额"],
  hhi: ["HHI", "HHI"],
  limit_exceeded: ["over a limit", "超出限额"],
  price_out_of_range: ["price out of range", "超出限价"],
});

export const percent = (share: string) => `${format(multiply(share, "100"), 2)}%`;

const listed = (names: string) =>
  (names.match(/\w+/g) ?? []).map((name) => wordFor(terms, name)).join(say([", ", "、"]));

const SPELLINGS: Record<string, (value: string) => string> = {
  codes: listed,
  exceeded: listed,
  limit: listed,
  likeness: percent,
  share: percent,
  top_four: percent,
  largest_leg: format,
  price: format,
  quantity: format,
  product: readable,
  method: (value) => wordFor(methods, value),
  side: (value) => wordFor(sides, value),
};

/** An alert's figures or thresholds, as people read them. */
export function spelled(figures: Record<string, string>): Record<string, string> {
  const pairs = Object.entries(figures);
  return Object.fromEntries(
    pairs.map(([name, value]) => [name, SPELLINGS[name]?.(value) ?? value]),
  );
}

export const summaryOf = ({ kind, figures }: Pick<Schemas["Alert"], "kind" | "figures">) =>
  fill(say(SENTENCES[kind]), spelled(figures));
