/** Loading, empty and failed, said the same way everywhere. */

import type { UseQueryResult } from "@tanstack/react-query";
import { Alert, Button, Spin } from "antd";
import type { ReactNode } from "react";
import { type Problem, problemOf } from "../api/refusal";
import { words } from "../words/language";
import { cite, explain } from "../words/refusals";

const t = words({
  loading: ["Loading…", "加载中…"],
  nothing: ["Nothing here yet.", "暂无数据。"],
  retry: ["Try again", "重试"],
});

export function Loading() {
  return (
    <div className="state" aria-busy>
      <Spin size="small" /> {t.loading}
    </div>
  );
}

export function Nothing({ children }: { children?: ReactNode }) {
  return <div className="state">{children ?? t.nothing}</div>;
}

/** A refusal's sentence and article, from what a request threw or from a batch's `problem`. */
export function RefusalText({ error, problem }: { error?: unknown; problem?: Problem }) {
  const shown = problem ?? problemOf(error);
  return (
    <span className="prose">
      {explain(shown)}
      {shown.rule && <span className="muted"> [{cite(shown.rule)}]</span>}
    </span>
  );
}

export function Failure({ error, onRetry }: { error: unknown; onRetry?: () => void }) {
  const retry = onRetry && (
    <Button size="small" onClick={() => onRetry()}>
      {t.retry}
    </Button>
  );
  return <Alert type="error" showIcon title={<RefusalText error={error} />} action={retry} />;
}

interface LoadedProps<T> {
  query: UseQueryResult<T>;
  children: (data: T) => ReactNode;
  /** Shown for a 404, where that is no failure. */
  missing?: ReactNode;
}

/** What was read before stays in sight under a failure to read it again. */
export function Loaded<T>({ query, children, missing }: LoadedProps<T>) {
  const { data, error, refetch } = query;
  if (error && missing && problemOf(error).status === 404) return <Nothing>{missing}</Nothing>;
  return (
    <>
      {error && <Failure error={error} onRetry={refetch} />}
      {data !== undefined ? children(data) : !error && <Loading />}
    </>
  );
}
