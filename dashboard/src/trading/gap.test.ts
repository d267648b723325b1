import { expect, test } from "vitest";
import { closing, readForecast, targetsOf } from "./gap";

const ROOM = {
  net_sold: "10.000",
  open_buys: "0.000",
  open_sells: "0.000",
  may_buy: "10.000",
  may_sell: "90.000",
  locked_to: null,
};
const column = (count: number, value: string) => Array(count).fill(value).join("\r\n");

test("a forecast is 96 points or 24, with or without a heading", () => {
  for (const text of [column(96, "1.5"), column(24, "1.5"), `MW\n${column(24, "1.5")}\n`]) {
    expect(readForecast(text)).toEqual({ power: Array(96).fill("1.5") });
  }
  expect(readForecast(column(95, "1"))).toEqual({ fault: "count" });
  expect(readForecast(`1\n\n${column(22, "1")}`)).toEqual({ fault: "count" });
  expect(readForecast(`1\nx\n${column(22, "1")}`)).toEqual({ fault: "not_a_number", cell: "x" });
});

test("a period's target is the exact mean of its four points, and a load is bought", () => {
  const power = ["0.1", "0.2", "0.1", "0.2", ...Array(92).fill("0")];
  expect(targetsOf(power, "output")[0]).toBe("0.150");
  expect(targetsOf(power, "load")[0]).toBe("-0.150");
});

test("an order closes the gap in whole lots, and counts open orders as filled", () => {
  expect(closing("25.9", ROOM, "1.000")).toEqual({ side: "sell", quantity: "15.000" });
  expect(closing("4.1", ROOM, "1.000")).toEqual({ side: "buy", quantity: "5.000" });
  expect(closing("25.9", { ...ROOM, open_sells: "15.000" }, "1.000")).toBeNull();
  expect(closing("4.1", { ...ROOM, open_buys: "5.000" }, "1.000")).toBeNull();
});

test("a limit or the direction lock cuts the order, and is named", () => {
  expect(closing("500", ROOM, "1.000")).toEqual({
    side: "sell",
    quantity: "90.000",
    heldBy: "limit",
  });
  expect(closing("0", { ...ROOM, locked_to: "sell" }, "1.000")).toEqual({
    side: "buy",
    quantity: "0",
    heldBy: "lock",
  });
});
