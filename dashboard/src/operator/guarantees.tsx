/** Guarantees, and what they must cover. */

import { api } from "../api/client";
import { useApi } from "../api/queries";
import type { Schemas } from "../api/routes";
import { TextField } from "../parts/fields";
import { Figure, Time } from "../parts/figures";
import { Field, FormButton } from "../parts/forms";
import { GuaranteeFields } from "../parts/GuaranteeFields";
import { DecimalInput } from "../parts/inputs";
import { Prose, Status } from "../parts/labels";
import { Facts, Panel } from "../parts/layout";
import { Loaded } from "../parts/states";
import { column, figureColumn, PagedTable } from "../parts/tables";
import { useHasRole } from "../shell/identity";
import { format } from "../values/decimal";
import { words } from "../words/language";
import { common, guaranteeForms, guaranteeStatuses } from "../words/terms";
import { MemberLink, MemberSelect, ReasonButton, SMALL, useIsOperator } from "./parts";
import { registry } from "./terms";

export const terms = words({
  guarantee: ["Guarantee", "凭证编号"],
  warnings: ["Warnings", "信用预警"],
  required: ["Required (¥)", "应缴额度（元）"],
  cover: ["Cover (¥)", "保障额度（元）"],
  topUp: ["To top up by", "补足期限"],
});

const t = words({
  credit: ["Credit", "履约保障"],
  yearly: ["Allowed in a year (MWh)", "年度电量上限（MWh）"],
  setAssets: ["Record its assets", "登记资产总额"],
  guarantees: ["Guarantees", "履约保障凭证"],
  none: ["No guarantee has been lodged.", "暂无履约保障凭证。"],
  lodge: ["Lodge a guarantee", "登记凭证"],
  lodging: ["One that the operator lodges is in force at once.", "交易机构登记的凭证立即生效。"],
  issuer: ["Issuer", "开立机构"],
  left: ["Left (¥)", "余额（元）"],
  accept: ["Accept", "确认有效"],
  release: ["Release", "退还"],
  call: ["Call on it", "执行"],
  clear: ["None", "无"],
});

const warnings = words({
  expiring: ["Expiring", "即将到期"],
  low: ["Running low", "额度紧张"],
  short: ["Short", "额度不足"],
});

export function Warnings({ given }: { given: readonly string[] }) {
  if (given.length === 0) return t.clear;
  return (
    <div className="row">
      {given.map((each) => (
        <Status key={each} of={warnings} value={each} />
      ))}
    </div>
  );
}

export function Standing(path: { id: string }) {
  const record = useIsOperator() && (
    <FormButton<Schemas["AssetsInput"]>
      label={t.setAssets}
      button={SMALL}
      onSubmit={(body) => api("PUT /v1/members/{id}/assets", { path, body })}
    >
      <Field name="assets" label={registry.assets}>
        <DecimalInput />
      </Field>
    </FormButton>
  );
  return (
    <Panel title={t.credit} actions={record}>
      <Loaded query={useApi("GET /v1/members/{id}/credit", { path })}>
        {(credit) => (
          <Facts
            items={[
              [terms.required, format(credit.required)],
              [terms.cover, format(credit.cover)],
              [terms.warnings, <Warnings key="warnings" given={credit.warnings} />],
              !!credit.top_up_by && [terms.topUp, <Time key="by" at={credit.top_up_by} to="day" />],
              [registry.assets, <Figure key="assets" value={credit.assets} />],
              [t.yearly, <Figure key="yearly" value={credit.yearly_volume} places={0} />],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}

export function Guarantees({ member }: { member?: string }) {
  const mayAct = useHasRole("operator", "grid");
  const lodge = useIsOperator() && (
    <FormButton<Schemas["GuaranteeTermsInput"] & { id: string }>
      label={t.lodge}
      button={SMALL}
      initial={{ id: member, form: "letter" }}
      onSubmit={({ id, ...body }) =>
        api("POST /v1/members/{id}/guarantees", { path: { id }, body })
      }
    >
      <p>{t.lodging}</p>
      <div className="fields">
        <Field name="id" label={common.member}>
          <MemberSelect />
        </Field>
        <GuaranteeFields />
      </div>
    </FormButton>
  );
  return (
    <Panel title={t.guarantees} actions={lodge} flush>
      <PagedTable
        route="GET /v1/guarantees"
        input={{ query: { member } }}
        pageSize={20}
        rowKey={(held) => held.guarantee_id}
        empty={t.none}
        columns={[
          column(terms.guarantee, (held) => held.guarantee_id),
          !member && column(common.member, (held) => <MemberLink id={held.member} />),
          column(t.issuer, ({ terms: given }) => (
            <Prose>
              {given.issuer}
              <div className="muted">
                {guaranteeForms[given.form]} {given.reference}
              </div>
            </Prose>
          )),
          figureColumn(common.amount, (held) => held.terms.amount),
          figureColumn(t.left, (held) => held.left),
          column(registry.lastDay, (held) => held.terms.last_day),
          column(common.status, (held) => (
            <Prose>
              <Status of={guaranteeStatuses} value={held.status} /> {held.note}
            </Prose>
          )),
          mayAct && column(common.actions, (held) => <Acts {...held} />),
        ]}
      />
    </Panel>
  );
}

function Acts({ guarantee_id, status, member, terms: given }: Schemas["Guarantee"]) {
  const isOperator = useIsOperator();
  const path = { guarantee_id };
  const subject = `${guarantee_id} (${member})`;
  const review = (body: Schemas["GuaranteeReviewInput"]) =>
    api("POST /v1/guarantees/{guarantee_id}/review", { path, body });
  return (
    <div className="row">
      {isOperator && status === "lodged" && (
        <>
          <FormButton
            label={t.accept}
            title={`${t.accept} · ${subject}`}
            submit={t.accept}
            button={SMALL}
            onSubmit={() => review({ accepted: true })}
          >
            <p className="prose">
              {given.issuer} · {given.reference} · ¥{format(given.amount)}
            </p>
          </FormButton>
          <ReasonButton
            small
            danger
            label={registry.reject}
            subject={subject}
            send={({ reason }) => review({ accepted: false, reason })}
          />
        </>
      )}
      {status === "in_force" && (
        <FormButton<Schemas["ClaimInput"]>
          label={t.call}
          title={`${t.call} · ${subject}`}
          button={{ ...SMALL, danger: true }}
          onSubmit={(body) => api("POST /v1/guarantees/{guarantee_id}/calls", { path, body })}
        >
          <Field name="amount" label={common.amount}>
            <DecimalInput />
          </Field>
          <TextField name="reason" label={common.reason} />
        </FormButton>
      )}
      {isOperator && status === "in_force" && (
        <ReasonButton
          small
          label={t.release}
          subject={subject}
          send={(body) => api("POST /v1/guarantees/{guarantee_id}/release", { path, body })}
        />
      )}
    </div>
  );
}
