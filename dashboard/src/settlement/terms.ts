import { language, wordFor, words } from "../words/language";

/** The Chinese is that of the exported statements. */
export const items = words({
  contract: ["Contracts", "中长期合同电费"],
  congestion: ["Congestion", "阻塞电费"],
  day_ahead: ["Day-ahead market", "日前市场电费"],
  deviation: ["Deviation", "偏差电费"],
  up_regulation: ["Up regulation", "上调电费"],
  down_regulation: ["Down regulation", "下调电费"],
  retail: ["Retail", "零售电费"],
  retail_export: ["Aggregated export", "聚合上网电费"],
  agency_premium: ["Agency premium", "代理购电加价"],
  levelling: ["Levelling", "调平电费"],
  green: ["Green value", "绿电环境价值"],
  green_compensation: ["Green compensation", "绿电偏差补偿"],
  agent_fee: ["Agent's fee", "代理服务费"],
  assessment: ["Position assessment", "持仓偏差考核"],
  assessment_return: ["Assessment returned", "考核费用返还"],
  spread: ["Inter-provincial spread", "省间价差分摊"],
  responsibility: ["Inter-provincial responsibility", "省间责任偏差"],
  imbalance: ["Imbalance", "偏差差额分摊"],
  line_loss: ["Line loss", "上网环节线损费用"],
  transmission: ["Transmission", "输配电费"],
  system_operation: ["System operation", "系统运行费用"],
  surcharge: ["Government surcharges", "政府性基金及附加"],
  correction: ["Correction", "追退补"],
  energy: ["Energy at market prices", "电能量电费"],
  contract_difference: ["Contract difference", "合同差价电费"],
});

export const statuses = words({ draft: ["Draft", "草稿"], issued: ["Issued", "已发布"] });

export const meterKinds = words({
  energy: ["Metered energy", "计量电量"],
  reverse_energy: ["Reverse energy", "反向电量"],
  register: ["Register readings", "表底示数"],
});

export const priceKinds = words({
  real_time: ["Real-time price", "实时电价"],
  day_ahead: ["Day-ahead price", "日前电价"],
  agency: ["Agency purchase price", "代理购电价格"],
  deviation: ["Deviation price", "偏差结算价格"],
});

export const dispatchKinds = words({
  award: ["Day-ahead award", "日前中标电量"],
  scada: ["SCADA output", "SCADA 发电量"],
  up_call: ["Up calls", "上调电量"],
  down_call: ["Down calls", "下调电量"],
});

export const dataKinds = () => ({ ...meterKinds, ...priceKinds, ...dispatchKinds });

export const sources = words({
  main: ["Main meter", "主表"],
  backup: ["Backup meter", "副表"],
  far_main: ["Far end's main meter", "对侧主表"],
  far_backup: ["Far end's backup meter", "对侧副表"],
});

export const t = words({
  day: ["Day", "日期"],
  first: ["First day", "起始日"],
  item: ["Line", "结算科目"],
  key: ["Unit or node", "交易单元或节点"],
  last: ["Last day", "截止日"],
  metered: ["Metered (MWh)", "计量电量（MWh）"],
  missing: ["Missing points", "缺失点数"],
  rule: ["Rule", "依据"],
  signs: [
    "Above zero, energy was sold and money is paid to the unit. Below zero, it bought and pays.",
    "正数表示售出电量、应收电费；负数表示购入电量、应付电费。",
  ],
  source: ["Meter", "表计"],
  spot: ["The spot market ran", "现货市场运行"],
});

/** The server explains a statement in English. What is not listed here stays as it came. */
const NOTES: [RegExp, string][] = [
  [/^`(\w+)` price$/, "$1"],
  [/^`(\w+)` price at (\S+)$/, "$1（$2）"],
  [/^its share of (\S+) yuan, by (\S+) MWh in all$/, "分摊总额 $1 元，分摊总电量 $2 MWh"],
  [/^(\S+) less (\S+)$/, "$1 与 $2 的价差"],
  [/^`prices` in the package of (\S+)$/, "$1 的零售套餐价格"],
  [/^`export_prices` in the package of (\S+)$/, "$1 的套餐上网价格"],
  [/^mean contract price of the generation side$/, "发电侧合同均价"],
  [/^mean contract price of the consumption side$/, "用电侧合同均价"],
  [/^its own mean contract price$/, "自身合同均价"],
  [/^up\/down price or monthly auction mean$/, "上下调均价或月度竞价均价"],
  [/^rolling price, on that day or any before,$/, "当日或此前最近的滚动撮合均价"],
  [/^settled before$/, "此前已结算"],
];

export function formatNote(note: string | null | undefined): string | null {
  if (!note) return null;
  if (Object.hasOwn(items, note)) return wordFor(items, note);
  const names = note.includes("` price") ? priceKinds : items;
  const known = language() === "zh" && NOTES.find(([pattern]) => pattern.test(note));
  if (!known) return note.replace(/`(\w+)`( price)?/g, (_, name) => wordFor(names, name));
  const [pattern, chinese] = known;
  const facts = pattern.exec(note) ?? [];
  return chinese.replace(/\$(\d)/g, (_, place) => wordFor(names, facts[place] ?? ""));
}
