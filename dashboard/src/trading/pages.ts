import { MEMBERS, OWNERS, type PageEntry } from "../shell/page";

const byUnit = true;

export const pages: PageEntry[] = [
  {
    path: "/trade",
    title: ["Trade", "交易大厅"],
    roles: OWNERS,
    byUnit,
    load: () => import("./Desk"),
    background: () => import("./FillNotices"),
  },
  {
    path: "/curve",
    title: ["Curve order", "曲线申报"],
    roles: ["trader"],
    byUnit,
    load: () => import("./CurveOrder"),
  },
  {
    path: "/position",
    title: ["Position", "持仓与预测"],
    roles: OWNERS,
    byUnit,
    load: () => import("./Position"),
  },
  {
    path: "/orders",
    title: ["Orders and fills", "申报与成交"],
    roles: OWNERS,
    byUnit,
    load: () => import("./Orders"),
  },
  {
    path: "/limits",
    title: ["Limits", "交易限额"],
    roles: OWNERS,
    byUnit,
    load: () => import("./Limits"),
  },
  {
    path: "/credit",
    title: ["Credit and bills", "信用与账单"],
    roles: MEMBERS,
    byUnit,
    load: () => import("./Credit"),
  },
  {
    path: "/retail",
    title: ["Retail", "零售与购电方式"],
    roles: MEMBERS,
    byUnit,
    load: () => import("./Retail"),
  },
  {
    path: "/registration",
    title: ["Registration", "注册信息"],
    roles: MEMBERS,
    byUnit,
    load: () => import("./Registration"),
  },
  {
    path: "/publishing",
    title: ["Publishing", "公告发布与问询"],
    roles: MEMBERS,
    load: () => import("../operator/Notices"),
  },
];
