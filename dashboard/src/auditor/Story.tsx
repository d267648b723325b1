import { Input } from "antd";
import { useApi } from "../api/queries";
import type { Schemas } from "../api/routes";
import { Figure, Product } from "../parts/figures";
import { Facts, Panel, Screen } from "../parts/layout";
import { Loaded, Nothing } from "../parts/states";
import { column, DataTable, figureColumn } from "../parts/tables";
import { useParam } from "../shell/address";
import { wordFor, words } from "../words/language";
import { cite } from "../words/refusals";
import { common } from "../words/terms";
import { EntryTable } from "./entries";

const t = words({
  id: ["Order or trade id", "申报编号或成交编号"],
  follow: ["Follow", "追踪"],
  ask: [
    "Give the id of an order or a trade, to follow it to its contracts and statement lines.",
    "输入申报编号或成交编号，可追踪至合同和结算科目。",
  ],
  unknown: ["The log has no such order or trade.", "日志中没有此申报或成交。"],
  entries: ["In the log", "日志记录"],
  contracts: ["Contracts", "合同"],
  contract: ["Contract", "合同编号"],
  noContracts: ["It has made no contract.", "尚未形成合同。"],
  original: ["At first (MWh)", "原始电量（MWh）"],
  statements: ["In the statements", "结算依据"],
  noStatements: ["No statement holds it yet.", "尚未计入结算依据。"],
  line: ["Contract line (¥)", "中长期合同电费科目（元）"],
  lineQuantity: ["Its energy (MWh)", "科目电量（MWh）"],
  rule: ["Article", "依据"],
  shares: ["What these contracts put into that line:", "其中来自上述合同的部分："],
  corrections: [
    "Later corrections to this unit's month, whatever their cause:",
    "该单元本月此后的全部追退补：",
  ],
  draft: [(number: number) => `Draft ${number}`, (number: number) => `第 ${number} 版预结算`],
});

const states = words({
  provisional: ["Provisional", "预成交"],
  published: ["Published", "已发布"],
  confirmed: ["Confirmed", "已确认"],
  voided: ["Voided", "已作废"],
  corrected: ["Corrected", "已更正"],
  cut: ["Cut", "已调减"],
  ended: ["Ended", "已终止"],
  repriced: ["Repriced", "已调价"],
  reshaped: ["Reshaped", "已调整曲线"],
  issued: ["Issued", "已发布"],
});

export default function Story() {
  const [id, setId] = useParam("id");
  const input = id ? { path: { order_or_trade_id: id } } : null;
  const story = useApi("GET /v1/log/explain/{order_or_trade_id}", input);
  const search = (
    <Input.Search
      key={id}
      aria-label={t.id}
      placeholder={t.id}
      defaultValue={id}
      enterButton={t.follow}
      onSearch={(text) => setId(text.trim())}
    />
  );
  return (
    <Screen actions={search}>
      {id ? (
        <Loaded query={story} missing={t.unknown}>
          {(found) => <Told {...found} />}
        </Loaded>
      ) : (
        <Nothing>{t.ask}</Nothing>
      )}
    </Screen>
  );
}

function Told({ entries, contracts, statements }: Schemas["Story"]) {
  return (
    <>
      <Panel title={t.entries} flush>
        <EntryTable rows={entries} />
      </Panel>
      <Panel title={t.contracts} flush>
        <DataTable
          rows={contracts}
          empty={t.noContracts}
          columns={[
            column(t.contract, (made) => made.contract_id),
            column(common.seller, (made) => made.seller),
            column(common.buyer, (made) => made.buyer),
            column(common.product, ({ lines }) => (
              <>
                <Product code={lines[0]?.product} />
                {lines.length > 1 && ` +${lines.length - 1}`}
              </>
            )),
            figureColumn(t.original, (made) => made.original_quantity),
            figureColumn(common.quantity, (made) => made.quantity),
            figureColumn(common.amount, (made) => made.amount),
            column(common.status, ({ status, change }) =>
              [...new Set([status, change ?? status])]
                .map((each) => wordFor(states, each))
                .join(" · "),
            ),
          ]}
        />
      </Panel>
      <Panel title={t.statements}>
        {statements.length === 0 && <Nothing>{t.noStatements}</Nothing>}
        <div className="stack" style={{ gap: 28 }}>
          {statements.map((billed) => (
            <Billed key={`${billed.unit} ${billed.month}`} {...billed} />
          ))}
        </div>
      </Panel>
    </>
  );
}

function Billed({ unit, month, draft, status, line, shares, corrections }: Schemas["Billed"]) {
  return (
    <div className="stack">
      <Facts
        items={[
          [common.unit, <b key="unit">{unit}</b>],
          [common.month, month],
          [common.status, status === "issued" ? states.issued : t.draft(draft)],
          [t.line, <Figure key="amount" value={line.amount} />],
          [t.lineQuantity, <Figure key="quantity" value={line.quantity} />],
          [t.rule, cite(line.rule)],
        ]}
      />
      <span className="muted">{t.shares}</span>
      <DataTable
        rows={shares}
        columns={[
          column(common.day, (share) => share.day),
          column(t.contract, (share) => share.of),
          figureColumn(common.quantity, (share) => share.quantity),
          figureColumn(common.amount, (share) => share.amount, 2),
        ]}
      />
      {corrections.length > 0 && (
        <>
          <span className="muted">{t.corrections}</span>
          <DataTable
            rows={corrections}
            columns={[
              column(common.month, (later) => later.month),
              figureColumn(common.quantity, (later) => later.quantity),
              figureColumn(common.amount, (later) => later.amount),
              column(t.rule, (later) => cite(later.rule)),
            ]}
          />
        </>
      )}
    </div>
  );
}
