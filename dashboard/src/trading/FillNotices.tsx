/** Tells a member of its fills on every page. One notice is reused, so a burst cannot bury the page. */

import { App } from "antd";
import { useFeed } from "../feed/hooks";
import { useHasRole } from "../shell/identity";
import { MEMBERS } from "../shell/page";
import { format } from "../values/decimal";
import { formatProduct } from "../values/product";
import { words } from "../words/language";
import { common, sides } from "../words/terms";

const t = words({
  buy: ["Bought", "买入成交"],
  sell: ["Sold", "卖出成交"],
  voided: ["A trade was voided", "一笔成交已作废"],
  more: [(count: number) => `and ${count} more`, (count: number) => `另有 ${count} 笔`],
});

export default function FillNotices() {
  const { notification } = App.useApp();
  useFeed(useHasRole(...MEMBERS) ? "fills" : null, (items) => {
    for (const voided of [false, true]) {
      const fills = items.filter((each) => Boolean(each.voided) === voided);
      const fill = fills.at(-1);
      if (!fill) continue;
      const price = `@ ${format(fill.price, 2)}`;
      const terms = voided
        ? `${sides[fill.side]} ${price}`
        : `${format(fill.quantity, 0)} ${common.mwh} ${price}`;
      const more = fills.length > 1 && t.more(fills.length - 1);
      notification[voided ? "warning" : "success"]({
        key: voided ? "void" : "fill",
        placement: "bottomLeft",
        role: "status",
        pauseOnHover: false,
        duration: voided ? 0 : 5,
        title: voided ? `${t.voided}: ${terms}` : `${t[fill.side]} ${terms}`,
        description: [formatProduct(fill.product), fill.unit, more].filter(Boolean).join(" · "),
      });
    }
  });
  return null;
}
