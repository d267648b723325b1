/** A status or someone's own words, shown the same way everywhere. */

import { Tag } from "antd";
import type { ReactNode } from "react";
import { wordFor } from "../words/language";

const COLOURS = {
  green: ["active", "effective", "in_force", "answered"],
  blue: ["open", "agreed", "issued", "on_notice", "investigating"],
  purple: ["published"],
  orange: [
    "committed",
    "lodged",
    "provisional",
    "pending",
    "proposed",
    "draft",
    "leaving",
    "expiring",
    "low",
  ],
  red: ["suspended", "rejected", "overdue", "short", "upheld", "reported", "exhausted"],
};

interface StatusProps {
  of: Readonly<Record<string, string>>;
  value: string;
  /** It is a case, so `open` means that it waits for someone, and not that it trades. */
  isCase?: boolean;
}

export function Status({ of, value, isCase }: StatusProps) {
  const like = isCase && value === "open" ? "pending" : value;
  const colour = Object.entries(COLOURS).find(([, values]) => values.includes(like))?.[0];
  return <Tag color={colour}>{wordFor(of, value)}</Tag>;
}

/** It wraps, so that it does not stretch a table. */
export function Prose({ children }: { children?: ReactNode }) {
  return <div className={children ? "prose wrapped" : "muted none"}>{children || "–"}</div>;
}
