/** The up/down pre-listing. */

import { api } from "../api/client";
import { useAll } from "../api/queries";
import type { Schemas } from "../api/routes";
import { Figure, Product } from "../parts/figures";
import { Field, FormButton } from "../parts/forms";
import { Panel } from "../parts/layout";
import { column, DataTable, figureColumn, PagedTable } from "../parts/tables";
import { useUnits } from "../shell/market";
import { words } from "../words/language";
import { common } from "../words/terms";
import { type Block, blocksOf, cellsOf } from "./blocks";
import { firstBlock, LinesEditor } from "./LinesEditor";
import { BLAME_LINES, type Terms, WIDE } from "./pieces";

const t = words({
  offers: ["Up/down offers", "上下调申报"],
  offer: [(unit: string) => `Offer for ${unit}`, (unit: string) => `为 ${unit} 申报`],
  up: ["Up price", "上调价格"],
  down: ["Down compensation", "下调补偿价格"],
  replaces: [
    "This replaces the whole offer. An empty one withdraws it.",
    "本次申报覆盖原申报；全部留空即撤回。",
  ],
  merit: ["Calling order", "调用排序"],
  ups: ["Up", "上调"],
  downs: ["Down", "下调"],
});

export function Offers({ terms, mayAct }: { terms: Terms; mayAct: boolean }) {
  const path = { series: terms.id };
  const offers = useAll("GET /v1/series/{series}/adjustments", { path });
  const plants = useUnits().data?.filter((unit) => unit.kind === "generator");
  const rows = offers.data?.flatMap(({ unit, prices }) =>
    prices.map((each) => ({ unit, ...each })),
  );

  function button(unit: string) {
    const standing = rows?.filter((row) => row.unit === unit) ?? [];
    const blocks = blocksOf(
      standing.map(({ product, up, down }) => ({ product, quantity: up, price: down })),
    );
    function send({ lines }: { lines: Block[] }) {
      const prices = cellsOf(lines, "lines").map(({ product, quantity, price }) => ({
        product,
        up: quantity,
        down: price,
      }));
      return api("PUT /v1/series/{series}/adjustments", { path, body: { unit, prices } });
    }
    return (
      <FormButton
        key={unit}
        label={t.offer(unit)}
        width={WIDE}
        blame={BLAME_LINES}
        initial={{ lines: blocks.length ? blocks : [firstBlock(terms)] }}
        onSubmit={send}
      >
        <Field name="lines" extra={t.replaces}>
          <LinesEditor terms={terms} labels={[t.up, t.down]} />
        </Field>
      </FormButton>
    );
  }

  return (
    <Panel
      title={t.offers}
      flush
      actions={mayAct && rows && plants?.map((unit) => button(unit.id))}
    >
      <DataTable
        rows={rows ?? (offers as never)}
        columns={[
          column(common.unit, (row) => row.unit),
          column(common.product, (row) => <Product code={row.product} hours />),
          figureColumn(t.up, (row) => row.up, 2),
          figureColumn(t.down, (row) => row.down, 2),
        ]}
      />
    </Panel>
  );
}

const ranked = (places: Schemas["Place"][]) =>
  places.map(({ place, unit, price }) => (
    <div key={unit}>
      {place}. {unit}{" "}
      {price && (
        <>
          @ <Figure value={price} places={2} />
        </>
      )}
    </div>
  ));

export function MeritOrders({ series }: { series: string }) {
  return (
    <Panel title={t.merit} flush>
      <PagedTable
        route="GET /v1/series/{series}/merit-orders"
        input={{ path: { series } }}
        live={["series"]}
        columns={[
          column(common.product, (order) => <Product code={order.product} hours />),
          column(t.ups, (order) => ranked(order.up)),
          column(t.downs, (order) => ranked(order.down)),
        ]}
      />
    </Panel>
  );
}
