import { ANY_KEY, OWNERS, type PageEntry } from "../shell/page";

const PARTIES = [...OWNERS, "dispatcher"] as const;

export const pages: PageEntry[] = [
  {
    path: "/series",
    title: ["Announcements", "交易公告"],
    roles: ANY_KEY,
    load: () => import("./Announcements"),
  },
  {
    path: "/series/:series",
    title: ["Series", "交易序列"],
    roles: ANY_KEY,
    load: () => import("./OneSeries"),
  },
  {
    path: "/series-calendar",
    title: ["Calendar", "交易日历"],
    roles: ANY_KEY,
    load: () => import("./Calendar"),
  },
  { path: "/deals", title: ["Deals", "双边协商"], roles: PARTIES, load: () => import("./Deals") },
  {
    path: "/contracts",
    title: ["Contracts", "合同"],
    roles: OWNERS,
    load: () => import("./Contracts"),
  },
  {
    path: "/contracts/:contract",
    title: ["Contract", "合同"],
    roles: OWNERS,
    load: () => import("./OneContract"),
  },
  {
    path: "/green-trace",
    title: ["Green trace", "绿电溯源"],
    roles: OWNERS,
    load: () => import("./GreenTrace"),
  },
  {
    path: "/objections",
    title: ["Objections", "结果异议"],
    roles: PARTIES,
    load: () => import("./Objections"),
  },
  {
    path: "/corridors",
    title: ["Corridors", "断面限额"],
    roles: ANY_KEY,
    load: () => import("./Corridors"),
  },
];
