/** Chinese for the facts of a refusal. A sentence asks for one of these as in `{side:term}`. */

import { wordFor } from "./language";
import {
  applicationStatuses,
  categories,
  horizons,
  methods,
  roles,
  sides,
  standings,
  technologies,
  unitKinds,
} from "./terms";

const TERMS = {
  announced: "已公告",
  open: "申报中",
  clearing: "出清中",
  provisional: "待安全校核",
  published: "已发布",
  confirmed: "已确认",
  voided: "已撤销",
  over: "已结束",
  later: "之后的阶段",
  pending: "待审核",
  closed: "已结束",
  lodged: "已提交",
  in_force: "有效",
  released: "已退还",
  exhausted: "已用尽",
  expired: "已到期",
  bill: "账单",
  dispute: "结算异议",
  position: "未执行合同",
  result: "待确认结果",
  retail: "零售合同",
  statement: "结算依据",
  up: "上调",
  down: "下调",
  plant: "发电企业",
  user: "终端用户",
  prices: "购电价格",
  export_prices: "上网电价",
  none: "无",
  system: "系统",
};

const LIMITS = {
  capacity: "容量",
  operating_capacity: "运行容量",
  station_service: "厂用电",
  mechanism_share: "机制电量比例",
  selling_periods: "可卖出时段",
  available_power: "可用出力",
  customers: "代理用户容量",
  available_generation: "可用发电能力",
  monthly_cap: "月度电量上限",
  renewable_output: "新能源发电量",
  consumption_history: "历史用电量",
  storage_cycles: "储能充放电量",
  customers_month: "代理用户月度电量",
  market_share: "市场份额",
  buy_back: "回购比例",
  sell_back: "回售比例",
  assets: "资产总额",
  guarantee: "履约保障额度",
};

type Rewrites = readonly (readonly [english: string | RegExp, chinese: string])[];

// Facts that the server words in English. What matches none of these is shown as it came.
const PROSE: Rewrites = [
  ["by now", "截至当前"],
  [/^by (.+)/, "截至 $1"],
  ["This request's body", "请求内容"],
  [/^(\d+) bytes$/, "$1 字节"],
  [/^`(.+)` by quantity difference$/, "$1（差量结算）"],
  ["orders", "申报"],
  ["requests", "请求"],
  ["cancellations", "撤单请求"],
  ["failed sign-ins", "登录失败次数"],
  ["unknown sessions", "无效会话"],
];

const SCOPES: Rewrites = [
  ["market", "全市场"],
  [/^series:(.+)\/product:(.+)/, "交易序列 $1 中 $2"],
  [/^series:(.+)/, "交易序列 $1"],
  [/^product:(.+)/, "$1"],
  [/^contract:(.+)/, "合同 $1"],
];

// What a person can bring about in a form. Other complaints are for programmers.
const MESSAGES: Rewrites = [
  [/^Object missing required field `(.+?)`.*/, "缺少必填项 $1"],
  [/^Expected `str` of length >= (\d+).*/, "至少需要 $1 个字符"],
  [/^Expected `str` of length <= (\d+).*/, "最多允许 $1 个字符"],
  [/^Expected `array` of length >= (\d+).*/, "至少需要 $1 项"],
  [/^Expected `array` of length <= (\d+).*/, "最多允许 $1 项"],
  [/^Expected `int` >= (\S+).*/, "不得小于 $1"],
  [/^Expected `int` <= (\S+).*/, "不得大于 $1"],
  [/^Expected `str` matching regex.*/, "格式不正确"],
  [/^Expected an id of letters.*/, "编号只能包含字母、数字、汉字，首字符之后还可用 _ . : -"],
  [/^Expected (one line of text|text with no control).*/, "不能包含制表符等控制字符"],
  [/^(.+) has more than (\d+) decimals.*/, "$1 的小数超过 $2 位"],
  [/^(.+) has more than (\d+) digits before.*/, "$1 的整数部分超过 $2 位"],
  [/^(.+) is not a decimal number.*/, "$1 不是数字"],
  [/^(.+) is negative.*/, "$1 不得为负数"],
  [/^(.+) is out of range.*/, "$1 超出范围"],
  [/^(.+) has (\d+) characters; a credit code.*/, "统一社会信用代码应为 18 位，$1 有 $2 位"],
  [/^(.+) is not a credit code.*/, "$1 不是有效的统一社会信用代码"],
  [/^(.+) fails its check character.*/, "$1 的校验位不符，请核对"],
];

const rewriter = (rewrites: Rewrites) => (fact: string) => {
  const found = rewrites.find(([from]) =>
    typeof from === "string" ? from === fact : from.test(fact),
  );
  return found ? fact.replace(...found) : fact;
};

/** A fact may be a list, as in "trader, viewer". */
const lister = (terms: () => Record<string, string>) => (fact: string) =>
  fact
    .split(", ")
    .map((part) => wordFor(terms(), part))
    .join("、");

export const TRANSLATORS: Record<string, (fact: string) => string> = {
  term: lister(() => ({
    ...applicationStatuses,
    ...horizons,
    ...methods,
    ...roles,
    ...sides,
    ...technologies,
    ...unitKinds,
    ...TERMS,
  })),
  standing: lister(() => standings),
  category: lister(() => categories),
  limit: lister(() => LIMITS),
  prose: rewriter(PROSE),
  scope: rewriter(SCOPES),
  message: rewriter(MESSAGES),
};
