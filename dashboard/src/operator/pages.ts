import { OVERSEERS, type PageEntry } from "../shell/page";

const STAFF = [...OVERSEERS, "dispatcher", "grid"] as const;

export const pages: PageEntry[] = [
  {
    path: "/operator/interventions",
    title: ["Market control", "市场干预"],
    roles: OVERSEERS,
    load: () => import("./Interventions"),
  },
  {
    path: "/operator/interventions/:id",
    title: ["Report to the regulator", "干预报告"],
    roles: OVERSEERS,
    load: () => import("./InterventionReport"),
  },
  {
    path: "/operator/alerts",
    title: ["Alerts", "监测预警"],
    roles: OVERSEERS,
    load: () => import("./Alerts"),
  },
  {
    path: "/operator/alerts/:id",
    title: ["Alert", "预警详情"],
    roles: OVERSEERS,
    load: () => import("./AlertCase"),
  },
  {
    path: "/operator/limits",
    title: ["Limit inputs", "限额参数"],
    roles: STAFF,
    load: () => import("./LimitInputs"),
  },
  {
    path: "/operator/applications",
    title: ["Applications", "注册申请"],
    roles: STAFF,
    load: () => import("./Applications"),
  },
  {
    path: "/operator/applications/:id",
    title: ["Application", "申请详情"],
    roles: OVERSEERS,
    load: () => import("./Application"),
  },
  {
    path: "/operator/members",
    title: ["Members", "经营主体"],
    roles: OVERSEERS,
    load: () => import("./Members"),
  },
  {
    path: "/operator/members/:id",
    title: ["Member", "主体详情"],
    roles: OVERSEERS,
    load: () => import("./Member"),
  },
  {
    path: "/operator/units",
    title: ["Units", "交易单元"],
    roles: STAFF,
    load: () => import("./Units"),
  },
  {
    path: "/operator/credit",
    title: ["Credit and bills", "履约保障与账单"],
    roles: [...OVERSEERS, "grid"],
    load: () => import("./Credit"),
  },
  {
    path: "/operator/notices",
    title: ["Publishing", "公告发布与问询"],
    roles: STAFF,
    load: () => import("./Notices"),
  },
  {
    path: "/operator/calendar",
    title: ["Clock and days", "时钟与工作日"],
    roles: STAFF,
    load: () => import("./Calendar"),
  },
  {
    path: "/operator/rulebook",
    title: ["Rulebook", "规则参数"],
    roles: STAFF,
    load: () => import("./Rulebook"),
  },
];
