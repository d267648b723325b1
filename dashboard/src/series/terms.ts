import { words } from "../words/language";
import { methods } from "../words/terms";

export const stages = words({
  announced: ["Announced", "已公告"],
  open: ["Open", "申报中"],
  clearing: ["Clearing", "出清中"],
  provisional: ["Provisional", "待校核"],
  published: ["Published", "已发布"],
  confirmed: ["Confirmed", "已确认"],
  withdrawn: ["Withdrawn", "已撤回"],
  voided: ["Voided", "已作废"],
});

export const SERIES_METHODS = [
  "auction",
  "bilateral",
  "agency_listing",
  "live_listing",
  "fixed_listing",
  "competitive_listing",
  "rolling",
  "up_down",
] as const;
export const CONTRACT_METHODS = [
  "rolling",
  "auction",
  "listing",
  "bilateral",
  "transfer",
  "buy_back",
  "swap",
  "government",
  "inter_provincial",
] as const;

/** Some of the methods, to choose from. */
export const named = (names: readonly (keyof typeof methods)[]) =>
  Object.fromEntries(names.map((name) => [name, methods[name]]));

export const clearings = words({
  marginal: ["One marginal price", "边际出清"],
  paired: ["A price for each pair", "高低匹配"],
});
export const allocations = words({
  time: ["By time", "时间优先"],
  pro_rata: ["Pro rata", "按比例分配"],
});
export const pricings = words({
  uniform: ["One price", "统一价格"],
  as_bid: ["As bid", "按申报价格"],
});

export const upDownPrices = words({
  up_cap: ["Up price cap", "上调报价上限"],
  down_floor: ["Down price floor", "下调报价下限"],
  down_cap: ["Down price cap", "下调报价上限"],
  forced_up_price: ["Forced up price", "强制上调价格"],
  forced_down_price: ["Forced down price", "强制下调价格"],
});

export const dealKinds = words({
  purchase: ["Purchase", "购售电"],
  transfer: ["Transfer", "合同转让"],
  buy_back: ["Buy-back", "回购"],
  swap: ["Swap", "置换"],
  reshape: ["Reshaping", "分月电量调整"],
  end: ["Ending", "合同终止"],
});

export const t = words({
  added: ["Lines added", "置入电量"],
  code: ["Code", "编号"],
  closes: ["Closes", "截止时间"],
  compensation: ["Compensation (¥/MWh)", "偏差补偿（元/MWh）"],
  contract: ["Contract", "合同"],
  corridor: ["Corridor", "断面"],
  curve: ["Typical curve", "典型曲线"],
  delivery: ["Delivery", "执行期"],
  everyone: ["Everyone", "不限"],
  floating: ["Floating price", "浮动价格"],
  fromDay: ["No delivery from", "终止起始日"],
  green: ["Green power", "绿电"],
  greenValue: ["Green value (¥/MWh)", "环境价值（元/MWh）"],
  horizon: ["Horizon", "交易周期"],
  interval: ["Seconds between matches", "撮合间隔（秒）"],
  kinds: ["Kinds admitted", "准入主体类型"],
  lines: ["Lines", "分时电量电价"],
  method: ["Method", "交易方式"],
  newQuantities: ["New quantities, with the same total", "调整后电量（总量不变）"],
  notes: ["Notes", "说明"],
  onBehalfOf: ["For user or plant", "对应用户或电厂"],
  opens: ["Opens", "开始时间"],
  plant: ["Plant", "发电项目"],
  priceStep: ["Price step", "价格步长"],
  quantityStep: ["Quantity step", "电量步长"],
  receiver: ["Receiver", "受让方"],
  reference: ["Reference point", "结算参考点"],
  returned: ["Lines returned", "置出电量"],
  twoWay: ["Two-way", "双向交易"],
  uniform: ["Uniform point", "统一结算点"],
  units: ["Units admitted", "准入交易单元"],
  user: ["End user", "终端用户"],
  withdraw: ["Withdraw", "撤回"],
});
