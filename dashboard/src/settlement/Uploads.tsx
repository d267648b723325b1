import { Alert, Collapse, Form, Input } from "antd";
import { useState } from "react";
import { api } from "../api/client";
import type { Query, Schemas } from "../api/routes";
import { FileUpload, TemplateButton } from "../parts/FileUpload";
import { Field } from "../parts/forms";
import { Choice, DayInput } from "../parts/inputs";
import { Facts, Panel, Screen } from "../parts/layout";
import { column, figureColumn, PagedTable, timeColumn } from "../parts/tables";
import { useHasRole } from "../shell/identity";
import { wordFor, words } from "../words/language";
import { explain } from "../words/refusals";
import { common, roles } from "../words/terms";
import { DayCurves } from "./DayCurves";
import { dataKinds, dispatchKinds, meterKinds, priceKinds, t as shared, sources } from "./terms";

const t = words({
  upload: ["Upload a file", "上传文件"],
  history: ["Earlier uploads", "上传记录"],
  none: ["Nothing has been uploaded.", "暂无上传记录。"],
  options: ["If the file leaves something open", "文件信息不全时的补充选项"],
  column: ["Value column", "数值列"],
  labels: ["A time marks", "时间标签表示"],
  repeated: ["Of two values for a point", "同一时点重复时"],
  measure: ["Unit of measure", "计量单位"],
  layout: ["Layout", "表格形式"],
  points: ["Points a day", "每日点数"],
  keys: ["Units or nodes", "单元或节点数"],
  curves: ["Daily curves", "日曲线数"],
  sample: ["The first curves in the file", "文件中的前几条曲线"],
  file: ["File", "文件"],
  by: ["By", "上传方"],
});

const labels = words({
  start: ["The interval's start", "时段起点"],
  end: ["The interval's end", "时段终点"],
});
const repeats = words({
  first: ["Keep the first", "取第一个"],
  last: ["Keep the last", "取最后一个"],
});
const layouts = words({
  long: ["A row for each point", "每个时点一行"],
  wide: ["A row for each day", "每日一行"],
  matrix: ["A matrix", "矩阵"],
});

type Options = Query<"POST /v1/data/file">;

export default function Uploads() {
  const [isGrid, isDispatcher] = [useHasRole("grid"), useHasRole("dispatcher")];
  return (
    <Screen>
      {isGrid && <Upload kinds={meterKinds} first="energy" />}
      {isDispatcher && <Upload kinds={{ ...priceKinds, ...dispatchKinds }} first="real_time" />}
      <Panel title={t.history} flush>
        <PagedTable
          route="GET /v1/uploads"
          input={{ query: { newest_first: true } }}
          pageSize={20}
          empty={t.none}
          rowKey={(each) => each.seq}
          columns={[
            timeColumn(common.time, (each) => each.at),
            column(t.file, ({ upload }) => (
              <span title={upload.sha256 ?? undefined}>{upload.name || "–"}</span>
            )),
            column(common.kind, ({ upload }) => dataKinds()[upload.kind]),
            column(shared.source, ({ upload }) =>
              upload.kind in meterKinds ? sources[upload.source] : null,
            ),
            column(shared.first, ({ upload }) => upload.first_day),
            column(shared.last, ({ upload }) => upload.last_day),
            figureColumn(t.curves, ({ upload }) => `${upload.curves}`),
            column(t.by, (each) => wordFor(roles, each.role)),
          ]}
        />
      </Panel>
    </Screen>
  );
}

function Upload({ kinds, first }: { kinds: Record<string, string>; first: Options["kind"] }) {
  const [form] = Form.useForm<Options>();
  const [options, setOptions] = useState<Options>({ kind: first });
  // A text counts when its field is left, since each change sends the whole file again.
  const apply = () => setOptions(form.getFieldsValue());
  const text = <Input onBlur={apply} onPressEnter={apply} />;
  const table = options.kind in priceKinds ? "prices" : "meters";
  const more = (
    <div className="fields">
      <Form.Item name="key" label={shared.key}>
        {text}
      </Form.Item>
      <Form.Item name="column" label={t.column}>
        {text}
      </Form.Item>
      <Form.Item name="unit" label={t.measure}>
        {text}
      </Form.Item>
      <Form.Item name="date" label={shared.day}>
        <DayInput allowClear style={{ width: "100%" }} onChange={apply} />
      </Form.Item>
      <Form.Item name="labels" label={t.labels}>
        <Choice of={labels} allowClear onChange={apply} />
      </Form.Item>
      <Form.Item name="repeated" label={t.repeated}>
        <Choice of={repeats} allowClear onChange={apply} />
      </Form.Item>
    </div>
  );
  return (
    <Panel title={t.upload} actions={<TemplateButton table={table} />}>
      <Form
        form={form}
        name="upload"
        layout="vertical"
        requiredMark={false}
        initialValues={{ kind: first, source: "main" }}
      >
        <div className="fields" style={{ maxWidth: 520 }}>
          <Field name="kind" label={common.kind}>
            <Choice of={kinds} onChange={apply} />
          </Field>
          {first === "energy" && (
            <Field name="source" label={shared.source}>
              <Choice of={sources} onChange={apply} />
            </Field>
          )}
        </div>
        <Collapse
          size="small"
          style={{ marginBottom: 12 }}
          items={[{ key: "more", label: t.options, children: more }]}
        />
      </Form>
      <FileUpload
        options={options}
        send={(body, preview) =>
          api("POST /v1/data/file", { query: { ...options, name: body.name, preview }, body })
        }
      >
        {({ understood }) => <Understood {...understood} />}
      </FileUpload>
    </Panel>
  );
}

function Understood(read: Schemas["Understanding"]) {
  return (
    <>
      <Facts
        items={[
          [t.layout, wordFor(layouts, read.layout)],
          [t.points, read.points],
          [t.column, read.column],
          [t.measure, read.unit],
          [t.keys, read.keys],
          [t.curves, read.curves],
          [shared.first, read.first_day],
          [shared.last, read.last_day],
          [
            shared.missing,
            <span key="missing" className={read.missing_points ? "warning" : undefined}>
              {read.missing_points}
            </span>,
          ],
        ]}
      />
      {read.remarks.map((note) => (
        <Alert key={note.detail} type="warning" showIcon title={explain(note)} />
      ))}
      <DayCurves
        label={t.sample}
        curves={read.sample.map(({ key, day, values }) => ({ name: `${key} ${day}`, values }))}
      />
    </>
  );
}
