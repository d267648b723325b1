import { ANY_KEY, OVERSEERS, type PageEntry } from "../shell/page";

export const pages: PageEntry[] = [
  {
    path: "/audit/log",
    title: ["Search the log", "日志检索"],
    roles: OVERSEERS,
    load: () => import("./LogSearch"),
  },
  {
    path: "/audit/as-of",
    title: ["Past books", "盘口回溯"],
    roles: OVERSEERS,
    load: () => import("./AsOf"),
  },
  {
    path: "/audit/story",
    title: ["Follow an order", "申报追踪"],
    roles: OVERSEERS,
    load: () => import("./Story"),
  },
  {
    path: "/audit/receipts",
    title: ["Check a receipt", "回执验证"],
    roles: ANY_KEY,
    load: () => import("./Receipts"),
  },
];
