/** What the operator's pages share. */

import { Input, Select, type SelectProps, Tag } from "antd";
import type { ReactNode } from "react";
import { Link } from "react-router";
import { useAll } from "../api/queries";
import { Field, FormButton } from "../parts/forms";
import { Choice } from "../parts/inputs";
import { useHasRole } from "../shell/identity";
import { OVERSEERS } from "../shell/page";
import { wordFor } from "../words/language";
import { common } from "../words/terms";

export const WIDE = { width: "100%" };
export const SMALL = { size: "small" } as const;

export const useIsOperator = () => useHasRole("operator");

const COLOURS = {
  green: ["active", "effective", "in_force", "answered"],
  orange: ["committed", "lodged", "open", "provisional", "leaving", "expiring", "low"],
  blue: ["on_notice", "investigating"],
  red: ["suspended", "rejected", "overdue", "short", "upheld", "reported", "exhausted"],
};

export function Status({ of, value }: { of: Readonly<Record<string, string>>; value: string }) {
  const colour = Object.entries(COLOURS).find(([, values]) => values.includes(value))?.[0];
  return <Tag color={colour}>{wordFor(of, value)}</Tag>;
}

/** Someone's own words, which wrap even in a table. */
export function Prose({ children }: { children: ReactNode }) {
  return (
    <div className="prose" style={{ maxWidth: 380 }}>
      {children || "–"}
    </div>
  );
}

export function TextField(props: {
  name: string;
  label: string;
  optional?: boolean;
  extra?: string;
}) {
  return (
    <Field {...props}>
      <Input.TextArea rows={3} />
    </Field>
  );
}

interface ReasonButtonProps {
  label: string;
  /** What it is done to, for the dialog's title. */
  subject: string;
  send: (body: { reason: string }) => Promise<unknown>;
  danger?: boolean;
  small?: boolean;
  /** What will follow. */
  children?: string;
}

/** An act that needs a reason and nothing else. */
export function ReasonButton({ label, subject, send, danger, small, children }: ReasonButtonProps) {
  return (
    <FormButton
      label={label}
      title={`${label} · ${subject}`}
      submit={label}
      button={{ danger, ...(small && SMALL) }}
      onSubmit={send}
    >
      {children && <p>{children}</p>}
      <TextField name="reason" label={common.reason} />
    </FormButton>
  );
}

export function Filter({ label, ...choice }: Parameters<typeof Choice>[0] & { label: string }) {
  return <Choice allowClear aria-label={label} placeholder={label} {...choice} />;
}

export function MemberLink({ id }: { id: string }) {
  if (!useHasRole(...OVERSEERS)) return id;
  return <Link to={`/operator/members/${encodeURIComponent(id)}`}>{id}</Link>;
}

/** From the public register, which every role may read. */
export function MemberSelect(props: SelectProps) {
  const { data, isLoading } = useAll("GET /v1/register", {});
  const options = data?.map(({ id, company: { name } }) => ({
    value: id,
    label: name === id ? id : `${name} (${id})`,
  }));
  return (
    <Select
      placeholder={common.member}
      showSearch={{ optionFilterProp: "label" }}
      loading={isLoading}
      options={options}
      style={{ minWidth: 180 }}
      {...props}
    />
  );
}

export function matches(wanted: string, ...texts: (string | null | undefined)[]): boolean {
  return texts.some((text) => text?.toLowerCase().includes(wanted.trim().toLowerCase()));
}
