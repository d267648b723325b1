import { useParams } from "react-router";
import { api, download } from "../api/client";
import { useApi } from "../api/queries";
import type { Schemas } from "../api/routes";
import { EntryLink, terms as log } from "../auditor/entries";
import { TextField } from "../parts/fields";
import { Figure, Product } from "../parts/figures";
import { ActionButton, FormButton } from "../parts/forms";
import { Facts, Panel, Screen } from "../parts/layout";
import { Loaded, Nothing } from "../parts/states";
import { column, DataTable, figureColumn } from "../parts/tables";
import { formatTime } from "../values/time";
import { wordFor, words } from "../words/language";
import { common } from "../words/terms";
import { actions, Scope, terms } from "./measures";
import { useIsOperator } from "./parts";

const t = words({
  unknown: ["There is no such intervention.", "没有此干预记录。"],
  by: ["Operator's account", "操作账号"],
  ended: ["Ended at", "实际结束时间"],
  due: ["Report due by", "报送期限"],
  newSeries: ["New series", "新交易序列"],
  findings: ["Findings", "分析与建议"],
  record: ["Record findings", "填写分析与建议"],
  noFindings: ["None are recorded yet.", "尚未填写。"],
  analysis: ["Analysis", "原因分析"],
  proposal: ["Proposal", "处理建议"],
  voided: ["Voided lines", "作废明细"],
  affected: ["Also affected", "其他影响"],
  id: ["Id", "编号"],
});

const effects = words({
  order: ["Order", "申报"],
  bid: ["Bid", "竞价申报"],
  listing: ["Listing", "挂牌"],
  deal: ["Deal", "双边协商"],
  unit: ["Unit", "交易单元"],
  cancelled: ["Cancelled", "已撤销"],
  lapsed: ["Lapsed", "已失效"],
  excluded: ["Excluded", "已排除"],
});

export default function InterventionReport() {
  const query = { intervention_id: useParams().id };
  const report = useApi("GET /v1/interventions/report", { query });
  const save = () => download("GET /v1/interventions/report.xlsx", { query });
  return (
    <Screen actions={<ActionButton action={save}>{common.download}</ActionButton>}>
      <Loaded query={report} missing={t.unknown}>
        {({ items: [item] }) => (item ? <Reported {...item} /> : <Nothing>{t.unknown}</Nothing>)}
      </Loaded>
    </Screen>
  );
}

function Reported({
  intervention: done,
  key_id,
  report_by,
  effects: result,
  findings,
}: Schemas["Reported"]) {
  const path = { intervention_id: done.intervention_id };
  const record = useIsOperator() && (
    <FormButton<Schemas["FindingsInput"]>
      label={t.record}
      initial={findings ?? undefined}
      onSubmit={(body) => api("PUT /v1/interventions/{intervention_id}/findings", { path, body })}
    >
      <TextField name="analysis" label={t.analysis} />
      <TextField name="proposal" label={t.proposal} optional />
    </FormButton>
  );
  const time = (label: string, at?: string | null) => !!at && ([label, formatTime(at)] as const);
  const price = (label: string, value?: string | null) =>
    !!value && ([label, <Figure key={label} value={value} places={2} />] as const);
  return (
    <>
      <Panel title={`${done.intervention_id} · ${actions[done.action]}`}>
        <p className="prose">{done.reason}</p>
        <Facts
          items={[
            time(common.time, done.at),
            [terms.scope, <Scope key="scope" {...done} />],
            price(terms.floor, done.floor),
            price(terms.cap, done.cap),
            time(terms.closesAt, done.closes_at),
            time(terms.endsAt, done.ends_at),
            time(t.ended, done.ended_at),
            !!done.new_series && [t.newSeries, done.new_series],
            [terms.orderedBy, done.ordered_by],
            [t.by, key_id],
            [log.entry, <EntryLink key="seq" seq={done.seq} />],
            [t.due, formatTime(report_by, "minute")],
          ]}
        />
      </Panel>
      <Panel title={t.findings} actions={record}>
        {findings ? (
          <>
            <p className="prose">
              <b>{t.analysis}</b>
              <br />
              {findings.analysis}
            </p>
            <p className="prose">
              <b>{t.proposal}</b>
              <br />
              {findings.proposal ?? "–"}
            </p>
          </>
        ) : (
          <Nothing>{t.noFindings}</Nothing>
        )}
      </Panel>
      {!!result.voided?.length && (
        <Panel title={t.voided} flush>
          <DataTable
            rows={result.voided}
            columns={[
              column(terms.contract, (line) => line.contract_id),
              column(common.seller, (line) => line.seller),
              column(common.buyer, (line) => line.buyer),
              column(common.product, (line) => <Product code={line.product} />),
              figureColumn(common.quantity, (line) => line.quantity),
              figureColumn(common.price, (line) => line.price, 2),
              figureColumn(common.amount, (line) => line.amount),
            ]}
          />
        </Panel>
      )}
      {!!result.affected?.length && (
        <Panel title={t.affected} flush>
          <DataTable
            rows={result.affected}
            columns={[
              column(common.kind, (each) => wordFor(effects, each.kind)),
              column(t.id, (each) => each.name),
              column(common.unit, (each) => each.unit),
              column(log.outcome, (each) => wordFor(effects, each.outcome)),
            ]}
          />
        </Panel>
      )}
    </>
  );
}
