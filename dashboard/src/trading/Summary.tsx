import { Alert } from "antd";
import { useApi } from "../api/queries";
import { useBook } from "../feed/hooks";
import { Figure, Time } from "../parts/figures";
import { Facts } from "../parts/layout";
import { formatProduct, periodHours } from "../values/product";
import { words } from "../words/language";
import { type OpenProduct, useHeadroom } from "./products";
import { trading } from "./terms";

const t = words({
  high: ["High", "最高价"],
  low: ["Low", "最低价"],
  mean: ["Weighted mean", "加权均价"],
  volume: ["Volume (MWh)", "成交量（MWh）"],
  closes: ["Closes", "闭市时间"],
  halt: ["Halted", "已中止"],
  price_control: ["Price control", "价格管制"],
  interval: [
    (seconds: number) =>
      `This book matches every ${seconds} seconds, and may be crossed in between.`,
    (seconds: number) => `本标的每 ${seconds} 秒撮合一次，其间买卖价格可能交叉。`,
  ],
});

export function Summary({ product }: { product: OpenProduct }) {
  const code = product.product;
  const path = { product: code };
  const figures = useApi(
    "GET /v1/products/{product}/statistics",
    { path },
    { live: ["trades"] },
  ).data;
  const held = useHeadroom(path).data?.items[0]?.net_sold;
  const last = useBook(code)?.last_price ?? figures?.last;
  const price = (value: string | null | undefined) => <Figure value={value} places={2} />;
  return (
    <>
      <div className="panel summary">
        <h2>
          {formatProduct(code)} <span className="muted">{periodHours(product.period)}</span>
        </h2>
        <Facts
          items={[
            [trading.last, price(last)],
            [t.high, price(figures?.high)],
            [t.low, price(figures?.low)],
            [t.mean, price(figures?.mean)],
            [t.volume, <Figure key="volume" value={figures?.volume} places={0} />],
            [trading.netSold, <Figure key="held" value={held} places={0} />],
            [t.closes, <Time key="closes" at={product.closes_at} to="minute" />],
          ]}
        />
      </div>
      {product.restrictions.map(({ intervention_id, kind, reason }) => (
        <Alert key={intervention_id} type="warning" showIcon title={`${t[kind]}: ${reason}`} />
      ))}
      {product.interval_seconds && <Alert showIcon title={t.interval(product.interval_seconds)} />}
    </>
  );
}
