/** The trading screen. Each panel follows the feed by itself, so news redraws only its own. */

import { useState } from "react";
import { Columns, Panel } from "../parts/layout";
import { Loaded, Nothing } from "../parts/states";
import { useParam } from "../shell/address";
import { useHasRole } from "../shell/identity";
import { spanOf } from "../values/product";
import { say } from "../words/language";
import { DayFills } from "./fills";
import { HeatMap } from "./HeatMap";
import { Ladder, type Quote } from "./Ladder";
import { OpenOrders } from "./OpenOrders";
import { type OpenProduct, useOpenProducts } from "./products";
import { Summary } from "./Summary";
import { Ticket } from "./Ticket";
import { TradeHistory } from "./TradeHistory";
import { trading } from "./terms";
import "./trading.css";

export default function Desk() {
  const products = useOpenProducts();
  const [code, choose] = useParam("product");
  const product = products.data?.find((each) => each.product === code) ?? products.data?.[0];
  return (
    <div className="screen desk">
      <h1 className="unseen">{say(["Trade", "交易大厅"])}</h1>
      <Loaded query={products}>
        {(open) =>
          product ? (
            <>
              <HeatMap products={open} chosen={product.product} onChoose={choose} />
              <Market key={product.product} product={product} />
            </>
          ) : (
            <Panel>
              <Nothing>{trading.closed}</Nothing>
            </Panel>
          )
        }
      </Loaded>
      <Columns shares={product ? [3, 2] : [1]}>
        <OpenOrders />
        {product && <DayFills key={spanOf(product.product)} day={product.first_day} />}
      </Columns>
    </div>
  );
}

function Market({ product }: { product: OpenProduct }) {
  const [quote, setQuote] = useState<Quote | null>(null);
  const mayTrade = useHasRole("trader");
  return (
    <>
      <Summary product={product} />
      <div className={mayTrade ? "market with-ticket" : "market"}>
        <TradeHistory product={product.product} />
        <Ladder product={product.product} onPick={setQuote} />
        {mayTrade && <Ticket product={product} quote={quote} />}
      </div>
    </>
  );
}
