import { words } from "../words/language";

export const registration = words({
  member: ["Member id", "经营主体编号"],
  company: ["Company name", "企业名称"],
  creditCode: ["Credit code", "统一社会信用代码"],
  capacity: ["Capacity (MW)", "容量（MW）"],
  noticeUntil: ["Public notice until", "公示截止"],
});

export const turnover = words({
  mean: ["Mean (¥/MWh)", "加权均价（元/MWh）"],
  method: ["Method", "交易方式"],
});
