import { ANY_KEY, type PageEntry } from "../shell/page";

export const pages: PageEntry[] = [
  {
    path: "/account",
    title: ["My account", "我的账户"],
    roles: ANY_KEY,
    load: () => import("./Account"),
  },
];
