import { Link } from "react-router";
import { download } from "../api/client";
import { useApi } from "../api/queries";
import { ActionButton } from "../parts/forms";
import { SpanInput } from "../parts/inputs";
import { Prose } from "../parts/labels";
import { Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { column, DataTable, figureColumn, PagedTable, timeColumn } from "../parts/tables";
import { useParam } from "../shell/address";
import { endsOf } from "../values/product";
import { words } from "../words/language";
import { common } from "../words/terms";
import { actions, MeasureButton, Scope, terms } from "./measures";
import { useIsOperator } from "./parts";

const t = words({
  inForce: ["In force", "正在执行的措施"],
  free: ["No halt or price control is in force.", "当前没有中止或价格管制。"],
  since: ["Since", "开始时间"],
  record: ["Record", "干预记录"],
  none: ["There has been no intervention.", "尚无干预记录。"],
  days: ["Days of the report", "报告期"],
  workbook: ["Download the regulator's report", "下载监管报告"],
  report: ["Report", "报告"],
});

const MEASURES = ["halt", "extend", "control_prices", "void", "rerun"] as const;

export default function Interventions() {
  const isOperator = useIsOperator();
  const market = useApi("GET /v1/market", {}, { live: ["market"] });
  const [days, setDays] = useParam("days");
  const [first_day, last_day] = days ? endsOf(days) : [];
  const report = (
    <>
      <SpanInput allowClear aria-label={t.days} value={days} onChange={setDays} />
      <ActionButton
        action={() =>
          download("GET /v1/interventions/report.xlsx", { query: { first_day, last_day } })
        }
      >
        {t.workbook}
      </ActionButton>
    </>
  );
  return (
    <Screen
      actions={
        isOperator && MEASURES.map((action) => <MeasureButton key={action} action={action} />)
      }
    >
      <Panel title={t.inForce} flush>
        <Loaded query={market}>
          {({ restrictions }) => (
            <DataTable
              rows={restrictions}
              rowKey={(held) => held.intervention_id}
              empty={t.free}
              columns={[
                column(
                  terms.action,
                  (held) => actions[held.kind === "halt" ? "halt" : "control_prices"],
                ),
                column(terms.scope, (held) => <Scope {...held} />),
                isOperator &&
                  column(common.actions, (held) => (
                    <MeasureButton
                      action={held.kind === "halt" ? "resume" : "lift_price_control"}
                      ending={held}
                    />
                  )),
                timeColumn(t.since, (held) => held.since),
                timeColumn(terms.endsAt, (held) => held.ends_at),
                figureColumn(terms.floor, (held) => held.floor, 2),
                figureColumn(terms.cap, (held) => held.cap, 2),
                column(common.reason, (held) => <Prose>{held.reason}</Prose>),
              ]}
            />
          )}
        </Loaded>
      </Panel>
      <Panel title={t.record} actions={report} flush>
        <PagedTable
          route="GET /v1/interventions"
          input={{ query: { newest_first: true } }}
          live={["market"]}
          rowKey={(done) => done.intervention_id}
          empty={t.none}
          columns={[
            timeColumn(common.time, (done) => done.at),
            column(terms.action, (done) => actions[done.action]),
            column(terms.scope, (done) => <Scope {...done} />),
            column(common.reason, (done) => <Prose>{done.reason}</Prose>),
            column(terms.orderedBy, (done) => <Prose>{done.ordered_by}</Prose>),
            column(t.report, ({ intervention_id: id }) => (
              <Link to={`/operator/interventions/${id}`}>{id}</Link>
            )),
          ]}
        />
      </Panel>
    </Screen>
  );
}
