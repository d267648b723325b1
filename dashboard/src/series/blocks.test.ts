import { expect, test } from "vitest";
import { blank, blocksOf, linesOf, pricedLinesOf } from "./blocks";

test("lines come back from the editor as they went in, a second segment included", () => {
  const lines = [
    { product: "2027-04.H01", quantity: "100", price: "300.5" },
    { product: "2027-04.H24", quantity: "0.001", price: "0" },
    { product: "2027-04.H01", quantity: "50", price: "310" },
    { product: "2027-05", quantity: "7200", price: "290" },
  ];
  expect(blocksOf(lines)).toHaveLength(3);
  expect(pricedLinesOf(blocksOf(lines))).toEqual(lines);
});

test("a zero is no line, except in a reshaping", () => {
  const blocks = [{ ...blank("2027-04"), quantities: ["0", "5"] }];
  expect(linesOf(blocks).map((line) => line.product)).toEqual(["2027-04.H02"]);
  expect(linesOf(blocks, "lines", true)).toHaveLength(2);
});

test("a missing price and a mistyped number are refused with their period", () => {
  const typed = (quantities: string[]) => [{ ...blank("2027-04"), quantities }];
  expect(() => pricedLinesOf(typed(["", "5"]))).toThrow("2027-04 H02");
  expect(() => linesOf(typed(["1O"]))).toThrow("2027-04 H01");
});
