import { ANY_KEY, OWNERS, type PageEntry } from "../shell/page";

export const pages: PageEntry[] = [
  {
    path: "/application",
    title: ["My application", "我的注册申请"],
    roles: ["applicant"],
    load: () => import("./Application"),
  },
  {
    path: "/account",
    title: ["My account", "我的账户"],
    roles: [...ANY_KEY, "applicant"],
    load: () => import("./Account"),
  },
  {
    path: "/accounts",
    title: ["Users and keys", "用户与密钥"],
    roles: OWNERS,
    admin: true,
    load: () => import("./Accounts"),
  },
  {
    path: "/invitation",
    title: ["Set up your account", "开通账户"],
    roles: "public",
    hidden: true,
    load: () => import("./Invitation"),
  },
];
