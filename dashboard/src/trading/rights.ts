import { useIdentity } from "../shell/identity";

/** Only an admin who is a trader acts for the company itself. */
export function useIsAdmin(): boolean {
  const who = useIdentity();
  return who?.role === "trader" && who.admin;
}
