import type { PageEntry } from "../shell/page";
import type { Phrase } from "../words/language";

function page(name: string, title: Phrase, load: PageEntry["load"]): PageEntry {
  return { path: `/public/${name}`, title, roles: "public", load };
}

export const pages: PageEntry[] = [
  page("prices", ["Prices", "成交价格"], () => import("./Prices")),
  page("notices", ["Notices", "公告"], () => import("./Notices")),
  page("reports", ["Market reports", "市场报告"], () => import("./Reports")),
  { ...page("calendar", ["Calendar", "交易日历"], () => import("./Calendar")), visitorsOnly: true },
  page("register", ["Register", "经营主体名录"], () => import("./Register")),
  page("packages", ["Retail packages", "零售套餐"], () => import("./Packages")),
  page("interventions", ["Intervention log", "市场干预记录"], () => import("./Interventions")),
  { ...page("join", ["Join the market", "注册入市"], () => import("./Join")), visitorsOnly: true },
];
