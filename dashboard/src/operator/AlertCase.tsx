import { Pagination } from "antd";
import { useState } from "react";
import { useParams } from "react-router";
import { api } from "../api/client";
import { useApi, useRead } from "../api/queries";
import type { Schemas } from "../api/routes";
import { EntryTable } from "../auditor/entries";
import { TextField } from "../parts/fields";
import { Field, FormButton } from "../parts/forms";
import { Choice } from "../parts/inputs";
import { Prose, Status } from "../parts/labels";
import { Columns, Facts, Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { column, DataTable, timeColumn } from "../parts/tables";
import { formatTime } from "../values/time";
import { wordFor, words } from "../words/language";
import { cite } from "../words/refusals";
import { common } from "../words/terms";
import { Freezing } from "./freezing";
import { MemberLink, useIsOperator } from "./parts";
import { spelled, summaryOf } from "./summaries";
import { alertKinds, alertStatuses, registry } from "./terms";

const t = words({
  decide: ["Decide", "处置"],
  deciding: [
    "A decision freezes nobody, and stays in the log for good.",
    "处置决定不会冻结任何账号，并将永久记入日志。",
  ],
  outcome: ["Outcome", "处置结论"],
  decisions: ["Decisions", "处置记录"],
  undecided: ["It has not been decided.", "尚未处置。"],
  by: ["By", "处置账号"],
  times: ["Times", "次数"],
  rule: ["Article", "依据"],
  found: ["Found", "监测值"],
  threshold: ["Threshold", "阈值"],
  evidence: ["Evidence", "证据"],
});

const figures = words({
  requests: ["Requests", "请求次数"],
  request: ["Last request", "最近一次请求"],
  largest_leg: ["Largest leg (MWh)", "最大一段电量（MWh）"],
  codes: ["Refusals", "拒绝类型"],
  seconds: ["Within seconds", "时间窗口（秒）"],
  young_seconds: ["Orders younger than (s)", "申报存续短于（秒）"],
  orders: ["Orders", "申报笔数"],
  trades: ["Trades", "成交笔数"],
  quantity: ["Quantity (MWh)", "电量（MWh）"],
  owner: ["Member or group", "主体或集团"],
  product: ["Product", "交易标的"],
  series: ["Series", "交易序列"],
  contract: ["Last contract", "最近一份合同"],
  method: ["Method", "交易方式"],
  circle: ["Circle", "循环路径"],
  parties: ["Parties", "参与方数量"],
  likeness: ["Likeness", "电量相似度"],
  days: ["Days", "天数"],
  limit: ["Limit", "触及的限价"],
  price: ["Price (¥/MWh)", "价格（元/MWh）"],
  margin: ["Margin", "价格容差"],
  cycle: ["Cycle", "统计周期"],
  side: ["Side", "方向"],
  groups: ["Groups", "主体或集团数量"],
  largest: ["Largest", "份额最大者"],
  exceeded: ["Exceeded", "超限指标"],
  share: ["Largest share", "最大份额"],
  top_four: ["Top four", "前四名份额"],
  hhi: ["HHI", "HHI"],
});

const PAGE = 10;

export default function AlertCase() {
  const query = useApi("GET /v1/alerts/{alert_id}", { path: { alert_id: useParams().id ?? "" } });
  return <Loaded query={query}>{(alert) => <Shown {...alert} />}</Loaded>;
}

function Shown(alert: Schemas["Alert"]) {
  const { alert_id, members = [], accounts = [] } = alert;
  const isOperator = useIsOperator();
  const { open: _, ...outcomes } = alertStatuses;
  const listed = (given: Record<string, string>) => (
    <Facts
      items={Object.entries(spelled(given)).map(
        ([name, value]) =>
          // The evidence below words the cause in full.
          name !== "cause" && [wordFor(figures, name), value],
      )}
    />
  );
  const decide = isOperator && (
    <FormButton<Schemas["AlertDecisionInput"]>
      label={t.decide}
      button={{ type: "primary" }}
      onSubmit={(body) => api("POST /v1/alerts/{alert_id}/decisions", { path: { alert_id }, body })}
    >
      <p>{t.deciding}</p>
      <Field name="outcome" label={t.outcome}>
        <Choice of={outcomes} />
      </Field>
      <TextField name="reason" label={common.reason} />
    </FormButton>
  );
  return (
    <Screen title={alertKinds[alert.kind]} actions={decide}>
      <Panel>
        <p className="prose" style={{ marginTop: 0 }}>
          {summaryOf(alert)}
        </p>
        <Facts
          items={[
            [registry.id, alert_id],
            [
              common.status,
              <Status key="status" isCase of={alertStatuses} value={alert.status ?? "open"} />,
            ],
            [common.time, formatTime(alert.at)],
            [t.times, alert.occurrences ?? 1],
            members.length > 0 && [
              common.member,
              <div key="members" className="row">
                {members.map((id) => (
                  <MemberLink key={id} id={id} />
                ))}
              </div>,
            ],
            !!alert.units?.length && [registry.units, alert.units.join(", ")],
            [t.rule, cite(alert.rule)],
          ]}
        />
      </Panel>
      <Columns>
        <Panel title={t.found}>{listed(alert.figures)}</Panel>
        <Panel title={t.threshold}>{listed(alert.threshold)}</Panel>
      </Columns>
      <Evidence positions={alert.evidence ?? []} />
      <Panel title={t.decisions} flush>
        <DataTable
          rows={alert.decisions ?? []}
          empty={t.undecided}
          columns={[
            timeColumn(common.time, (made) => made.at),
            column(t.outcome, (made) => <Status isCase of={alertStatuses} value={made.outcome} />),
            column(common.reason, (made) => <Prose>{made.reason}</Prose>),
            column(t.by, (made) => made.by),
          ]}
        />
      </Panel>
      {isOperator && members.length === 1 && <Freezing member={members[0]} />}
      {isOperator && members.length !== 1 && accounts.length > 0 && <Freezing only={accounts} />}
    </Screen>
  );
}

function Evidence({ positions }: { positions: readonly number[] }) {
  const [page, setPage] = useState(1);
  const shown = positions.slice((page - 1) * PAGE, page * PAGE);
  const entries = useRead(["evidence", shown], async () => {
    const pages = await Promise.all(
      shown.map((seq) => api("GET /v1/log", { query: { after: seq - 1, limit: 1 } })),
    );
    return pages.flatMap(({ items }) => items);
  });
  const pager = (
    <Pagination
      simple
      hideOnSinglePage
      showSizeChanger={false}
      size="small"
      current={page}
      pageSize={PAGE}
      total={positions.length}
      onChange={setPage}
    />
  );
  return (
    <Panel title={t.evidence} actions={pager} flush>
      <Loaded query={entries}>{(rows) => <EntryTable rows={rows} />}</Loaded>
    </Panel>
  );
}
