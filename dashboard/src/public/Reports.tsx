import { download } from "../api/client";
import type { Schemas } from "../api/routes";
import { Figure } from "../parts/figures";
import { ActionButton } from "../parts/forms";
import { Toggle } from "../parts/inputs";
import { Facts, Panel, Screen } from "../parts/layout";
import { column, figureColumn, PagedTable } from "../parts/tables";
import { useParam } from "../shell/address";
import { useHasRole } from "../shell/identity";
import { OWNERS } from "../shell/page";
import { wordFor, words } from "../words/language";
import { common, methods, unitKinds } from "../words/terms";
import { Ask } from "./Ask";
import { turnover } from "./words";

const frequencies = words({
  daily: ["Daily", "日报"],
  weekly: ["Weekly", "周报"],
  monthly: ["Monthly", "月报"],
  quarterly: ["Quarterly", "季报"],
  annual: ["Annual", "年报"],
});

const t = words({
  cycle: ["Cycle", "周期"],
  contracts: ["Contracts", "合同数"],
  trading: ["Units trading", "参与交易单元数"],
  changed: ["Changed (MWh)", "调整电量（MWh）"],
  byMethod: ["Energy by method (MWh)", "各交易方式电量（MWh）"],
  byKind: ["Units enrolled", "已注册交易单元"],
  none: ["A report appears when its cycle ends.", "报告将在各周期结束后发布。"],
});

type Report = Schemas["PublicReport"];

export default function Reports() {
  const [frequency, setFrequency] = useParam("frequency", "daily");
  const query = { frequency: frequency as Report["frequency"], newest_first: true };
  const mayAsk = useHasRole("trader", "dispatcher", "grid");
  const route = useHasRole(...OWNERS)
    ? "GET /v1/reports/{cycle}/export"
    : "GET /v1/public/reports/{cycle}/export";
  const options = Object.entries(frequencies).map(([value, label]) => ({ value, label }));
  return (
    <Screen
      actions={
        <Toggle label={t.cycle} options={options} value={frequency} onChange={setFrequency} />
      }
    >
      <Panel flush>
        <PagedTable
          route="GET /v1/public/reports"
          input={{ query }}
          empty={t.none}
          rowKey={(report) => report.report_id}
          expandable={{ expandedRowRender: (report) => <Parts report={report} /> }}
          columns={[
            column(t.cycle, (report) => report.report_id),
            figureColumn(common.quantity, (report) => report.public.total.quantity),
            figureColumn(turnover.mean, (report) => report.public.total.mean),
            figureColumn(common.amount, (report) => report.public.total.amount),
            figureColumn(t.changed, (report) => report.public.total.changed),
            figureColumn(t.contracts, (report) => `${report.public.total.contracts}`),
            figureColumn(t.trading, (report) => `${report.public.units_trading}`),
            column(
              "",
              ({ report_id: cycle }) => (
                <>
                  {mayAsk && <Ask about={{ report: cycle }} title={cycle} />}{" "}
                  <ActionButton size="small" action={() => download(route, { path: { cycle } })}>
                    {common.download}
                  </ActionButton>
                </>
              ),
              { align: "right" },
            ),
          ]}
        />
      </Panel>
    </Screen>
  );
}

function Parts({ report }: { report: Report }) {
  const energy = Object.entries(report.public.methods);
  const units = Object.entries(report.public.units);
  return (
    <div className="stack unfolded">
      {energy.length > 0 && <b>{t.byMethod}</b>}
      <Facts
        items={energy.map(([name, value]) => [
          wordFor(methods, name),
          <Figure key={name} value={value} />,
        ])}
      />
      <b>{t.byKind}</b>
      <Facts items={units.map(([kind, count]) => [wordFor(unitKinds, kind), count])} />
    </div>
  );
}
