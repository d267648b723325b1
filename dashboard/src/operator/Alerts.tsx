import { Link } from "react-router";
import { useApi } from "../api/queries";
import type { Query, Schemas } from "../api/routes";
import { Filter, MonthInput } from "../parts/inputs";
import { Prose, Status } from "../parts/labels";
import { Columns, Facts, Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { column, DataTable, figureColumn, PagedTable, timeColumn } from "../parts/tables";
import { useParam } from "../shell/address";
import { useToday } from "../shell/clock";
import { monthOf } from "../values/time";
import { words } from "../words/language";
import { common } from "../words/terms";
import { MemberSelect } from "./parts";
import { percent, summaryOf } from "./summaries";
import { alertKinds, alertStatuses } from "./terms";

const t = words({
  none: ["No alert fits.", "没有符合条件的预警。"],
  times: ["Times", "次数"],
  concentration: ["Concentration", "市场集中度"],
  sellers: ["Sellers", "卖方"],
  buyers: ["Buyers", "买方"],
  owner: ["Member or group", "主体或集团"],
  share: ["Share", "份额"],
  topFour: ["Top four", "前四名份额"],
  noTrades: ["Nothing was traded.", "暂无成交。"],
});

export default function Alerts() {
  const [kind, setKind] = useParam("kind");
  const [status, setStatus] = useParam("status");
  const [member, setMember] = useParam("member");
  const [cycle, setCycle] = useParam("cycle", monthOf(useToday()));
  const concentration = useApi("GET /v1/concentration", { query: { cycle } });
  const filters = (
    <>
      <Filter label={common.kind} of={alertKinds} value={kind} onChange={setKind} />
      <Filter label={common.status} of={alertStatuses} value={status} onChange={setStatus} />
      <MemberSelect allowClear aria-label={common.member} value={member} onChange={setMember} />
    </>
  );
  return (
    <Screen actions={filters}>
      <Panel flush>
        <PagedTable
          route="GET /v1/alerts"
          input={{ query: { kind, status, member, newest_first: true } as Query<"GET /v1/alerts"> }}
          pageSize={20}
          rowKey={(alert) => alert.alert_id}
          empty={t.none}
          columns={[
            column(common.kind, (alert) => (
              <Link to={`/operator/alerts/${encodeURIComponent(alert.alert_id)}`}>
                {alertKinds[alert.kind]}
              </Link>
            )),
            column(common.status, (alert) => (
              <Status isCase of={alertStatuses} value={alert.status ?? "open"} />
            )),
            timeColumn(common.time, (alert) => alert.at),
            column(common.member, (alert) => (
              <Prose>{alert.members?.join(", ") || alert.subject}</Prose>
            )),
            column(common.details, (alert) => <Prose>{summaryOf(alert)}</Prose>),
            figureColumn(t.times, (alert) => `${alert.occurrences ?? 1}`),
          ]}
        />
      </Panel>
      <Panel
        title={t.concentration}
        actions={<MonthInput aria-label={common.month} value={cycle} onChange={setCycle} />}
      >
        <Loaded query={concentration}>
          {({ sellers, buyers }) => (
            <Columns>
              <Ranking side={t.sellers} {...sellers} />
              <Ranking side={t.buyers} {...buyers} />
            </Columns>
          )}
        </Loaded>
      </Panel>
    </Screen>
  );
}

function Ranking({ side, measures, holders }: Schemas["Ranking"] & { side: string }) {
  return (
    <div className="stack">
      <Facts
        items={[
          [side, measures.groups],
          [t.topFour, percent(measures.top_four)],
          ["HHI", measures.hhi],
        ]}
      />
      <DataTable
        rows={holders}
        empty={t.noTrades}
        pagination={{ pageSize: 10, hideOnSinglePage: true, showSizeChanger: false }}
        columns={[
          column(t.owner, (holder) => holder.owner),
          figureColumn(common.quantity, (holder) => holder.quantity),
          column(t.share, (holder) => percent(holder.share), { align: "right" }),
        ]}
      />
    </div>
  );
}
