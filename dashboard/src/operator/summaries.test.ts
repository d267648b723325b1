import { expect, test } from "vitest";
import { chosenLanguage } from "../words/language";
import { spelled, summaryOf } from "./summaries";

test("an alert is worded from its figures in either language", () => {
  const figures = {
    quantity: "1200.000",
    product: "2027-01.H10",
    limit: "ceiling",
    price: "650.000",
  };
  chosenLanguage.set("en");
  expect(summaryOf({ kind: "pinned_prices", figures })).toBe(
    "1,200.000 MWh of 2027-01 H10 traded at the ceiling: 650.000",
  );
  chosenLanguage.set("zh");
  expect(summaryOf({ kind: "pinned_prices", figures })).toBe(
    "2027-01 H10 有 1,200.000 MWh 以价格上限成交：650.000",
  );
  expect(spelled({ exceeded: "share, hhi", share: "0.3512", largest: "share" })).toEqual({
    exceeded: "最大份额、HHI",
    share: "35.12%",
    largest: "share",
  });
});
