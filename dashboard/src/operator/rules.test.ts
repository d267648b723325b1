import { expect, test } from "vitest";
import { changesBetween, readText, rulebookOf, settingsOf } from "./rules";

const RULES = {
  market: "gansu",
  quotes: { high: "650.000", bands: [] },
  rolling: { last_day_on: {}, interval_seconds: null },
};

test("a rulebook comes back whole from its settings, with only what was changed", () => {
  const settings = settingsOf(RULES);
  expect(rulebookOf(settings)).toEqual(RULES);
  const changed = new Map(settings).set("quotes.high", "700");
  expect(changesBetween(settings, changed)).toEqual([
    { key: "quotes.high", from: "650.000", to: "700" },
  ]);
});

test("a typed fraction never becomes a float", () => {
  expect(readText("700", "650.000")).toBe("700");
  expect([readText("5", "month_end"), readText("month_end", 5)]).toEqual([5, "month_end"]);
  expect(readText("0.1", null)).toBe("0.1");
  expect(readText('[{"low": 0.10, "periods": [1], "a": "1.5 x"}]', [])).toEqual([
    { low: "0.10", periods: [1], a: "1.5 x" },
  ]);
  expect([readText("30", null), readText("false", true), readText(" ", 3)]).toEqual([
    30,
    false,
    null,
  ]);
  expect(() => readText("[1,", [])).toThrow("JSON");
});
