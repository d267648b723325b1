import { Alert, Button, Modal, Tag } from "antd";
import { Link } from "react-router";
import { useApi } from "../api/queries";
import type { Query, Schemas } from "../api/routes";
import { Time } from "../parts/figures";
import { DayInput, Filter } from "../parts/inputs";
import { Facts, Panel, Screen } from "../parts/layout";
import { Loaded } from "../parts/states";
import { column, PagedTable, timeColumn } from "../parts/tables";
import { useParam } from "../shell/address";
import { useToday } from "../shell/clock";
import { useHasRole } from "../shell/identity";
import { ANY_KEY } from "../shell/page";
import { addDays } from "../values/time";
import { words } from "../words/language";
import { categories, roles } from "../words/terms";

const t = words({
  since: ["Since", "起始日期"],
  category: ["Category", "类别"],
  title: ["Title", "标题"],
  publisher: ["Publisher", "发布方"],
  published: ["Published", "发布时间"],
  audience: ["Audience", "披露范围"],
  public: ["Public", "公众信息"],
  members: ["Members", "公开信息"],
  parties: ["Named parties", "特定信息"],
  corrected: ["Corrected", "已更正"],
  outdated: ["This notice has been corrected.", "此公告已被更正。"],
  correction: ["Read the correction", "查看更正"],
  original: ["Read the original", "查看原公告"],
  corrects: [
    (why: string) => `This is a correction: ${why}`,
    (why: string) => `此为更正公告：${why}`,
  ],
  none: ["No notices in this time.", "此期间没有公告。"],
});

type Notice = Schemas["NoticeRecord"];
type Open = (id: string | null) => void;

const publisherOf = ({ publisher }: Notice) =>
  publisher.role ? roles[publisher.role] : publisher.member;

/** Those who are signed in also see what is for members, or for them alone. */
export default function Notices() {
  const [since, setSince] = useParam("since", addDays(useToday(), -90));
  const [category, setCategory] = useParam("category");
  const [shown, open] = useParam("notice");
  const isInside = useHasRole(...ANY_KEY);
  const query = { since, category, newest_first: true } as Query<"GET /v1/notices">;
  const filters = (
    <>
      <Filter label={t.category} of={categories} value={category} onChange={setCategory} />
      <span className="muted">{t.since}</span>
      <DayInput aria-label={t.since} value={since} onChange={setSince} />
    </>
  );
  return (
    <Screen actions={filters}>
      <Panel flush>
        <PagedTable
          route={isInside ? "GET /v1/notices" : "GET /v1/public/notices"}
          input={{ query }}
          live={["market"]}
          empty={t.none}
          rowKey={(notice) => notice.notice_id}
          columns={[
            column(t.title, (notice) => (
              <div className="wrapped">
                <Link
                  to={`?${new URLSearchParams({ since, ...(category && { category }), notice: notice.notice_id })}`}
                >
                  {notice.title}
                </Link>{" "}
                {notice.corrected_by && <Tag>{t.corrected}</Tag>}
              </div>
            )),
            timeColumn(t.published, (notice) => notice.published_at, "minute"),
            column(t.category, (notice) => categories[notice.category]),
            column(t.publisher, publisherOf),
            isInside && column(t.audience, (notice) => t[notice.audience]),
          ]}
        />
      </Panel>
      {shown && <Reading notice_id={shown} isInside={isInside} open={open} />}
    </Screen>
  );
}

function Reading({
  notice_id,
  isInside,
  open,
}: {
  notice_id: string;
  isInside: boolean;
  open: Open;
}) {
  const route = isInside ? "GET /v1/notices/{notice_id}" : "GET /v1/public/notices/{notice_id}";
  const found = useApi(route, { path: { notice_id } });
  const link = (id: string, text: string) => (
    <Button size="small" onClick={() => open(id)}>
      {text}
    </Button>
  );
  return (
    <Modal open title={found.data?.title} width={720} footer={null} onCancel={() => open(null)}>
      <Loaded query={found}>
        {(notice) => (
          <div className="stack">
            {notice.corrected_by && (
              <Alert
                type="warning"
                title={t.outdated}
                action={link(notice.corrected_by, t.correction)}
              />
            )}
            {notice.corrects && (
              <Alert
                type="info"
                title={t.corrects(notice.reason ?? "")}
                action={link(notice.corrects, t.original)}
              />
            )}
            <Facts
              items={[
                [t.publisher, publisherOf(notice)],
                [t.published, <Time key="at" at={notice.published_at} to="minute" />],
                [t.category, categories[notice.category]],
              ]}
            />
            <div className="prose">{notice.text}</div>
          </div>
        )}
      </Loaded>
    </Modal>
  );
}
