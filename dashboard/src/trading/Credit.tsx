/** A member's guarantees against what they must cover, and its open bills. */

import { Alert } from "antd";
import { api } from "../api/client";
import { useApi } from "../api/queries";
import type { Body } from "../api/routes";
import { Figure } from "../parts/figures";
import { FormButton } from "../parts/forms";
import { GuaranteeFields } from "../parts/GuaranteeFields";
import { Columns, Facts, Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { column, DataTable, figureColumn, PagedTable, timeColumn } from "../parts/tables";
import { useUnit } from "../shell/market";
import { abs, sign } from "../values/decimal";
import { words } from "../words/language";
import { common, guaranteeForms, guaranteeStatuses } from "../words/terms";
import { useIsAdmin } from "./rights";

const t = words({
  standing: ["Credit", "信用额度"],
  cover: ["Cover (¥)", "保障额度（元）"],
  required: ["Required (¥)", "应缴额度（元）"],
  assets: ["Assets (¥)", "资产总额（元）"],
  yearly: ["Allowed in a year (MWh)", "年度可售电量（MWh）"],
  any: ["Any amount", "不限"],
  topUp: [(day: string) => `Top up by ${day}.`, (day: string) => `请于 ${day} 前补足。`],
  volumes: ["Volumes that need cover", "需保障的电量"],
  noVolumes: [
    "Nothing needs cover yet. Only retailers' and aggregators' volumes do.",
    "暂无需保障的电量。仅售电公司和聚合商的电量需要保障。",
  ],
  guarantees: ["Guarantees", "履约保障凭证"],
  lodge: ["Lodge a guarantee", "提交履约保障凭证"],
  lodged: ["It counts once the operator accepts it.", "交易机构审核通过后生效。"],
  issuer: ["Issuer", "开立机构"],
  reference: ["Reference", "凭证编号"],
  lastDay: ["Last day", "有效期至"],
  left: ["Left (¥)", "余额（元）"],
  note: ["Note", "备注"],
  calls: ["Calls on guarantees", "凭证执行记录"],
  bills: ["Open bills", "未结清账单"],
  noBills: ["No bill is open.", "没有未结清的账单。"],
  owed: ["To receive", "应收"],
  owing: ["To pay", "应付"],
  warnings: ["Warnings", "预警记录"],
  cleared: ["Cleared", "预警解除"],
});

const warnings = words({
  expiring: ["A guarantee ends soon.", "履约保障凭证即将到期。"],
  low: ["Little of the cover is left.", "保障额度即将用尽。"],
  short: ["The cover is less than is required.", "保障额度不足。"],
});

export default function Credit() {
  const [id, isAdmin] = [useUnit().member, useIsAdmin()];
  const credit = useApi(
    "GET /v1/members/{id}/credit",
    { path: { id } },
    { live: ["orders", "positions"] },
  );
  return (
    <Screen actions={isAdmin && <Lodge member={id} />}>
      <Loaded query={credit}>
        {(standing) => (
          <>
            {standing.warnings.map((name) => (
              <Alert
                key={name}
                showIcon
                type={name === "short" ? "error" : "warning"}
                title={warnings[name]}
                description={name === "short" && standing.top_up_by && t.topUp(standing.top_up_by)}
              />
            ))}
            <Columns>
              <Panel title={t.standing}>
                <Facts
                  items={[
                    [t.cover, <Figure key="cover" value={standing.cover} />],
                    [t.required, <Figure key="required" value={standing.required} />],
                    [t.assets, <Figure key="assets" value={standing.assets} />],
                    [
                      t.yearly,
                      standing.yearly_volume ? (
                        <Figure key="yearly" value={standing.yearly_volume} places={0} />
                      ) : (
                        t.any
                      ),
                    ],
                  ]}
                />
              </Panel>
              <Panel title={t.volumes} flush>
                <DataTable
                  rows={Object.entries(standing.volumes)}
                  empty={t.noVolumes}
                  columns={[
                    column(common.month, ([month]) => month),
                    figureColumn(common.quantity, ([, volume]) => volume, 0),
                  ]}
                />
              </Panel>
            </Columns>
          </>
        )}
      </Loaded>
      <Panel title={t.guarantees} flush>
        <PagedTable
          route="GET /v1/guarantees"
          input={{}}
          rowKey={(each) => each.guarantee_id}
          columns={[
            column(common.kind, ({ terms }) => guaranteeForms[terms.form]),
            column(t.issuer, ({ terms }) => terms.issuer),
            column(t.reference, ({ terms }) => terms.reference),
            figureColumn(common.amount, ({ terms }) => terms.amount),
            figureColumn(t.left, (each) => each.left),
            column(t.lastDay, ({ terms }) => terms.last_day),
            column(common.status, (each) => guaranteeStatuses[each.status]),
            column(t.note, (each) => each.note),
          ]}
        />
      </Panel>
      <Columns>
        <Panel title={t.bills} flush>
          <PagedTable
            route="GET /v1/bills"
            input={{}}
            empty={t.noBills}
            columns={[
              column(common.month, (bill) => bill.month),
              column(common.unit, (bill) => bill.unit),
              column(common.side, (bill) => (sign(bill.total) > 0 ? t.owed : t.owing)),
              figureColumn(common.amount, (bill) => abs(bill.total)),
            ]}
          />
        </Panel>
        <Panel title={t.warnings} flush>
          <PagedTable
            route="GET /v1/credit-warnings"
            input={{}}
            columns={[
              timeColumn(common.time, (each) => each.at, "minute"),
              column(
                common.details,
                (each) => each.warnings.map((name) => warnings[name]).join(" ") || t.cleared,
              ),
              figureColumn(t.required, (each) => each.required),
              figureColumn(t.cover, (each) => each.cover),
            ]}
          />
        </Panel>
      </Columns>
      <Panel title={t.calls} flush>
        <PagedTable
          route="GET /v1/guarantee-calls"
          input={{}}
          columns={[
            timeColumn(common.time, (call) => call.at, "minute"),
            figureColumn(common.amount, (call) => call.amount),
            column(common.reason, (call) => call.reason),
          ]}
        />
      </Panel>
    </Screen>
  );
}

function Lodge({ member }: { member: string }) {
  return (
    <FormButton<Body<"POST /v1/members/{id}/guarantees">>
      label={t.lodge}
      button={{ type: "primary" }}
      initial={{ form: "letter" }}
      done={t.lodged}
      onSubmit={(body) => api("POST /v1/members/{id}/guarantees", { path: { id: member }, body })}
    >
      <div className="fields">
        <GuaranteeFields />
      </div>
    </FormButton>
  );
}
