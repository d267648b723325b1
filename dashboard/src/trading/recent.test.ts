import { expect, test } from "vitest";
import { merged } from "./recent";

const trade = (seq: number) => ({ trade_id: `T${seq}`, seq, quantity: "5" });

test("a read and the feed overlap without a repeat, and only the newest stay", () => {
  expect(merged([1, 2, 4].map(trade), [3, 4, 5].map(trade), 4)).toEqual([2, 3, 4, 5].map(trade));
});

test("a void marks its trade, and keeps its place and quantity", () => {
  const notice = { trade_id: "T1", seq: 9, quantity: "0", voided: true };
  expect(merged([trade(1), trade(2)], [notice])).toEqual([{ ...trade(1), voided: true }, trade(2)]);
});
