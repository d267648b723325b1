import type { ReactNode } from "react";
import { api } from "../api/client";
import type { Schemas } from "../api/routes";
import { ActionButton, Field, FormButton } from "../parts/forms";
import { MonthInput } from "../parts/inputs";
import { Panel } from "../parts/layout";
import { column, PagedTable } from "../parts/tables";
import { useIdentity } from "../shell/identity";
import { words } from "../words/language";
import { common } from "../words/terms";
import { PackageFields, PackageText, type PackageValues, packageOf } from "./packages";

export const retail = words({
  customer: ["Customer's unit", "用户交易单元"],
  provider: ["Provider's unit", "售电公司或聚合商"],
  months: ["Months", "起止月份"],
  package: ["Package", "套餐"],
});

const t = words({
  title: ["Retail contracts", "零售合同"],
  none: ["No retail contracts.", "暂无零售合同。"],
  from: [(month: string) => `From ${month}`, (month: string) => `${month} 起`],
  proposed: [
    (month: string) => `Proposed from ${month}`,
    (month: string) => `拟自 ${month} 起变更`,
  ],
  ends: ["The contract ends", "终止合同"],
  waiting: [(unit: string) => `Waiting for ${unit}`, (unit: string) => `待 ${unit} 确认`],
  history: ["Shares earlier meter data", "共享历史用电数据"],
  decline: ["Decline", "拒绝"],
  withdraw: ["Withdraw", "撤回"],
  revise: ["Change package", "变更套餐"],
  end: ["End early", "提前终止"],
  month: ["From the start of", "生效月份"],
});

const statuses = words({
  proposed: ["Proposed", "待确认"],
  signed: ["Signed", "已签订"],
  declined: ["Declined", "已拒绝"],
  ended: ["Ended", "已终止"],
  lapsed: ["Lapsed", "已失效"],
});

type Contract = Schemas["RetailContract"];

export function RetailContracts({ actions }: { actions: ReactNode }) {
  const who = useIdentity();
  return (
    <Panel title={t.title} actions={actions} flush>
      <PagedTable
        route="GET /v1/retail-contracts"
        input={{}}
        rowKey={(contract) => contract.contract_id}
        empty={t.none}
        columns={[
          column(retail.customer, (contract) => contract.customer),
          column(retail.provider, (contract) => contract.provider),
          column(retail.months, (contract) => `${contract.first_month} ~ ${contract.last_month}`),
          column(retail.package, (contract) => <Terms contract={contract} />),
          column(common.status, ({ status, waiting_for }) => (
            <>
              {statuses[status]}
              {waiting_for && <div className="warning">{t.waiting(waiting_for)}</div>}
            </>
          )),
          who?.role === "trader" &&
            column(common.actions, (contract) => <Steps contract={contract} units={who.units} />),
        ]}
      />
    </Panel>
  );
}

function Terms({ contract: { packages, revision, shares_history } }: { contract: Contract }) {
  return (
    <>
      {Object.entries(packages).map(([month, terms]) => (
        <div key={month}>
          <b>{t.from(month)}</b>
          <PackageText terms={terms} />
        </div>
      ))}
      {revision && (
        <div>
          <b className="warning">{t.proposed(revision.month)}</b>
          {revision.package ? <PackageText terms={revision.package} /> : <div>{t.ends}</div>}
        </div>
      )}
      {shares_history && <div className="muted">{t.history}</div>}
    </>
  );
}

function Steps({ contract, units }: { contract: Contract; units: readonly string[] }) {
  const [path, button] = [{ contract_id: contract.contract_id }, { size: "small" } as const];
  if (contract.waiting_for) {
    const isOurs = units.includes(contract.waiting_for);
    const body = { version: contract.version };
    return (
      <span className="row">
        {/* New terms close the dialog, so nobody confirms what changed while it was open. */}
        {isOurs && (
          <FormButton
            key={contract.version}
            label={common.confirm}
            submit={common.confirm}
            button={{ ...button, type: "primary" }}
            onSubmit={() => api("POST /v1/retail-contracts/{contract_id}/confirm", { path, body })}
          >
            <p>
              {contract.customer} · {contract.provider} · {contract.first_month} ~{" "}
              {contract.last_month}
            </p>
            <Terms contract={contract} />
          </FormButton>
        )}
        <ActionButton
          {...button}
          action={() => api("POST /v1/retail-contracts/{contract_id}/decline", { path })}
        >
          {isOurs ? t.decline : t.withdraw}
        </ActionButton>
      </span>
    );
  }
  if (contract.status !== "signed") return null;
  const revise = (month: string, terms: Schemas["PackageInput"] | null) =>
    api("POST /v1/retail-contracts/{contract_id}/revise", {
      path,
      body: { month, package: terms },
    });
  const month = (
    <Field name="month" label={t.month}>
      <MonthInput />
    </Field>
  );
  return (
    <span className="row">
      <FormButton<PackageValues & { month: string }>
        label={t.revise}
        button={button}
        width={720}
        onSubmit={(values) => revise(values.month, packageOf(values))}
      >
        {month}
        <PackageFields />
      </FormButton>
      <FormButton<{ month: string }>
        label={t.end}
        button={{ ...button, danger: true }}
        onSubmit={(values) => revise(values.month, null)}
      >
        {month}
      </FormButton>
    </span>
  );
}
