import {
  AccountBookOutlined,
  AuditOutlined,
  ControlOutlined,
  GlobalOutlined,
  ScheduleOutlined,
  StockOutlined,
  UserOutlined,
} from "@ant-design/icons";
import type { ReactNode } from "react";
import { pages as account } from "../account/pages";
import type { Role } from "../api/routes";
import { pages as auditor } from "../auditor/pages";
import { pages as operator } from "../operator/pages";
import { pages as open } from "../public/pages";
import { pages as series } from "../series/pages";
import { pages as settlement } from "../settlement/pages";
import { pages as trading } from "../trading/pages";
import type { Phrase } from "../words/language";
import type { Identity } from "./identity";
import { MEMBERS, type PageEntry } from "./page";

interface Section {
  title: Phrase;
  icon: ReactNode;
  pages: PageEntry[];
  /** The roles that see it first. */
  homeOf?: readonly Role[];
}

const SECTIONS: Section[] = [
  { title: ["Trading", "滚动撮合"], icon: <StockOutlined />, pages: trading, homeOf: MEMBERS },
  { title: ["Series", "交易序列"], icon: <ScheduleOutlined />, pages: series },
  { title: ["Settlement", "计量结算"], icon: <AccountBookOutlined />, pages: settlement },
  {
    title: ["Operations", "市场运营"],
    icon: <ControlOutlined />,
    pages: operator,
    homeOf: ["operator", "dispatcher", "grid"],
  },
  { title: ["Audit", "审计"], icon: <AuditOutlined />, pages: auditor, homeOf: ["auditor"] },
  { title: ["Public", "信息披露"], icon: <GlobalOutlined />, pages: open },
  { title: ["Account", "账户"], icon: <UserOutlined />, pages: account, homeOf: ["applicant"] },
];

export const PAGES = SECTIONS.flatMap((section) => section.pages);

export function mayOpen(page: PageEntry, who: Identity | null): boolean {
  if (page.roles === "public") return true;
  if (!who || !page.roles.includes(who.role)) return false;
  return !page.admin || who.admin || who.member === null;
}

export function menuOf(who: Identity | null): Section[] {
  const isListed = (page: PageEntry) =>
    mayOpen(page, who) && !page.hidden && !(who && page.visitorsOnly) && !page.path.includes(":");
  const rank = (section: Section) => (who && section.homeOf?.includes(who.role) ? 0 : 1);
  return SECTIONS.map((section) => ({ ...section, pages: section.pages.filter(isListed) }))
    .filter((section) => section.pages.length > 0)
    .sort((a, b) => rank(a) - rank(b));
}
