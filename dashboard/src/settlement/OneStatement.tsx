import { Button } from "antd";
import { useParams } from "react-router";
import { useAll, useApi } from "../api/queries";
import type { Input, Schemas } from "../api/routes";
import { Time } from "../parts/figures";
import { Status } from "../parts/labels";
import { Columns, Panel, Screen } from "../parts/layout";
import { Loaded, Nothing } from "../parts/states";
import { column, DataTable, figureColumn } from "../parts/tables";
import { ContractLink } from "../series/pieces";
import { t as seriesTerms } from "../series/terms";
import { useParam } from "../shell/address";
import { useHasRole } from "../shell/identity";
import { periodHours, periodName, pointHours } from "../values/product";
import { wordFor, words } from "../words/language";
import { common } from "../words/terms";
import { DisputeTable, RaiseDispute } from "./Disputes";
import { Exports } from "./Exports";
import { StatementLines } from "./StatementLines";
import { formatNote, items, t as shared, statuses } from "./terms";

const t = words({
  statement: ["Statement", "结算依据"],
  none: ["This unit has no statement for this month.", "该交易单元本月没有结算依据。"],
  draft: ["Draft number", "草稿版次"],
  issued: ["Issued at", "发布时间"],
  of: ["Of", "对象"],
  note: ["Basis", "说明"],
  points: ["Points", "分时明细"],
  chooseDay: ["Choose a day to see its points.", "选择日期以查看分时明细。"],
  certificates: ["Green certificates", "绿证划转"],
  count: ["Certificates", "张数"],
  disputes: ["Disputes", "结算异议"],
});

type Opening = Input<"GET /v1/statements/{month}/lines/{item}">;

export default function OneStatement() {
  const { month = "", unit = "" } = useParams();
  const [[item, setItem], [, setDay]] = [useParam("item"), useParam("day")];
  const found = useApi("GET /v1/statements", { query: { month, unit } }, { live: ["market"] });
  const isTrader = useHasRole("trader");
  function open(chosen: string) {
    setItem(chosen);
    setDay(null);
  }
  return (
    <Screen
      title={`${t.statement} ${month} · ${unit}`}
      actions={<Exports month={month} unit={unit} />}
    >
      <Loaded query={found} missing={t.none}>
        {({ items: [first] }) => {
          if (!first) return <Nothing>{t.none}</Nothing>;
          const { statement, status, draft, issued_at } = first;
          const line = statement.lines.find((each) => each.item === item);
          return (
            <>
              <StatementLines
                statement={statement}
                opened={item}
                onOpen={open}
                facts={[
                  [common.status, <Status key="status" of={statuses} value={status} />],
                  issued_at
                    ? [t.issued, <Time key="at" at={issued_at} to="minute" />]
                    : [t.draft, draft],
                ]}
              />
              {line && (
                <Opened key={item} path={{ month, item: line.item }} query={{ unit, draft }} />
              )}
              {Boolean(statement.certificates?.length) && (
                <Panel title={t.certificates} flush>
                  <DataTable
                    rows={statement.certificates}
                    columns={[
                      column(seriesTerms.plant, (each) => each.plant),
                      column(seriesTerms.user, (each) => each.user),
                      figureColumn(t.count, (each) => `${each.count}`),
                    ]}
                  />
                </Panel>
              )}
              <Panel
                title={t.disputes}
                flush
                actions={
                  isTrader && <RaiseDispute month={month} statement={statement} item={line?.item} />
                }
              >
                <DisputeTable month={month} unit={unit} />
              </Panel>
            </>
          );
        }}
      </Loaded>
    </Screen>
  );
}

/** On a phone, the points open under a month of days. */
const reveal = (element: HTMLElement | null) => void element?.scrollIntoView({ block: "nearest" });

function whenOf({ point, period }: Schemas["Detail"]) {
  if (point) return `${point} · ${pointHours(point)}`;
  return period ? `${periodName(period)} · ${periodHours(period)}` : null;
}

/** A line by its days and contracts, and one of those days by its points. */
function Opened({ path, query }: Opening) {
  const route = "GET /v1/statements/{month}/lines/{item}";
  const [day, setDay] = useParam("day");
  const details = useAll(route, { path, query });
  const points = useAll(route, day ? { path, query: { ...query, day } } : null);
  const linksContracts = !useHasRole("grid") && path.item === "contract";
  const has = (rows: Schemas["Detail"][] | undefined, name: keyof Schemas["Detail"]) =>
    Boolean(rows?.some((row) => row[name]));
  const of = (row: Schemas["Detail"]) => (linksContracts ? <ContractLink id={row.of} /> : row.of);
  const paging = { pageSize: 32, hideOnSinglePage: true, showSizeChanger: false };
  const whole = (
    <Panel title={wordFor(items, path.item)} flush>
      <DataTable
        rows={details}
        pagination={paging}
        rowClassName={(row) => (day && row.day === day ? "ant-table-row-selected" : "")}
        columns={[
          has(details.data, "day") &&
            column(
              shared.day,
              (row) =>
                row.day && (
                  <Button
                    type="link"
                    size="small"
                    style={{ padding: 0, height: 20 }}
                    onClick={() => setDay(row.day)}
                  >
                    {row.day}
                  </Button>
                ),
            ),
          has(details.data, "of") && column(t.of, of),
          figureColumn(common.quantity, (row) => row.quantity, 3),
          has(details.data, "price") && figureColumn(common.price, (row) => row.price, 2),
          figureColumn(common.amount, (row) => row.amount, 2),
          has(details.data, "note") && column(t.note, (row) => formatNote(row.note)),
        ]}
      />
    </Panel>
  );
  if (details.data && !has(details.data, "day")) return whole;
  return (
    <Columns>
      {whole}
      <div key={day} ref={day ? reveal : null} style={{ scrollMargin: 100 }}>
        <Panel title={t.points} flush actions={day}>
          {day ? (
            <DataTable
              rows={points.data?.filter(whenOf) ?? points}
              pagination={paging}
              columns={[
                column(common.time, (row) => <span className="figure">{whenOf(row)}</span>),
                has(points.data, "of") && column(t.of, of),
                figureColumn(common.quantity, (row) => row.quantity, 3),
                figureColumn(common.price, (row) => row.price, 2),
                has(points.data, "note") && column(t.note, (row) => formatNote(row.note)),
              ]}
            />
          ) : (
            <Nothing>{t.chooseDay}</Nothing>
          )}
        </Panel>
      </div>
    </Columns>
  );
}
