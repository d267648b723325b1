import { Link } from "react-router";
import type { Query } from "../api/routes";
import { Filter } from "../parts/inputs";
import { Prose, Status } from "../parts/labels";
import { Panel, Screen } from "../parts/layout";
import { column, PagedTable, timeColumn } from "../parts/tables";
import { useParam } from "../shell/address";
import { useHasRole } from "../shell/identity";
import { OVERSEERS } from "../shell/page";
import { words } from "../words/language";
import { applicationStatuses, common } from "../words/terms";
import { ObjectButton } from "./objections";
import { applicationKinds, registry } from "./terms";

const t = words({
  applied: ["Applied", "申请时间"],
  none: ["No application fits.", "没有符合条件的申请。"],
  noNotices: ["No application is on notice.", "暂无公示中的申请。"],
});

export default function Applications() {
  return useHasRole(...OVERSEERS) ? <Every /> : <OnNotice />;
}

function Every() {
  const [status, setStatus] = useParam("status");
  return (
    <Screen
      actions={
        <Filter
          label={common.status}
          of={applicationStatuses}
          value={status}
          onChange={setStatus}
        />
      }
    >
      <Panel flush>
        <PagedTable
          route="GET /v1/applications"
          input={{ query: { status, newest_first: true } as Query<"GET /v1/applications"> }}
          rowKey={(filed) => filed.application_id}
          empty={t.none}
          columns={[
            column(registry.id, ({ application_id: id }) => (
              <Link to={`/operator/applications/${id}`}>{id}</Link>
            )),
            column(common.status, (filed) => (
              <Status of={applicationStatuses} value={filed.status} />
            )),
            column(common.kind, (filed) => applicationKinds[filed.kind]),
            column(common.member, (filed) => filed.member),
            column(registry.company, (filed) => (
              <Prose>{(filed.registration ?? filed.change)?.company?.name}</Prose>
            )),
            timeColumn(t.applied, (filed) => filed.applied_at, "minute"),
            timeColumn(registry.noticeUntil, (filed) => filed.notice_until, "minute"),
            column(registry.objections, (filed) => filed.objections?.length ?? 0),
          ]}
        />
      </Panel>
    </Screen>
  );
}

/** All that the dispatcher and the grid may see of them. */
function OnNotice() {
  return (
    <Screen>
      <Panel title={applicationStatuses.on_notice} flush>
        <PagedTable
          route="GET /v1/registration-notices"
          input={{ query: { status: "on_notice" } }}
          rowKey={(notice) => notice.application_id}
          empty={t.noNotices}
          columns={[
            column(registry.company, (notice) => <Prose>{notice.company.name}</Prose>),
            column(common.kind, (notice) => applicationKinds[notice.kind]),
            column(registry.units, (notice) => (
              <Prose>{Object.keys(notice.new_units).join(", ")}</Prose>
            )),
            timeColumn(registry.noticeUntil, (notice) => notice.notice_until, "minute"),
            column(registry.objections, (notice) => notice.objections),
            column(common.actions, (notice) => (
              <ObjectButton application_id={notice.application_id} />
            )),
          ]}
        />
      </Panel>
    </Screen>
  );
}
