import { useNavigate, useSearchParams } from "react-router";

/** State that lives in the address, so that a reload or a shared link keeps it. */
export function useParam<T extends string | undefined = string | undefined>(
  name: string,
  otherwise?: T,
): [T | string, (value: string | null | undefined) => void] {
  const [params] = useSearchParams();
  const navigate = useNavigate();
  const set = (value: string | null | undefined) => {
    // From the address itself, so that two changes in one event both count.
    const next = new URLSearchParams(location.hash.split("?")[1]);
    if (value) next.set(name, value);
    else next.delete(name);
    void navigate({ search: next.toString() }, { replace: true });
  };
  return [params.get(name) ?? (otherwise as T), set];
}
