import { ANY_KEY, OVERSEERS, OWNERS, type PageEntry } from "../shell/page";

const READERS = [...OWNERS, "grid"] as const;

export const pages: PageEntry[] = [
  {
    path: "/statements",
    title: ["Statements", "结算依据"],
    roles: READERS,
    load: () => import("./Statements"),
  },
  {
    path: "/statements/:month/:unit",
    title: ["Statement", "结算依据"],
    roles: READERS,
    load: () => import("./OneStatement"),
  },
  {
    path: "/clearing",
    title: ["Daily clearing", "日清分"],
    roles: READERS,
    byUnit: true,
    load: () => import("./DailyClearing"),
  },
  {
    path: "/meters",
    title: ["Meters", "计量数据"],
    roles: ANY_KEY,
    byUnit: true,
    load: () => import("./Meters"),
  },
  {
    path: "/uploads",
    title: ["Uploads", "数据上传"],
    roles: [...OVERSEERS, "grid", "dispatcher"],
    load: () => import("./Uploads"),
  },
  {
    path: "/interval-data",
    title: ["Prices and readings", "价格与读数"],
    roles: ANY_KEY,
    load: () => import("./Versions"),
  },
  {
    path: "/figures",
    title: ["Monthly figures", "月度数据"],
    roles: ANY_KEY,
    load: () => import("./Figures"),
  },
  {
    path: "/profile",
    title: ["Settlement profile", "结算参数"],
    roles: OWNERS,
    byUnit: true,
    load: () => import("./Profile"),
  },
  {
    path: "/disputes",
    title: ["Disputes", "结算异议"],
    roles: READERS,
    load: () => import("./Disputes"),
  },
];
