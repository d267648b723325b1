import { api } from "../api/client";
import type { Schemas } from "../api/routes";
import { TextField } from "../parts/fields";
import { Figure, Product, Side } from "../parts/figures";
import { Field, FormButton } from "../parts/forms";
import { Choice } from "../parts/inputs";
import { Status } from "../parts/labels";
import { Facts, Panel } from "../parts/layout";
import { column, DataTable, figureColumn, PagedTable } from "../parts/tables";
import { useHasRole } from "../shell/identity";
import { useChosenUnit, useUnits } from "../shell/market";
import { max, min, sign, sum } from "../values/decimal";
import { words } from "../words/language";
import { common, sides } from "../words/terms";
import { BidButton, usualSide } from "./Bids";
import { type Block, blocksOf, linesOf } from "./blocks";
import { firstBlock, LinesEditor } from "./LinesEditor";
import {
  BLAME_LINES,
  formatSpans,
  GreenFields,
  greenFacts,
  type Terms,
  totalOf,
  UnitField,
  WIDE,
} from "./pieces";
import { t as shared } from "./terms";

const t = words({
  listings: ["Listings", "挂牌"],
  post: ["Post a listing", "发布挂牌"],
  none: ["Nothing is listed.", "暂无挂牌。"],
  left: ["Left (MWh)", "剩余电量（MWh）"],
  approve: ["Approve", "审核通过"],
  reject: ["Reject", "驳回"],
  unapproved: ["It ended before it was approved.", "审核通过前已结束。"],
  lapses: ["Changing a listing lapses its takes.", "修改挂牌后，已有摘牌失效。"],
  withdraws: ["What is left of this listing will be withdrawn.", "将撤回该挂牌的剩余电量。"],
});

const statuses = words({
  pending: ["Awaits approval", "待审核"],
  open: ["Open", "挂牌中"],
  closed: ["Closed", "已结束"],
  rejected: ["Rejected", "已驳回"],
  withdrawn: ["Withdrawn", "已撤回"],
});

type Listing = Schemas["Listing"];
type Values = Omit<Schemas["ListingTermsInput"], "lines"> & { lines: Block[] };

const leftOf = (listing: Listing) => sum(listing.lines.map((line) => line.left));

function PriceRange({ lines }: Pick<Listing, "lines">) {
  const prices = lines.map((line) => line.price);
  const [low, high] = [prices.reduce(min), prices.reduce(max)];
  return (
    <>
      <Figure value={low} places={2} />
      {high !== low && (
        <>
          {" "}
          ~ <Figure value={high} places={2} />
        </>
      )}
    </>
  );
}

export function Listings({ terms, mayAct }: { terms: Terms; mayAct: boolean }) {
  const [isOperator, units] = [useHasRole("operator"), useUnits().data];
  const mayList =
    terms.method.name !== "agency_listing" || units?.some((unit) => unit.kind === "grid_agency");

  function actions(listing: Listing) {
    const { status, listing_id } = listing;
    if (isOperator)
      return status === "pending" && <Review key={listing.version} listing={listing} />;
    if (!units?.some((unit) => unit.id === listing.unit)) {
      return (
        status === "open" &&
        sign(leftOf(listing)) > 0 && <BidButton terms={terms} listing={listing} />
      );
    }
    return (
      (status === "open" || status === "pending") && (
        <div className="row">
          {terms.method.name !== "live_listing" && <Post terms={terms} listing={listing} />}
          <FormButton
            label={shared.withdraw}
            button={{ size: "small", danger: true }}
            onSubmit={() => api("DELETE /v1/listings/{listing_id}", { path: { listing_id } })}
          >
            <p>{t.withdraws}</p>
          </FormButton>
        </div>
      )
    );
  }

  return (
    <Panel title={t.listings} flush actions={mayAct && mayList && <Post terms={terms} />}>
      <PagedTable
        route="GET /v1/series/{series}/listings"
        input={{ path: { series: terms.id } }}
        live={["series"]}
        empty={t.none}
        rowKey={(listing) => listing.listing_id}
        expandable={{ expandedRowRender: (listing) => <Listed listing={listing} /> }}
        columns={[
          column(shared.code, (listing) => listing.listing_id),
          column(common.unit, (listing) => listing.unit),
          column(common.side, (listing) => <Side side={listing.side} />),
          column(shared.delivery, ({ lines }) => formatSpans(lines.map((line) => line.product))),
          figureColumn(common.quantity, (listing) => totalOf(listing.lines), 3),
          figureColumn(t.left, leftOf, 3),
          column(common.price, ({ lines }) => <PriceRange lines={lines} />, { align: "right" }),
          Boolean(terms.green) && figureColumn(shared.greenValue, ({ green }) => green?.value, 2),
          column(common.status, (listing) => <Status of={statuses} value={listing.status} />),
          (mayAct || isOperator) && column(common.actions, actions),
        ]}
      />
    </Panel>
  );
}

function Listed({ listing }: { listing: Listing }) {
  const { green, lines } = listing;
  const reason = listing.ended_unapproved ? t.unapproved : listing.reason;
  return (
    <div className="stack">
      {(green || reason) && (
        <Facts items={[...greenFacts(green), Boolean(reason) && [common.reason, reason]]} />
      )}
      <DataTable
        rows={lines}
        columns={[
          column(common.product, (line) => <Product code={line.product} hours />),
          figureColumn(common.quantity, (line) => line.quantity, 3),
          figureColumn(t.left, (line) => line.left, 3),
          figureColumn(common.price, (line) => line.price, 2),
        ]}
      />
    </div>
  );
}

function Review({ listing }: { listing: Listing }) {
  const { listing_id, version } = listing;
  return (
    <div className="row">
      {[true, false].map((approve) => (
        <FormButton<{ reason?: string }>
          key={`${approve}`}
          label={approve ? t.approve : t.reject}
          button={{ size: "small", danger: !approve }}
          onSubmit={({ reason }) =>
            api("POST /v1/listings/{listing_id}/review", {
              path: { listing_id },
              body: { version, approve, reason },
            })
          }
        >
          {approve ? (
            <div style={{ marginBottom: 14 }}>
              <Listed listing={listing} />
            </div>
          ) : (
            <TextField name="reason" label={common.reason} />
          )}
        </FormButton>
      ))}
    </div>
  );
}

function Post({ terms, listing }: { terms: Terms; listing?: Listing }) {
  const unit = useChosenUnit();
  function send(values: Values) {
    const body = { ...values, lines: linesOf(values.lines) };
    return listing
      ? api("PUT /v1/listings/{listing_id}", { path: { listing_id: listing.listing_id }, body })
      : api("POST /v1/series/{series}/listings", { path: { series: terms.id }, body });
  }
  const left = listing?.lines.map((line) => ({ ...line, quantity: line.left }));
  return (
    <FormButton<Values>
      label={listing ? common.edit : t.post}
      button={listing ? { size: "small" } : { type: "primary" }}
      width={WIDE}
      blame={BLAME_LINES}
      initial={
        left
          ? { ...listing, lines: blocksOf(left) }
          : { unit: unit?.id, side: usualSide(unit), lines: [firstBlock(terms)] }
      }
      onSubmit={send}
    >
      <div className="fields">
        <UnitField disabled={Boolean(listing)} />
        <Field name="side" label={common.side}>
          <Choice of={sides} />
        </Field>
      </div>
      {terms.green && <GreenFields />}
      <Field name="lines" label={shared.lines}>
        <LinesEditor terms={terms} />
      </Field>
      {listing && <p className="muted">{t.lapses}</p>}
    </FormButton>
  );
}
