/** What the operator's pages share. */

import { Select, type SelectProps } from "antd";
import { Link } from "react-router";
import { useAll } from "../api/queries";
import { TextField } from "../parts/fields";
import { FormButton } from "../parts/forms";
import { useHasRole } from "../shell/identity";
import { OVERSEERS } from "../shell/page";
import { common } from "../words/terms";

export const WIDE = { width: "100%" };
export const SMALL = { size: "small" } as const;

export const useIsOperator = () => useHasRole("operator");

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
