import type { ComponentType } from "react";
import type { Role } from "../api/routes";
import type { Phrase } from "../words/language";

type Load = () => Promise<{ default: ComponentType }>;

export interface PageEntry {
  /** Such as `/series/:series`. A page whose path has a parameter is left out of the menu. */
  path: string;
  title: Phrase;
  /** `public` needs no sign-in. */
  roles: readonly Role[] | "public";
  load: Load;
  /** The page shows one unit's business, and gets it from `useUnit`. */
  byUnit?: boolean;
  /** A trader or viewer must be its member's admin. */
  admin?: boolean;
  /** Left out of the menu. */
  hidden?: boolean;
  /** In the menu only for those who are not signed in. */
  visitorsOnly?: boolean;
  /** Mounted on every page for these roles, as for telling of fills. */
  background?: Load;
}

export const MEMBERS = ["trader", "viewer"] as const;
export const OVERSEERS = ["operator", "auditor"] as const;
export const OWNERS = [...MEMBERS, ...OVERSEERS] as const;
export const ANY_KEY = [...OWNERS, "dispatcher", "grid"] as const;
