import { Tag } from "antd";
import { api } from "../api/client";
import type { Query } from "../api/routes";
import { FileUpload, TemplateButton } from "../parts/FileUpload";
import { DayInput, Filter, UnitSelect } from "../parts/inputs";
import { Status } from "../parts/labels";
import { Panel, Screen } from "../parts/layout";
import { column, DataTable, figureColumn, PagedTable } from "../parts/tables";
import { useParam } from "../shell/address";
import { useHasRole } from "../shell/identity";
import { divide, sign } from "../values/decimal";
import { formatProduct } from "../values/product";
import { words } from "../words/language";
import { common, methods } from "../words/terms";
import { ContractLink, formatSpans, totalOf } from "./pieces";
import { CONTRACT_METHODS, named, t as shared, stages } from "./terms";

const t = words({
  none: ["No contracts to show.", "暂无合同。"],
  mean: ["Mean price", "均价"],
  outside: ["Enter contracts made elsewhere", "录入场外合同"],
});

export default function Contracts() {
  const [[unit, setUnit], [day, setDay]] = [useParam("unit"), useParam("day")];
  const [[method, setMethod], [series, setSeries]] = [useParam("method"), useParam("series")];
  const isOperator = useHasRole("operator");
  return (
    <Screen
      actions={
        <>
          {series && (
            <Tag closable onClose={() => setSeries(null)}>
              {common.series} {series}
            </Tag>
          )}
          <UnitSelect aria-label={common.unit} allowClear value={unit} onChange={setUnit} />
          <Filter
            label={shared.method}
            of={named(CONTRACT_METHODS)}
            value={method}
            onChange={setMethod}
          />
          <DayInput
            aria-label={common.day}
            placeholder={common.day}
            allowClear
            value={day}
            onChange={setDay}
          />
        </>
      }
    >
      <Panel flush>
        <PagedTable
          route="GET /v1/contracts"
          input={{
            query: { unit, day, method, series, newest_first: true } as Query<"GET /v1/contracts">,
          }}
          live={["contracts", "series"]}
          empty={t.none}
          rowKey={(each) => each.contract_id}
          columns={[
            column(shared.contract, (each) => (
              <>
                <ContractLink id={each.contract_id} /> {each.green && <Tag>{shared.green}</Tag>}
              </>
            )),
            column(shared.method, (each) => methods[each.method]),
            column(common.seller, (each) => each.seller ?? each.outside_party),
            column(common.buyer, (each) => each.buyer ?? each.outside_party),
            column(shared.delivery, ({ lines }) => deliveryOf(lines)),
            figureColumn(common.quantity, (each) => each.quantity, 3),
            figureColumn(t.mean, ({ amount, quantity }) =>
              sign(quantity) ? divide(amount, quantity, 2) : null,
            ),
            figureColumn(common.amount, (each) => each.amount, 2),
            column(common.status, (each) => <Status of={stages} value={each.status} />),
          ]}
        />
      </Panel>
      {isOperator && <OutsideContracts />}
    </Screen>
  );
}

function deliveryOf(lines: { product: string }[]): string {
  const products = lines.map((line) => line.product);
  return products.length === 1 ? formatProduct(products.join()) : formatSpans(products);
}

function OutsideContracts() {
  return (
    <Panel title={t.outside} actions={<TemplateButton table="contracts" />}>
      <FileUpload
        send={(body, preview) =>
          api("POST /v1/outside-contracts", { query: { name: body.name, preview }, body })
        }
      >
        {({ contracts }) => (
          <DataTable
            rows={Object.entries(contracts).map(([reference, terms]) => ({ reference, ...terms }))}
            columns={[
              column(shared.contract, (each) => each.reference),
              column(shared.method, (each) => methods[each.method]),
              column(common.seller, (each) => each.seller ?? each.outside_party),
              column(common.buyer, (each) => each.buyer ?? each.outside_party),
              column(shared.delivery, ({ lines }) => deliveryOf(lines)),
              figureColumn(common.quantity, ({ lines }) => totalOf(lines), 3),
            ]}
          />
        )}
      </FileUpload>
    </Panel>
  );
}
