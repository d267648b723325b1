import { Button, Radio } from "antd";
import { useState } from "react";
import type { Schemas } from "../api/routes";
import { Figure } from "../parts/figures";
import { type Fact, Facts, Panel } from "../parts/layout";
import { column, DataTable, figureColumn } from "../parts/tables";
import { abs, divide, sign } from "../values/decimal";
import { words } from "../words/language";
import { cite } from "../words/refusals";
import { common } from "../words/terms";
import { items, t as shared } from "./terms";

const t = words({
  lines: ["Lines", "结算科目"],
  byQuantity: ["By quantity difference", "差量结算"],
  byPrice: ["By price difference", "差价结算"],
  receives: ["The unit receives (¥)", "应收电费（元）"],
  pays: ["The unit pays (¥)", "应付电费（元）"],
  mean: ["Mean price", "均价"],
});

interface Props {
  statement: Schemas["Statement"];
  facts?: (Fact | false)[];
  opened?: string;
  onOpen?: (item: string) => void;
}

export function StatementLines({ statement, facts = [], opened, onOpen }: Props) {
  const [isByPrice, setByPrice] = useState(false);
  const { total, metered } = statement;
  const opens = (item: string) => onOpen && statement.lines.some((line) => line.item === item);
  return (
    <>
      <Panel>
        <Facts
          items={[
            [
              sign(total) < 0 ? t.pays : t.receives,
              <b key="total" style={{ fontSize: 18 }}>
                <Figure value={abs(total)} places={2} />
              </b>,
            ],
            [shared.metered, <Figure key="metered" value={metered} places={3} />],
            ...facts,
          ]}
        />
      </Panel>
      <Panel
        title={t.lines}
        flush
        actions={
          <Radio.Group
            size="small"
            optionType="button"
            value={isByPrice}
            onChange={({ target }) => setByPrice(target.value)}
            options={[
              { value: false, label: t.byQuantity },
              { value: true, label: t.byPrice },
            ]}
          />
        }
      >
        <DataTable
          rows={isByPrice ? statement.by_price : statement.lines}
          rowClassName={(line) => (line.item === opened ? "ant-table-row-selected" : "")}
          footer={() => <span className="muted">{shared.signs}</span>}
          columns={[
            column(shared.item, ({ item, month }) => {
              const name = [items[item], month].join(" ").trim();
              if (!opens(item)) return name;
              return (
                <Button
                  type="link"
                  size="small"
                  style={{ padding: 0 }}
                  onClick={() => onOpen?.(item)}
                >
                  {name}
                </Button>
              );
            }),
            figureColumn(common.amount, (line) => line.amount, 2),
            figureColumn(common.quantity, (line) => line.quantity, 3),
            figureColumn(t.mean, ({ item, amount, quantity }) =>
              sign(quantity) && item !== "correction" ? divide(amount, quantity, 2) : null,
            ),
            column(shared.rule, (line) => <span className="muted">{cite(line.rule)}</span>),
          ]}
        />
      </Panel>
    </>
  );
}
