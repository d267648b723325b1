import { Form, Input, Tag } from "antd";
import { api } from "../api/client";
import { useAll } from "../api/queries";
import type { Role, Schemas } from "../api/routes";
import { FileUpload, TemplateButton } from "../parts/FileUpload";
import { Field, FormButton } from "../parts/forms";
import { Choice, DecimalInput, MonthInput } from "../parts/inputs";
import { Panel, Screen } from "../parts/layout";
import { type Column, column, DataTable, figureColumn, timeColumn } from "../parts/tables";
import { useIdentity } from "../shell/identity";
import { words } from "../words/language";
import { common } from "../words/terms";
import { useSettledMonth } from "./when";

const t = words({
  record: ["Record a figure", "录入数据"],
  upload: ["Upload a file", "上传文件"],
  none: ["No figure is recorded for this month.", "本月暂无月度数据。"],
  figure: ["Figure", "数据项"],
  key: ["Unit, index or label", "单元、指数或标识"],
  recorded: ["Recorded at", "记录时间"],
  superseded: ["Superseded", "已被覆盖"],
});

const names = words({
  metered_total: ["Metered total", "月度抄表电量"],
  mechanism_energy: ["Mechanism energy", "机制电量"],
  line_loss: ["Line loss price", "上网环节线损折价"],
  transmission: ["Transmission price", "输配电价"],
  system_operation: ["System operation price", "系统运行费折价"],
  surcharge: ["Government surcharges", "政府性基金及附加"],
  purchase_spread: ["Spread on outside purchases", "外购电价差"],
  fluctuation_spread: ["Spread on fluctuation purchases", "波动购电价差"],
  peak_spread: ["Spread on peak purchases", "顶峰购电价差"],
  renewable_spread: ["Spread on renewable purchases", "可再生能源购电价差"],
  responsibility: ["Inter-provincial responsibility", "省间责任偏差"],
  real_time_mean: ["Mean real-time price", "实时市场均价"],
  index: ["Price index", "价格指数"],
  agent_fee: ["Agent's fee", "代理服务费"],
  assessment_waiver: ["Assessment waiver", "考核豁免"],
});

type Name = keyof typeof names;

const QUANTITIES: Name[] = ["metered_total", "mechanism_energy"];
const OPERATORS: Name[] = ["index", "agent_fee", "assessment_waiver"];

const recorderOf = (name: Name): Role =>
  name === "real_time_mean" ? "dispatcher" : OPERATORS.includes(name) ? "operator" : "grid";

function columnsOf<T extends Schemas["Figure"]>(): Column<T>[] {
  return [
    column(t.figure, (figure) => names[figure.name]),
    column(t.key, (figure) => figure.key),
    figureColumn(common.quantity, (figure) => figure.quantity, 3),
    figureColumn(common.price, (figure) => figure.price, 2),
  ];
}

export default function Figures() {
  const [[month, setMonth], role] = [useSettledMonth(), useIdentity()?.role];
  const own = Object.entries(names).filter(
    ([name]) => role === "operator" || role === recorderOf(name as Name),
  );
  const versions = useAll("GET /v1/figures", { query: { month } });
  const rows = versions.data?.map(({ figure, at }) => ({ ...figure, at }));
  const latest = new Map(rows?.map((row) => [`${row.name} ${row.key}`, row]));
  return (
    <Screen
      actions={
        <>
          <MonthInput aria-label={common.month} value={month} onChange={setMonth} />
          {own.length > 0 && (
            <FormButton<Schemas["FigureInput"]>
              label={t.record}
              title={`${t.record} ${month}`}
              button={{ type: "primary" }}
              initial={{ name: own[0]?.[0] }}
              onSubmit={(figure) =>
                api("POST /v1/figures", { body: { figures: [{ ...figure, month }] } })
              }
            >
              <Field name="name" label={t.figure}>
                <Choice of={Object.fromEntries(own)} />
              </Field>
              <FigureFields />
            </FormButton>
          )}
        </>
      }
    >
      <Panel flush>
        <DataTable<NonNullable<typeof rows>[number]>
          rows={rows?.toReversed() ?? (versions as never)}
          empty={t.none}
          columns={[
            ...columnsOf<NonNullable<typeof rows>[number]>(),
            timeColumn(t.recorded, (row) => row.at),
            column(common.status, (row) =>
              latest.get(`${row.name} ${row.key}`) === row ? null : <Tag>{t.superseded}</Tag>,
            ),
          ]}
        />
      </Panel>
      {own.length > 0 && (
        <Panel title={t.upload} actions={<TemplateButton table="figures" />}>
          <FileUpload
            send={(body, preview) =>
              api("POST /v1/figures/file", { query: { name: body.name, preview }, body })
            }
          >
            {({ figures }) => (
              <DataTable
                rows={figures}
                columns={[
                  column(common.month, (figure) => figure.month),
                  ...columnsOf<Schemas["Figure"]>(),
                ]}
              />
            )}
          </FileUpload>
        </Panel>
      )}
    </Screen>
  );
}

function FigureFields() {
  const name = Form.useWatch<Name | undefined>("name");
  if (!name) return null;
  const hasBoth = name.endsWith("_spread") || name === "responsibility";
  const isTariff = recorderOf(name) === "grid" && !hasBoth && !QUANTITIES.includes(name);
  return (
    <div className="fields">
      {name !== "real_time_mean" && (
        <Field name="key" label={t.key} optional={isTariff}>
          <Input />
        </Field>
      )}
      {(hasBoth || QUANTITIES.includes(name)) && (
        <Field name="quantity" label={common.quantity}>
          <DecimalInput />
        </Field>
      )}
      {!QUANTITIES.includes(name) && name !== "assessment_waiver" && (
        <Field name="price" label={common.price}>
          <DecimalInput />
        </Field>
      )}
    </div>
  );
}
