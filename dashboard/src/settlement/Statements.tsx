import { Link } from "react-router";
import { useAll } from "../api/queries";
import { problemOf } from "../api/refusal";
import { MonthInput } from "../parts/inputs";
import { Status } from "../parts/labels";
import { Panel, Screen } from "../parts/layout";
import { Nothing } from "../parts/states";
import { column, DataTable, figureColumn, timeColumn } from "../parts/tables";
import { useHasRole } from "../shell/identity";
import { useUnits } from "../shell/market";
import { OVERSEERS } from "../shell/page";
import { words } from "../words/language";
import { common } from "../words/terms";
import { Balance } from "./Balance";
import { Exports } from "./Exports";
import { t as shared, statuses } from "./terms";
import { useSettledMonth } from "./when";

const t = words({
  none: ["This month has no statements yet.", "本月尚无结算依据。"],
  issued: ["Issued at", "发布时间"],
});

export default function Statements() {
  const [month, setMonth] = useSettledMonth();
  const isStaff = useHasRole(...OVERSEERS, "grid");
  const found = useAll("GET /v1/statements", { query: { month } }, { live: ["market"] });
  const names = new Map(useUnits().data?.map((unit) => [unit.id, unit.name]));
  return (
    <Screen
      actions={
        <>
          <MonthInput aria-label={common.month} value={month} onChange={setMonth} />
          <Exports month={month} />
        </>
      }
    >
      {isStaff && <Balance month={month} />}
      <Panel flush>
        {found.error && problemOf(found.error).status === 404 ? (
          <Nothing>{t.none}</Nothing>
        ) : (
          <DataTable
            rows={found}
            empty={t.none}
            rowKey={({ statement }) => statement.unit}
            footer={() => <span className="muted">{shared.signs}</span>}
            columns={[
              column(common.unit, ({ statement: { unit } }) => (
                <Link to={`/statements/${month}/${unit}`}>{names.get(unit) ?? unit}</Link>
              )),
              figureColumn(common.amount, ({ statement }) => statement.total, 2),
              figureColumn(shared.metered, ({ statement }) => statement.metered, 3),
              column(common.status, (each) => <Status of={statuses} value={each.status} />),
              timeColumn(t.issued, (each) => each.issued_at, "minute"),
            ]}
          />
        )}
      </Panel>
    </Screen>
  );
}
