import { DownloadOutlined } from "@ant-design/icons";
import { download } from "../api/client";
import { Field, FormButton } from "../parts/forms";
import { Choice } from "../parts/inputs";
import { useHasRole } from "../shell/identity";
import { OWNERS } from "../shell/page";
import { words } from "../words/language";
import { common } from "../words/terms";

const t = words({
  export: ["Export", "导出"],
  table: ["Table", "内容"],
  format: ["Format", "格式"],
});

const tables = words({
  statements: ["Statements", "结算依据"],
  contracts: ["Contracts", "合同"],
  curves: ["Contract curves", "合同曲线"],
  trades: ["Trades", "成交记录"],
  statistics: ["Daily statistics", "每日行情统计"],
});

export function Exports({ month, unit }: { month: string; unit?: string }) {
  if (!useHasRole(...OWNERS)) return null;
  return (
    <FormButton<{ table: keyof typeof tables; format: "xlsx" | "csv" }>
      label={t.export}
      title={[t.export, month, unit].join(" ")}
      button={{ icon: <DownloadOutlined aria-hidden /> }}
      submit={common.download}
      initial={{ table: "statements", format: "xlsx" }}
      onSubmit={({ table, format }) =>
        download("GET /v1/exports/{table}", { path: { table }, query: { month, unit, format } })
      }
    >
      <div className="fields">
        <Field name="table" label={t.table}>
          <Choice of={tables} />
        </Field>
        <Field name="format" label={t.format}>
          <Choice of={{ xlsx: "Excel", csv: "CSV" }} />
        </Field>
      </div>
    </FormButton>
  );
}
