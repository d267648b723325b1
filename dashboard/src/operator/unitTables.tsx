/** Tables of units, and of what they still owe. */

import { api } from "../api/client";
import type { Schemas } from "../api/routes";
import { Field, FormButton } from "../parts/forms";
import { MonthInput, UnitSelect } from "../parts/inputs";
import { Prose, Status } from "../parts/labels";
import { Panel } from "../parts/layout";
import { column, DataTable, figureColumn, PagedTable } from "../parts/tables";
import type { Unit } from "../shell/market";
import { words } from "../words/language";
import { common, standings, technologies, unitKinds, unitTraits } from "../words/terms";
import { MemberLink, ReasonButton, SMALL, useIsOperator, WIDE } from "./parts";
import { registry } from "./terms";

const t = words({
  none: ["No unit fits.", "没有符合条件的交易单元。"],
  channel: ["Trades by", "购售电方式"],
  suspend: ["Suspend", "暂停交易"],
  suspending: [
    "Its orders and bids are cancelled, and it cannot trade until it is reinstated.",
    "其全部申报将被撤销，恢复前不得交易。",
  ],
  reinstate: ["Reinstate", "恢复交易"],
  assign: ["Assign a provider", "指定售电公司"],
  assigning: [
    "This needs no consent, and keeps the customer's package. With no provider, the unit leaves its present one.",
    "无需对方同意，沿用原零售套餐。不选售电公司，即解除现有关系。",
  ],
  provider: ["Provider", "售电公司或聚合商"],
  from: ["From the month", "起始月份"],
  obligations: ["What stands in the way of an exit", "注销前须了结的事项"],
  clear: ["Nothing.", "无。"],
});

const channels = words({
  wholesale: ["Wholesale", "批发市场"],
  retail: ["Retail", "零售市场"],
  agency: ["Agency purchase", "代理购电"],
});

const obligations = words({
  position: ["Undelivered position", "未执行的持仓"],
  retail: ["Retail contract", "零售合同"],
  result: ["Unconfirmed result", "未确认的交易结果"],
  statement: ["Statement not issued", "未发布的结算依据"],
  bill: ["Unpaid bill", "未付账单"],
  dispute: ["Open dispute", "未答复的结算异议"],
});

export const unitColumns = <T extends Schemas["UnitTerms"]>() => [
  column<T>(registry.id, (unit) => unit.id),
  column<T>(common.name, (unit) => <Prose>{unit.name}</Prose>),
  column<T>(common.kind, (unit) => (
    <Prose>
      {[
        unitKinds[unit.kind],
        unit.technology && technologies[unit.technology],
        unit.energy_intensive && unitTraits.energy_intensive,
        unit.captive_coal && unitTraits.captive_coal,
        unit.green_register_id && `${unitTraits.green_register_id} ${unit.green_register_id}`,
      ]
        .filter(Boolean)
        .join(" · ")}
    </Prose>
  )),
  figureColumn<T>(registry.capacity, (unit) => unit.capacity_mw, 0),
  figureColumn<T>(registry.voltage, (unit) => unit.voltage_kv, 0),
  column<T>(registry.node, (unit) => unit.node),
];

export function UnitTable({ rows }: { rows: readonly Unit[] }) {
  const isOperator = useIsOperator();
  return (
    <DataTable
      rows={rows}
      rowKey={(unit) => unit.id}
      empty={t.none}
      columns={[
        ...unitColumns<Unit>(),
        column(common.member, (unit) => <MemberLink id={unit.member} />),
        column(t.channel, (unit) => channels[unit.channel]),
        column(common.status, (unit) => <Status of={standings} value={unit.status} />),
        isOperator &&
          column(common.actions, (unit) => (unit.status === "exited" ? null : <Acts {...unit} />)),
      ]}
    />
  );
}

function Acts({ id, status, kind }: Unit) {
  const path = { id };
  return (
    <div className="row">
      {status === "active" ? (
        <ReasonButton
          small
          danger
          label={t.suspend}
          subject={id}
          send={(body) => api("POST /v1/units/{id}/suspend", { path, body })}
        >
          {t.suspending}
        </ReasonButton>
      ) : (
        <ReasonButton
          key="reinstate"
          small
          label={t.reinstate}
          subject={id}
          send={(body) => api("POST /v1/units/{id}/reinstate", { path, body })}
        />
      )}
      {kind === "consumer" && (
        <FormButton<{ provider?: string; month: string }>
          label={t.assign}
          title={`${t.assign} · ${id}`}
          button={SMALL}
          onSubmit={({ provider = null, month }) =>
            api("PUT /v1/units/{id}/provider", { path, body: { provider, month } })
          }
        >
          <p>{t.assigning}</p>
          <Field name="provider" label={t.provider} optional>
            <UnitSelect
              allowClear
              only={(unit) => unit.kind === "retailer" || unit.kind === "vpp"}
            />
          </Field>
          <Field name="month" label={t.from}>
            <MonthInput style={WIDE} />
          </Field>
        </FormButton>
      )}
    </div>
  );
}

export function Obligations(path: { id: string }) {
  return (
    <Panel title={t.obligations} flush>
      <PagedTable
        route="GET /v1/members/{id}/obligations"
        input={{ path }}
        pageSize={10}
        empty={t.clear}
        columns={[
          column(common.kind, (owed) => obligations[owed.kind]),
          column(common.unit, (owed) => owed.unit),
          column(common.details, (owed) => owed.reference),
        ]}
      />
    </Panel>
  );
}
