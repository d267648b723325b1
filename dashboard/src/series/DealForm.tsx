import { Form, Input, Select } from "antd";
import { api } from "../api/client";
import { useAll } from "../api/queries";
import type { Schemas } from "../api/routes";
import { FlagField, TextField } from "../parts/fields";
import { Field, FormButton } from "../parts/forms";
import { Choice, DayInput, DecimalInput } from "../parts/inputs";
import { useChosenUnit, useUnits } from "../shell/market";
import { words } from "../words/language";
import { common } from "../words/terms";
import { usualSide } from "./Bids";
import { type Block, blank, blocksOf, linesOf, pricedLinesOf } from "./blocks";
import { firstBlock, LinesEditor } from "./LinesEditor";
import { BLAME_LINES, GreenFields, type Terms, UnitField, WIDE } from "./pieces";
import { dealKinds, t as shared } from "./terms";

const t = words({
  propose: ["Propose a deal", "发起协商"],
  change: ["Transfer or change", "转让或变更"],
  sent: ["The deal awaits the others.", "已提交，等待其他各方确认。"],
  again: ["Everyone must agree again to changed terms.", "修改后须由各方重新确认。"],
  noSeries: ["No bilateral series is open.", "当前没有申报中的双边协商序列。"],
  unitCode: ["The unit's code", "交易单元编号"],
  index: ["Index", "价格指数"],
  base: ["Base", "基准值"],
  weight: ["Weight", "联动系数"],
  low: ["Lowest price", "价格下限"],
  high: ["Highest price", "价格上限"],
});

/** Only the fields that its kind shows are given. */
interface Values {
  unit: string;
  kind: keyof typeof dealKinds;
  floats?: boolean;
  lines?: Block[];
  returned?: Block[];
  added?: Block[];
}

interface Props {
  series?: Terms | null;
  contract?: Schemas["ContractRecord"];
  /** A deal of one's own, to change. */
  deal?: Schemas["Deal"];
}

function termsOf({ unit, floats, lines, returned, added, ...more }: Values) {
  const read = (blocks: Block[]) =>
    more.kind === "reshape"
      ? linesOf(blocks, "lines", true).map(({ product, quantity }) => ({ product, quantity }))
      : pricedLinesOf(blocks);
  return {
    ...more,
    lines: lines && read(lines),
    returned: returned && pricedLinesOf(returned, "returned"),
    added: added && pricedLinesOf(added, "added"),
  } as unknown as Schemas["ProposalInput"]["terms"];
}

function valuesOf({ terms, proposer }: Schemas["Deal"]) {
  return {
    ...terms,
    unit: proposer,
    floats: "floating" in terms && Boolean(terms.floating),
    ...("lines" in terms && { lines: blocksOf(terms.lines) }),
    ...(terms.kind === "swap" && {
      returned: blocksOf(terms.returned),
      added: blocksOf(terms.added),
    }),
  };
}

export function ProposeDeal({ series, contract, deal }: Props) {
  const [chosen, units] = [useChosenUnit(), useUnits().data];
  const unit = units?.find(({ id }) => id === contract?.seller || id === contract?.buyer) ?? chosen;
  // A contract's prices are a start, but how much of it to give up is always typed.
  const blocks = contract
    ? blocksOf(contract.lines)
        .slice(0, 1)
        .map((block) => ({ ...block, quantities: blank().quantities }))
    : [firstBlock(series)];
  const initial = {
    unit: unit?.id,
    kind: contract ? "transfer" : "purchase",
    series: series?.id,
    contract: contract?.contract_id,
    [usualSide(unit) === "sell" ? "seller" : "buyer"]: unit?.id,
    lines: blocks,
    returned: blocks,
    added: [blank()],
  };
  function send(values: Values) {
    const body = { unit: values.unit, terms: termsOf(values) };
    return deal
      ? api("PUT /v1/deals/{deal_id}", { path: { deal_id: deal.deal_id }, body })
      : api("POST /v1/deals", { body });
  }
  return (
    <FormButton<Values>
      label={deal ? common.edit : contract ? t.change : t.propose}
      button={deal ? { size: "small" } : { type: "primary" }}
      width={WIDE}
      done={t.sent}
      blame={BLAME_LINES}
      initial={deal ? valuesOf(deal) : initial}
      onSubmit={send}
    >
      <DealFields isChange={Boolean(deal)} />
      {deal && <p className="muted">{t.again}</p>}
    </FormButton>
  );
}

function DealFields({ isChange }: { isChange: boolean }) {
  const form = Form.useFormInstance();
  const kind = Form.useWatch<Values["kind"] | undefined>("kind");
  const [seriesId, floats] = [Form.useWatch("series"), Form.useWatch("floats")];
  const open = useAll("GET /v1/series", { query: { stage: "open" } }).data?.flatMap(({ terms }) =>
    terms?.method.name === "bilateral" ? terms : [],
  );
  const terms = open?.find((each) => each.id === seriesId);
  const isInSeries = kind !== "reshape" && kind !== "end";

  function startIn(id: string) {
    const span = open?.find((each) => each.id === id)?.spans[0];
    const blocks: Block[] = form.getFieldValue("lines") ?? [];
    form.setFieldValue(
      "lines",
      blocks.map((block) => ({ ...block, span: block.span ?? span })),
    );
  }

  const party = (name: string, label: string, optional = false) => (
    <Field name={name} label={label} optional={optional}>
      <Input placeholder={t.unitCode} />
    </Field>
  );
  const editor = (name: string, label: string) => (
    <Field name={name} label={label}>
      <LinesEditor terms={terms} anyDays priceless={kind === "reshape"} />
    </Field>
  );
  return (
    <>
      <div className="fields">
        <UnitField disabled={isChange} />
        <Field name="kind" label={common.kind}>
          <Choice of={dealKinds} disabled={isChange} />
        </Field>
        {isInSeries && (
          <Field name="series" label={common.series} extra={open?.length === 0 && t.noSeries}>
            <Select
              disabled={isChange}
              options={open?.map(({ id, name }) => ({ value: id, label: name }))}
              onChange={startIn}
            />
          </Field>
        )}
      </div>
      <div className="fields">
        {kind === "purchase" ? (
          <>
            {party("seller", common.seller)}
            {party("buyer", common.buyer)}
            <Field name="reference_point" label={shared.reference} optional>
              <Input placeholder={terms?.reference_point ?? "uniform"} />
            </Field>
          </>
        ) : (
          <Field name="contract" label={shared.contract} optional={kind === "transfer"}>
            <Input />
          </Field>
        )}
        {kind === "transfer" && party("receiver", shared.receiver)}
        {kind === "transfer" && terms?.green && party("on_behalf_of", shared.onBehalfOf, true)}
        {kind === "end" && (
          <Field name="from_day" label={shared.fromDay}>
            <DayInput style={{ width: "100%" }} />
          </Field>
        )}
      </div>
      {kind === "purchase" && terms?.green && <GreenFields />}
      {kind === "swap" && editor("returned", shared.returned)}
      {kind === "swap" && editor("added", shared.added)}
      {kind !== "swap" &&
        kind !== "end" &&
        editor("lines", kind === "reshape" ? shared.newQuantities : shared.lines)}
      {kind === "purchase" && <FlagField name="floats" label={shared.floating} />}
      {kind === "purchase" && floats && (
        <div className="fields">
          <Field name={["floating", "index"]} label={t.index}>
            <Input />
          </Field>
          {(["base", "weight", "low", "high"] as const).map((name) => (
            <Field
              key={name}
              name={["floating", name]}
              label={t[name]}
              optional={name === "low" || name === "high"}
            >
              <DecimalInput />
            </Field>
          ))}
        </div>
      )}
      {!isInSeries && <TextField name="reason" label={common.reason} />}
    </>
  );
}
