/** Words that several trading pages share. */

import type { Schemas } from "../api/routes";
import { type Phrase, words } from "../words/language";

export const trading = words({
  ask: ["Ask", "卖价"],
  bid: ["Bid", "买价"],
  closed: ["No product is open for rolling matching just now.", "当前没有开放滚动撮合的交易标的。"],
  filled: ["Filled", "已成交"],
  headroom: ["Headroom", "可申报电量"],
  last: ["Last", "最新价"],
  netSold: ["Net sold (MWh)", "净合同电量（MWh）"],
  price: ["Price", "价格"],
  voided: ["voided", "已作废"],
});

export const orderStatuses = words({
  open: ["Open", "挂单中"],
  filled: ["Filled", "全部成交"],
  cancelled: ["Cancelled", "已撤单"],
  expired: ["Expired", "已过期"],
});

export const endings = words({
  amended: ["amended down to its fills", "修改后无剩余电量"],
  disconnected: ["connection lost", "连接断开"],
  expired: ["time ran out", "有效期已到"],
  intervention: ["intervention", "市场干预"],
  over_limit: ["over a limit", "超出限额"],
  requested: ["on request", "主动撤单"],
  session_closed: ["session closed", "闭市"],
  suspended: ["unit suspended", "暂停交易资格"],
  timer: ["dead man's timer", "定时撤单"],
  unfilled: ["could not fill at once", "未能立即成交"],
});

export const limitNames = words({
  assets: ["Assets", "资产总额"],
  available_generation: ["Available generation", "可用发电能力"],
  available_power: ["Available power", "可用出力"],
  buy_back: ["Buy-back ratio", "回购比例"],
  capacity: ["Capacity", "容量"],
  consumption_history: ["Past consumption", "历史用电量"],
  customers: ["Customers' capacity", "零售用户容量"],
  customers_month: ["Customers' monthly limits", "零售用户月度限额"],
  guarantee: ["Guarantee", "履约保障凭证"],
  leaving: ["Leaving the market", "正在注销"],
  market_share: ["Market share", "市场份额"],
  mechanism_share: ["Mechanism share", "机制电量比例"],
  monthly_cap: ["Monthly cap", "月度上限"],
  operating_capacity: ["Operating capacity", "运行容量"],
  position: ["Position held", "已持有合同"],
  renewable_output: ["Renewable output", "新能源发电能力"],
  sell_back: ["Sell-back ratio", "回售比例"],
  selling_periods: ["Selling periods", "可售电时段"],
  station_service: ["Station-service load", "厂用电"],
  storage_cycles: ["Storage cycles", "储能充放次数"],
  wholesale_or_retail: ["Not in the wholesale market", "未参与批发市场"],
} satisfies Record<Schemas["LimitReading"]["name"], Phrase>);
