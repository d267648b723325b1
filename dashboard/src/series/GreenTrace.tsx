import { MonthInput, UnitSelect } from "../parts/inputs";
import { Panel, Screen } from "../parts/layout";
import { column, figureColumn, PagedTable } from "../parts/tables";
import { useParam } from "../shell/address";
import { useToday } from "../shell/clock";
import { monthOf } from "../values/time";
import { words } from "../words/language";
import { common } from "../words/terms";
import { ContractLink } from "./pieces";
import { t as shared } from "./terms";

const t = words({ none: ["No green power is contracted for this month.", "本月没有绿电合同。"] });

export default function GreenTrace() {
  const [month, setMonth] = useParam("month", monthOf(useToday()));
  const [unit, setUnit] = useParam("unit");
  return (
    <Screen
      actions={
        <>
          <UnitSelect aria-label={common.unit} allowClear value={unit} onChange={setUnit} />
          <MonthInput aria-label={common.month} value={month} onChange={setMonth} />
        </>
      }
    >
      <Panel flush>
        <PagedTable
          route="GET /v1/green-trace"
          input={{ query: { month, unit } }}
          live={["contracts"]}
          empty={t.none}
          columns={[
            column(shared.plant, (flow) => flow.plant),
            column(common.seller, (flow) => flow.seller),
            column(common.buyer, (flow) => flow.buyer),
            column(shared.user, (flow) => flow.user),
            figureColumn(common.quantity, (flow) => flow.quantity, 3),
            figureColumn(shared.greenValue, (flow) => flow.value, 2),
            figureColumn(shared.compensation, (flow) => flow.compensation, 2),
            column(shared.contract, (flow) => (
              <div className="row">
                {flow.contracts.map((id) => (
                  <ContractLink key={id} id={id} />
                ))}
              </div>
            )),
          ]}
        />
      </Panel>
    </Screen>
  );
}
