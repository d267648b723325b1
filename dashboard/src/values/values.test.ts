import { expect, test } from "vitest";
import * as decimal from "./decimal";
import { readPaste } from "./paste";
import { endsOf, periodHours, pointHours, spanBetween } from "./product";
import { addMonths, daysBetween, formatTime, lastDayOf } from "./time";

test("arithmetic is exact where floats are not", () => {
  expect(decimal.add("0.1", "0.2")).toBe("0.3");
  expect(decimal.subtract("9007199254740993.00", "0.01")).toBe("9007199254740992.99");
  expect(decimal.multiply("320.500", "-0.003")).toBe("-0.961500");
  expect(decimal.compare("10", "9.999")).toBe(1);
  expect(decimal.toStep("-7.9", "0.5")).toBe("-7.5");
});

test("halves round away from zero, and zero has no sign", () => {
  const rounded = ["1.005", "-1.005", "1.0049", "-0.001"].map((each) => decimal.round(each, 2));
  expect(rounded).toEqual(["1.01", "-1.01", "1.00", "0.00"]);
  expect(decimal.divide("-1", "8", 2)).toBe("-0.13");
});

test("formatting drops zeros and never a digit", () => {
  expect(decimal.format("-1234567.500", 2)).toBe("-1,234,567.50");
  expect(decimal.format("320.125", 2)).toBe("320.125");
  expect(decimal.format("1000.000", 0)).toBe("1,000");
});

test("what people type is read, or refused", () => {
  const typed = ["１２。５", " 1,234.5 ", ".5", "5.", "1,5", "0,123", "1e3", "", "-"];
  expect(typed.map(decimal.parseDecimal)).toEqual([
    "12.5",
    "1234.5",
    "0.5",
    "5",
    null,
    null,
    null,
    null,
    null,
  ]);
});

test("times are Beijing's", () => {
  expect(formatTime("2026-12-31T16:00:00Z")).toBe("2027-01-01 00:00:00");
  expect(formatTime("2026-03-08T02:30", "minute")).toBe("2026-03-08 02:30");
  expect(daysBetween("2028-02-28", "2028-03-01")).toHaveLength(3);
  expect([addMonths("2027-01", -1), lastDayOf("2028-02")]).toEqual(["2026-12", "2028-02-29"]);
});

test("spans take their shortest spelling", () => {
  for (const span of ["2027-01", "2027-01-11", "2027-01-11_2027-01-20"]) {
    expect(spanBetween(...endsOf(`${span}.H10`))).toBe(span);
  }
  expect([periodHours(10), pointHours(96)]).toEqual(["09:00–10:00", "23:45–24:00"]);
});

const values = Array.from({ length: 24 }, (_, index) => `${index}.5`);

test.each([
  `${values.join("\t")}\r\n`,
  `${values.join("\r\n")}\r\n`,
  `电量\n${values.join("\n")}`,
  `时段\t电量\n${values.map((value, index) => `${index + 1}\t${value}`).join("\n")}`,
  `${values.map((_, index) => `H${index + 1}`).join("\t")}\n${values.join("\t")}`,
])("a pasted curve is read in layout %#", (text) => {
  expect(readPaste(text)).toEqual({ values });
});

test("a paste never shifts hours", () => {
  expect(readPaste("1\n\n3\n")).toEqual({ values: ["1", "", "3"] });
  expect(readPaste("1O\t2\t3")).toEqual({ fault: "not_a_number", cell: "1O" });
  expect(readPaste("1\t2\t3\n4\t5\t6\n7\t8\t9")).toEqual({ fault: "not_a_line" });
});
