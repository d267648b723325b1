import { Checkbox } from "antd";
import { useApi } from "../api/queries";
import { DayInput } from "../parts/inputs";
import { Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { useParam } from "../shell/address";
import { useUnit } from "../shell/market";
import { words } from "../words/language";
import { StatementLines } from "./StatementLines";
import { t as shared } from "./terms";
import { useSettledDay } from "./when";

const t = words({
  soFar: ["From the data so far. It binds nobody.", "依据现有数据计算，仅供参考，不作为结算依据。"],
});

export default function DailyClearing() {
  const [[day, setDay], [spot, setSpot]] = [useSettledDay(), useParam("spot")];
  const query = { unit: useUnit().id, day, spot: spot !== "no" };
  const cleared = useApi("GET /v1/clearing", { query });
  return (
    <Screen
      actions={
        <>
          <Checkbox checked={query.spot} onChange={() => setSpot(query.spot ? "no" : null)}>
            {shared.spot}
          </Checkbox>
          <DayInput aria-label={shared.day} value={day} onChange={setDay} />
        </>
      }
    >
      <span className="muted">{t.soFar}</span>
      <Loaded query={cleared}>{(statement) => <StatementLines statement={statement} />}</Loaded>
    </Screen>
  );
}
