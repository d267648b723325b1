import { Link, useParams } from "react-router";
import { useApi } from "../api/queries";
import { Figure, Time } from "../parts/figures";
import { Status } from "../parts/labels";
import { Facts, Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { useHasRole } from "../shell/identity";
import { monthOf } from "../values/time";
import { words } from "../words/language";
import { common, horizons, methods } from "../words/terms";
import { ProposeDeal } from "./DealForm";
import { ContractLink, formatFloating, formatPoint, greenFacts, Lines, SeriesLink } from "./pieces";
import { t as shared, stages } from "./terms";

const t = words({
  origin: ["Made by", "成交来源"],
  parent: ["Original contract", "原合同"],
  original: ["At first (MWh)", "原始电量（MWh）"],
  change: ["Last change", "最近变更"],
  transferable: ["May be transferred", "可否转让"],
  trace: ["Green trace", "绿电溯源"],
});

const changes = words({
  corrected: ["Corrected", "已更正"],
  cut: ["Cut", "已削减"],
  ended: ["Ended", "已终止"],
  repriced: ["Repriced", "已调价"],
  reshaped: ["Reshaped", "已调整分月电量"],
  voided: ["Voided", "已作废"],
});

export default function OneContract() {
  const { contract: contract_id = "" } = useParams();
  const query = useApi(
    "GET /v1/contracts/{contract_id}",
    { path: { contract_id } },
    { live: ["contracts", "series"] },
  );
  const mayChange = useHasRole("trader") && query.data?.status === "confirmed";
  return (
    <Screen
      title={`${shared.contract} ${contract_id}`}
      actions={mayChange && <ProposeDeal contract={query.data} />}
    >
      <Loaded query={query}>
        {({ green, lines, ...each }) => (
          <>
            <Panel>
              <Facts
                items={[
                  [common.seller, each.seller ?? each.outside_party],
                  [common.buyer, each.buyer ?? each.outside_party],
                  [common.status, <Status key="status" of={stages} value={each.status} />],
                  [common.quantity, <Figure key="quantity" value={each.quantity} places={3} />],
                  [common.amount, <Figure key="amount" value={each.amount} places={2} />],
                  each.change && [t.change, changes[each.change]],
                  each.change && [
                    t.original,
                    <Figure key="first" value={each.original_quantity} places={3} />,
                  ],
                  [shared.method, methods[each.method]],
                  each.horizon && [shared.horizon, horizons[each.horizon]],
                  [
                    common.series,
                    each.horizon ? <SeriesLink key="series" id={each.series} /> : each.series,
                  ],
                  each.transferable === false && [t.transferable, common.no],
                  [t.origin, each.origin],
                  Boolean(each.parent) && [
                    t.parent,
                    <ContractLink key="parent" id={each.parent} />,
                  ],
                  [shared.reference, formatPoint(each.reference_point)],
                  each.floating && [shared.floating, formatFloating(each.floating)],
                  ...greenFacts(green && { ...green, ...green.trace }),
                  [common.time, <Time key="at" at={each.at} />],
                ]}
              />
            </Panel>
            <Panel
              title={shared.lines}
              flush
              actions={
                green && (
                  <Link to={`/green-trace?month=${monthOf(lines[0]?.product ?? "")}`}>
                    {t.trace}
                  </Link>
                )
              }
            >
              <Lines lines={lines} />
            </Panel>
          </>
        )}
      </Loaded>
    </Screen>
  );
}
