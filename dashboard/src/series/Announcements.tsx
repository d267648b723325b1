import { Tag } from "antd";
import type { Query } from "../api/routes";
import { StatusFilter } from "../parts/inputs";
import { Status } from "../parts/labels";
import { Panel, Screen } from "../parts/layout";
import { column, PagedTable, timeColumn } from "../parts/tables";
import { useParam } from "../shell/address";
import { useHasRole } from "../shell/identity";
import { words } from "../words/language";
import { common, horizons, methods } from "../words/terms";
import { Announce } from "./Announce";
import { formatSpans, SeriesLink } from "./pieces";
import { t as shared, stages } from "./terms";

const t = words({
  none: ["No series to show.", "暂无交易序列。"],
  until: ["Stage ends", "本阶段截止"],
});

export default function Announcements() {
  const [stage] = useParam("stage");
  const isOperator = useHasRole("operator");
  const query = { stage, newest_first: true } as Query<"GET /v1/series">;
  return (
    <Screen
      actions={
        <>
          <StatusFilter of={stages} name="stage" />
          {isOperator && <Announce />}
        </>
      }
    >
      <Panel flush>
        <PagedTable
          route="GET /v1/series"
          input={{ query }}
          live={["series"]}
          rowKey={(series) => series.id}
          empty={t.none}
          columns={[
            column(common.series, ({ id, terms }) => (
              <>
                <SeriesLink id={id} name={terms?.name} />{" "}
                {terms?.green && <Tag>{shared.green}</Tag>}
              </>
            )),
            column(common.status, (series) => <Status of={stages} value={series.stage} />),
            column(shared.method, ({ terms }) => methods[terms?.method.name ?? "rolling"]),
            column(shared.horizon, ({ terms }) => terms && horizons[terms.horizon]),
            column(shared.delivery, ({ terms }) => terms && formatSpans(terms.spans)),
            timeColumn(shared.opens, (series) => series.opens_at, "minute"),
            timeColumn(shared.closes, (series) => series.closes_at, "minute"),
            timeColumn(t.until, (series) => series.until, "minute"),
          ]}
        />
      </Panel>
    </Screen>
  );
}
