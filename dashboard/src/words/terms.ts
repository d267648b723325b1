/** Words that many pages share. They follow docs/glossary.md. */

import { words } from "./language";

export const common = words({
  actions: ["Actions", "操作"],
  amount: ["Amount (¥)", "金额（元）"],
  buyer: ["Buyer", "买方"],
  cancel: ["Cancel", "取消"],
  close: ["Close", "关闭"],
  confirm: ["Confirm", "确认"],
  day: ["Delivery day", "执行日"],
  details: ["Details", "详情"],
  download: ["Download", "下载"],
  edit: ["Edit", "修改"],
  kind: ["Kind", "类型"],
  member: ["Member", "经营主体"],
  month: ["Month", "月份"],
  mwh: ["MWh", "MWh"],
  name: ["Name", "名称"],
  no: ["No", "否"],
  period: ["Period", "时段"],
  perMwh: ["¥/MWh", "元/MWh"],
  point: ["Point", "时点"],
  price: ["Price (¥/MWh)", "价格（元/MWh）"],
  product: ["Product", "交易标的"],
  quantity: ["Quantity (MWh)", "电量（MWh）"],
  reason: ["Reason", "原因"],
  role: ["Role", "角色"],
  save: ["Save", "保存"],
  seller: ["Seller", "卖方"],
  series: ["Series", "交易序列"],
  side: ["Side", "方向"],
  status: ["Status", "状态"],
  submit: ["Submit", "提交"],
  time: ["Time", "时间"],
  total: ["Total", "合计"],
  unit: ["Unit", "交易单元"],
  yes: ["Yes", "是"],
});

export const sides = words({ buy: ["Buy", "买入"], sell: ["Sell", "卖出"] });

export const roles = words({
  trader: ["Trader", "交易员"],
  viewer: ["Viewer", "查询员"],
  operator: ["Operator", "交易机构"],
  dispatcher: ["Dispatcher", "调度机构"],
  grid: ["Grid", "电网企业"],
  auditor: ["Auditor", "审计员"],
  applicant: ["Applicant", "注册申请人"],
});

export const unitTraits = words({
  energy_intensive: ["Energy-intensive", "高耗能用户"],
  captive_coal: ["Has its own coal plant", "拥有燃煤自备电厂"],
  green_register_id: ["Renewable register code", "建档立卡编码"],
});

export const unitKinds = words({
  generator: ["Generator", "发电企业"],
  consumer: ["Consumer", "电力用户"],
  retailer: ["Retailer", "售电公司"],
  storage: ["Storage", "独立储能"],
  vpp: ["Virtual power plant", "虚拟电厂"],
  grid_agency: ["Grid agency", "电网企业代理购电"],
});

export const technologies = words({
  coal: ["Coal", "燃煤"],
  gas: ["Gas", "燃气"],
  hydro: ["Hydro", "水电"],
  wind: ["Wind", "风电"],
  solar: ["Solar", "光伏"],
  biomass: ["Biomass", "生物质"],
});

export const horizons = words({
  multi_year: ["Multi-year", "多年"],
  annual: ["Annual", "年度"],
  multi_month: ["Multi-month", "多月"],
  monthly: ["Monthly", "月度"],
  ten_day: ["Ten-day", "旬"],
  weekly: ["Weekly", "周"],
});

export const markets = words({
  gansu: ["Gansu", "甘肃"],
  jilin: ["Jilin", "吉林"],
  hunan: ["Hunan", "湖南"],
  ningxia: ["Ningxia", "宁夏"],
});

/** Of series and of contracts. */
export const methods = words({
  rolling: ["Rolling matching", "滚动撮合"],
  auction: ["Call auction", "集中竞价"],
  listing: ["Listing", "挂牌"],
  agency_listing: ["Agency listing", "代理购电挂牌"],
  live_listing: ["Live listing", "即时挂牌"],
  fixed_listing: ["Fixed-price listing", "定价挂牌"],
  competitive_listing: ["Competitive listing", "竞价挂牌"],
  bilateral: ["Bilateral deal", "双边协商"],
  transfer: ["Transfer", "合同转让"],
  buy_back: ["Buy-back", "回购"],
  swap: ["Swap", "置换"],
  up_down: ["Up/down pre-listing", "上下调预挂牌"],
  government: ["Government contract", "政府授权合同"],
  inter_provincial: ["Inter-provincial", "省间交易"],
});

/** Of members. */
export const standings = words({
  active: ["Active", "正常"],
  provisional: ["Provisional", "缺省注册"],
  suspended: ["Suspended", "暂停交易"],
  leaving: ["Leaving", "注销中"],
  exited: ["Exited", "已注销"],
});

export const applicationStatuses = words({
  applied: ["Applied", "已申请"],
  committed: ["Awaiting review", "已承诺待审查"],
  on_notice: ["On public notice", "公示中"],
  effective: ["In effect", "已生效"],
  rejected: ["Rejected", "已驳回"],
  withdrawn: ["Withdrawn", "已撤回"],
  lapsed: ["Lapsed", "已失效"],
});

/** Of notices. */
export const categories = words({
  market: ["Market", "市场运营"],
  rules: ["Rules", "规则"],
  grid: ["Grid", "电网运行"],
  outage: ["Outage", "检修停运"],
  company: ["Company", "企业信息"],
  reminder: ["Reminder", "风险提示"],
  evaluation: ["Evaluation", "评价"],
});

export const guaranteeForms = words({
  letter: ["Letter of guarantee", "履约保函"],
  insurance: ["Insurance policy", "履约保险"],
});

export const guaranteeStatuses = words({
  lodged: ["Awaiting review", "待审核"],
  in_force: ["In force", "有效"],
  rejected: ["Rejected", "已驳回"],
  exhausted: ["Used up", "已用尽"],
  expired: ["Expired", "已到期"],
  released: ["Released", "已退还"],
});
