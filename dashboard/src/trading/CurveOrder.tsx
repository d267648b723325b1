/** An order in each of a delivery's 24 periods, typed or pasted. */

import { Button, Radio, Select } from "antd";
import { useState } from "react";
import { useBooks } from "../feed/hooks";
import { Chart } from "../parts/Chart";
import { CurveEditor } from "../parts/CurveEditor";
import { Panel, Screen } from "../parts/layout";
import { Loaded, Nothing } from "../parts/states";
import { useParam } from "../shell/address";
import { useUnit } from "../shell/market";
import { usePalette } from "../shell/theme";
import { compare, parseDecimal, plotted } from "../values/decimal";
import { formatProduct, PERIODS, periodName, productOf, spanOf } from "../values/product";
import { words } from "../words/language";
import { common, sides } from "../words/terms";
import { Draft, type Drafted, goingPrice } from "./Draft";
import { type OpenProduct, type Side, useHeadroom, useOpenProducts } from "./products";
import { trading } from "./terms";
import "./trading.css";

const t = words({
  quantity: ["Quantity", "电量"],
  fromBook: ["Take prices from the book", "按盘口填入价格"],
  review: ["Review orders", "预览申报"],
  shape: ["Quantity against headroom", "申报电量与可申报电量"],
  over: ["More than your headroom", "超出可申报电量"],
});

export default function CurveOrder() {
  const products = useOpenProducts();
  return (
    <Loaded query={products}>
      {(open) =>
        open.length > 0 ? (
          <Editor open={open} />
        ) : (
          <Screen>
            <Nothing>{trading.closed}</Nothing>
          </Screen>
        )
      }
    </Loaded>
  );
}

/** Apart, so that the books' news redraws only this. */
function FromBook({
  products,
  side,
  onPrices,
}: {
  products: (OpenProduct | undefined)[];
  side: Side;
  onPrices: (prices: string[]) => void;
}) {
  const books = useBooks();
  const take = () =>
    onPrices(
      products.map((each) => (each ? goingPrice(each, books?.get(each.product), side) : "")),
    );
  return (
    <Button size="small" disabled={!books} onClick={take}>
      {t.fromBook}
    </Button>
  );
}

function Editor({ open }: { open: OpenProduct[] }) {
  const [unit, palette] = [useUnit(), usePalette()];
  const spans = [...new Set(open.map((each) => spanOf(each.product)))];
  const [asked, setSpan] = useParam("span");
  const span = spans.find((each) => each === asked) ?? spans[0] ?? "";
  const [side, setSide] = useState<Side>(unit.kind === "generator" ? "sell" : "buy");
  const [quantities, setQuantities] = useState<string[]>([]);
  const [prices, setPrices] = useState<string[]>([]);
  const [draft, setDraft] = useState<Drafted[] | null>(null);
  const rooms = useHeadroom({ span }).data?.items;
  const codes = PERIODS.map((period) => productOf(span, period));
  const left = codes.map((code) => rooms?.find((room) => room.product === code)?.[`may_${side}`]);

  function review() {
    const orders = codes.map((product, index) => {
      const [quantity, headroom] = [quantities[index] ?? "", left[index]];
      const isOver = headroom && parseDecimal(quantity) && compare(quantity, headroom) > 0;
      return {
        product,
        side,
        quantity,
        headroom,
        price: prices[index] ?? "",
        note: isOver ? t.over : undefined,
      };
    });
    setDraft(orders.filter((order) => order.quantity !== ""));
  }

  const points = (cells: string[]) =>
    PERIODS.map((_, index) => plotted(parseDecimal(cells[index] ?? "")));
  const actions = (
    <>
      <Select
        aria-label={common.day}
        value={span}
        onChange={setSpan}
        popupMatchSelectWidth={false}
        options={spans.map((value) => ({ value, label: formatProduct(value) }))}
      />
      <Radio.Group
        optionType="button"
        aria-label={common.side}
        value={side}
        onChange={({ target }) => setSide(target.value)}
        options={Object.entries(sides).map(([value, label]) => ({ value, label }))}
      />
      <Button type="primary" disabled={!quantities.some(Boolean)} onClick={review}>
        {t.review}
      </Button>
    </>
  );
  return (
    <Screen actions={actions}>
      <Panel title={common.quantity}>
        <CurveEditor label={t.quantity} total value={quantities} onChange={setQuantities} />
      </Panel>
      <Panel
        title={common.price}
        actions={
          <FromBook
            products={codes.map((code) => open.find((each) => each.product === code))}
            side={side}
            onPrices={setPrices}
          />
        }
      >
        <CurveEditor label={trading.price} value={prices} onChange={setPrices} />
      </Panel>
      <Panel title={t.shape}>
        <Chart
          label={t.shape}
          option={{
            legend: {},
            grid: { left: 8, right: 16, top: 56, bottom: 8 },
            xAxis: { type: "category", data: PERIODS.map(periodName) },
            yAxis: [
              { type: "value", name: common.mwh },
              { type: "value", name: common.perMwh, splitLine: { show: false } },
            ],
            series: [
              { type: "bar", name: t.quantity, color: palette[side], data: points(quantities) },
              {
                type: "line",
                name: trading.headroom,
                step: "middle",
                showSymbol: false,
                color: palette.muted,
                lineStyle: { type: "dashed" },
                data: left.map(plotted),
              },
              {
                type: "line",
                name: trading.price,
                yAxisIndex: 1,
                color: palette.accent,
                data: points(prices),
              },
            ],
          }}
        />
      </Panel>
      {draft && (
        <Draft
          orders={draft}
          onClose={(hasPlaced) => {
            setDraft(null);
            if (hasPlaced) setQuantities([]);
          }}
        />
      )}
    </Screen>
  );
}
