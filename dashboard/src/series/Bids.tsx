import { Button, Form, Input, Modal } from "antd";
import { useState } from "react";
import { api, newClientOrderId } from "../api/client";
import type { Schemas } from "../api/routes";
import { FileUpload, TemplateButton } from "../parts/FileUpload";
import { Figure, Product, Side } from "../parts/figures";
import { ActionButton, Field, FormButton, FormDialog } from "../parts/forms";
import { Choice } from "../parts/inputs";
import { Status } from "../parts/labels";
import { Panel } from "../parts/layout";
import { column, DataTable, figureColumn, PagedTable, timeColumn } from "../parts/tables";
import { useChosenUnit, useUnits } from "../shell/market";
import { divide, sign } from "../values/decimal";
import { words } from "../words/language";
import { common, sides } from "../words/terms";
import { type Block, blocksOf, linesOf, pricedLinesOf } from "./blocks";
import { firstBlock, LinesEditor } from "./LinesEditor";
import { BLAME_LINES, type Terms, UnitField, WIDE } from "./pieces";
import { t as shared } from "./terms";

const t = words({
  bids: ["Bids", "申报"],
  bid: ["Make a bid", "填写申报"],
  take: ["Take", "摘牌"],
  sent: ["The bid is accepted.", "申报已受理。"],
  none: ["No bids.", "暂无申报。"],
  replaces: [
    "This replaces the unit's earlier bid in each product that it names.",
    "本次申报将覆盖该交易单元在相同标的上的原申报。",
  ],
  final: ["A take in a live listing is final.", "即时挂牌的摘牌提交后不可撤回。"],
  segments: ["MWh @ ¥/MWh", "电量 @ 价格"],
  listing: ["Listing", "挂牌"],
  won: ["Awarded (MWh)", "成交电量（MWh）"],
  mean: ["Mean price", "成交均价"],
  file: ["Bid from a file", "导入申报"],
  withdrawAll: ["Withdraw all", "全部撤回"],
});

const statuses = words({
  open: ["Standing", "有效"],
  cleared: ["Cleared", "已出清"],
  replaced: ["Replaced", "已覆盖"],
  withdrawn: ["Withdrawn", "已撤回"],
  lapsed: ["Lapsed", "已失效"],
});

export const usualSide = (unit?: Schemas["TradingUnit"]) =>
  unit?.kind === "generator" || unit?.vpp_side === "generation" ? "sell" : "buy";

export function Bids({ terms, mayAct }: { terms: Terms; mayAct: boolean }) {
  const [path, method] = [{ series: terms.id }, terms.method.name];
  const unit = useChosenUnit()?.id;
  const actions = mayAct && method !== "live_listing" && (
    <>
      {method === "auction" && <BidButton terms={terms} />}
      {method === "auction" && <BidFile series={terms.id} />}
      <FormButton<{ unit: string }>
        label={t.withdrawAll}
        button={{ danger: true }}
        initial={{ unit }}
        onSubmit={(query) => api("DELETE /v1/series/{series}/bids", { path, query })}
      >
        <UnitField />
      </FormButton>
    </>
  );
  return (
    <Panel title={t.bids} flush actions={actions}>
      <BidTable terms={terms} mayAct={mayAct} />
    </Panel>
  );
}

function BidTable({ terms, mayAct }: { terms: Terms; mayAct: boolean }) {
  const [path, method] = [{ series: terms.id }, terms.method.name];
  return (
    <PagedTable
      route="GET /v1/series/{series}/bids"
      input={{ path }}
      live={["results", "series"]}
      empty={t.none}
      rowKey={(bid) => `${bid.bid_id} ${bid.product}`}
      columns={[
        column(common.product, (bid) => <Product code={bid.product} />),
        column(common.unit, (bid) => bid.unit),
        method !== "auction" && column(t.listing, (bid) => bid.listing),
        column(t.segments, ({ segments }) =>
          segments.map(({ side, quantity, price }, place) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: a bid's segments never change
            <div key={place}>
              <Side side={side} /> <Figure value={quantity} places={0} /> @{" "}
              <Figure value={price} places={2} />
            </div>
          )),
        ),
        column(common.status, (bid) => <Status of={statuses} value={bid.status} />),
        figureColumn(t.won, (bid) => bid.award?.quantity, 3),
        figureColumn(t.mean, ({ award }) =>
          award && sign(award.quantity) ? divide(award.amount, award.quantity, 2) : null,
        ),
        figureColumn(common.amount, (bid) => bid.award?.amount, 2),
        timeColumn(common.time, (bid) => bid.at),
        mayAct &&
          method !== "live_listing" &&
          column(
            common.actions,
            ({ status, product, listing, unit }) =>
              status === "open" && (
                <ActionButton
                  size="small"
                  action={() =>
                    api("DELETE /v1/series/{series}/bids", {
                      path,
                      query: { product, listing: listing ?? undefined, unit },
                    })
                  }
                >
                  {shared.withdraw}
                </ActionButton>
              ),
          ),
      ]}
    />
  );
}

interface Values {
  unit: string;
  side: "buy" | "sell";
  lines: Block[];
  on_behalf_of?: string;
}

interface BidProps {
  terms: Terms;
  listing?: Schemas["Listing"];
}

/** A bid in an auction or, with `listing`, a take. */
export function BidButton({ terms, listing }: BidProps) {
  // The listing is held as it was when the form opened: that is the version which is agreed to.
  const [opened, setOpened] = useState<BidProps | null>(null);
  return (
    <>
      <Button
        type="primary"
        size={listing && "small"}
        onClick={() => setOpened({ terms, listing })}
      >
        {listing ? t.take : t.bid}
      </Button>
      {opened && <BidDialog {...opened} onClose={() => setOpened(null)} />}
    </>
  );
}

function BidDialog({ terms, listing, onClose }: BidProps & { onClose: () => void }) {
  const [form] = Form.useForm<Values>();
  const [chosen, units, method] = [useChosenUnit(), useUnits().data, terms.method.name];
  const [unit, side] = [Form.useWatch("unit", form), Form.useWatch("side", form)];
  const bidder = unit && side ? { unit, side, listing: listing?.listing_id } : undefined;
  const isAgency = units?.find((each) => each.id === unit)?.kind === "grid_agency";
  const priceless = !listing && isAgency;
  const [takeId] = useState(newClientOrderId);
  const left = listing?.lines
    .filter((line) => sign(line.left))
    .map((line) => ({ ...line, quantity: line.left }));

  function send({ side, lines, ...more }: Values) {
    const segments = priceless
      ? linesOf(lines).map(({ product, quantity }) => ({ product, quantity, side }))
      : pricedLinesOf(lines).map((line) => ({ ...line, side }));
    const take = listing && { listing: listing.listing_id, listing_version: listing.version };
    const client_bid_id = method === "live_listing" ? takeId : undefined;
    const body = { ...more, ...take, segments, client_bid_id };
    return api("POST /v1/series/{series}/bids", { path: { series: terms.id }, body });
  }

  return (
    <FormDialog<Values>
      form={form}
      title={listing ? `${t.take} ${listing.listing_id}` : t.bid}
      width={WIDE}
      done={t.sent}
      blame={BLAME_LINES}
      initial={{
        unit: chosen?.id,
        side: listing ? { buy: "sell", sell: "buy" }[listing.side] : usualSide(chosen),
        lines: left ? blocksOf(left) : [firstBlock(terms)],
      }}
      onSubmit={send}
      onClose={onClose}
    >
      <div className="fields">
        <UnitField />
        <Field name="side" label={common.side}>
          <Choice of={sides} disabled={Boolean(listing)} />
        </Field>
        {listing?.green && (
          <Field name="on_behalf_of" label={shared.onBehalfOf} optional>
            <Input />
          </Field>
        )}
      </div>
      <Field name="lines" label={shared.lines}>
        <LinesEditor terms={terms} priceless={priceless} bidder={bidder} />
      </Field>
      <p className="muted">{method === "live_listing" ? t.final : t.replaces}</p>
    </FormDialog>
  );
}

function BidFile({ series }: { series: string }) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button onClick={() => setOpen(true)}>{t.file}</Button>
      {isOpen && (
        <Modal
          open
          title={t.file}
          width={WIDE}
          onCancel={() => setOpen(false)}
          footer={<TemplateButton table="bids" />}
        >
          <p className="muted">{t.replaces}</p>
          <FileUpload
            submit={common.submit}
            send={(body, preview) =>
              api("POST /v1/series/{series}/bids/file", {
                path: { series },
                query: { name: body.name, preview },
                body,
              })
            }
          >
            {({ terms }) => (
              <DataTable
                rows={terms.segments}
                columns={[
                  Boolean(terms.unit) && column(common.unit, () => terms.unit),
                  column(common.product, (each) => <Product code={each.product} hours />),
                  column(common.side, (each) => <Side side={each.side} />),
                  figureColumn(common.quantity, (each) => each.quantity, 3),
                  figureColumn(common.price, (each) => each.price, 2),
                ]}
              />
            )}
          </FileUpload>
        </Modal>
      )}
    </>
  );
}
