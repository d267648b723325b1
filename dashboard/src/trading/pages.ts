import type { PageEntry } from "../shell/page";

export const pages: PageEntry[] = [];
