import { Input } from "antd";
import { useAll } from "../api/queries";
import type { Query } from "../api/routes";
import { Choice, DayInput } from "../parts/inputs";
import { Panel, Screen } from "../parts/layout";
import { column, DataTable, figureColumn, timeColumn } from "../parts/tables";
import { formatPoint } from "../series/pieces";
import { useParam } from "../shell/address";
import { formatTime } from "../values/time";
import { words } from "../words/language";
import { common } from "../words/terms";
import { DayCurves } from "./DayCurves";
import { dataKinds, meterKinds, t as shared, sources } from "./terms";
import { useSettledDay } from "./when";

const t = words({
  none: ["Nothing is recorded for this day.", "当日暂无数据。"],
  upload: ["Upload", "上传批次"],
  recorded: ["Recorded at", "记录时间"],
  supersedes: [
    "Every version is kept. A later one supersedes an earlier one, point by point.",
    "所有版本均予保留，后上传的数据逐点覆盖先前数据。",
  ],
});

const MOST_DRAWN = 5;

export default function Versions() {
  const [[kind, setKind], [key, setKey], [day, setDay]] = [
    useParam("kind", "real_time"),
    useParam("key"),
    useSettledDay(),
  ];
  const versions = useAll("GET /v1/data", { query: { kind, key, day } as Query<"GET /v1/data"> });
  const all = versions.data ?? [];
  return (
    <Screen
      actions={
        <>
          <Choice of={dataKinds()} aria-label={common.kind} value={kind} onChange={setKind} />
          <Input.Search
            aria-label={shared.key}
            placeholder={shared.key}
            allowClear
            defaultValue={key}
            style={{ width: 190 }}
            onSearch={(text) => setKey(text.trim())}
          />
          <DayInput aria-label={shared.day} value={day} onChange={setDay} />
        </>
      }
    >
      {all.length > 0 && all.length <= MOST_DRAWN && (
        <Panel>
          <DayCurves
            label={day}
            curves={all.map(({ key, at, values }, place) => ({
              name: `${place + 1}. ${formatPoint(key)} ${formatTime(at, "minute").slice(5)}`,
              values,
            }))}
          />
        </Panel>
      )}
      <Panel flush>
        <DataTable
          rows={versions}
          empty={t.none}
          footer={() => <span className="muted">{t.supersedes}</span>}
          expandable={{
            expandedRowRender: ({ key, values }) => (
              <DayCurves label={key} curves={[{ name: formatPoint(key), values }]} />
            ),
          }}
          columns={[
            column(shared.key, (each) => formatPoint(each.key)),
            kind in meterKinds && column(shared.source, (each) => sources[each.source]),
            column(t.upload, (each) => each.upload_id),
            timeColumn(t.recorded, (each) => each.at),
            figureColumn(
              shared.missing,
              ({ values }) => `${values.filter((value) => value === null).length}`,
            ),
          ]}
        />
      </Panel>
    </Screen>
  );
}
