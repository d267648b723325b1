/** Words that several of the operator's pages share. */

import { words } from "../words/language";

export const registry = words({
  id: ["Id", "编号"],
  company: ["Company", "企业名称"],
  creditCode: ["Credit code", "统一社会信用代码"],
  group: ["Group", "所属集团"],
  assets: ["Assets (¥)", "资产总额（元）"],
  units: ["Units", "交易单元"],
  capacity: ["Capacity (MW)", "容量（MW）"],
  voltage: ["Voltage (kV)", "电压等级（kV）"],
  node: ["Node", "节点"],
  missing: ["Still missing", "待补材料"],
  grounds: ["Grounds", "事由"],
  noticeUntil: ["On notice until", "公示截止"],
  objections: ["Objections", "异议"],
  object: ["Object", "提出异议"],
  answer: ["Answer", "答复"],
  reject: ["Reject", "驳回"],
  find: ["Find by name or id", "按名称或编号查找"],
  firstDay: ["First day", "起始日"],
  lastDay: ["Last day", "截止日"],
});

export const applicationKinds = words({
  registration: ["Registration", "注册"],
  change: ["Change", "变更"],
  exit: ["Exit", "自愿注销"],
  forced_exit: ["Forced exit", "强制注销"],
});

export const alertKinds = words({
  rapid_cancelling: ["Rapid cancelling", "频繁撤单"],
  limit_breaches: ["Repeated limit breaches", "多次越限申报"],
  forbidden_access: ["Forbidden access", "越权访问"],
  affiliate_trades: ["Trades between affiliates", "关联交易"],
  circular_trades: ["Circular trades", "循环交易"],
  pinned_prices: ["Prices at a limit", "价格持续触及限价"],
  concentration: ["Concentration", "市场集中度过高"],
});

export const alertStatuses = words({
  open: ["Open", "待处置"],
  investigating: ["Investigating", "调查中"],
  dismissed: ["Dismissed", "已排除"],
  upheld: ["Upheld", "已认定"],
  reported: ["Reported to the regulator", "已报监管机构"],
});
