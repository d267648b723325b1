import { beforeEach, expect, test } from "vitest";
import { refuse } from "../api/refusal";
import { chosenLanguage } from "./language";
import { cite, explain } from "./refusals";

beforeEach(() => chosenLanguage.set("zh"));

const said = (cause: string, facts: Record<string, string>) =>
  explain({ ...refuse("In English").problem, cause, facts });

test("enumerated facts are translated, and names are not", () => {
  expect(said("one_way", { series: "s1", unit: "buy", side: "buy" })).toBe(
    "交易序列 s1 为单向交易，交易单元 buy 不得买入",
  );
  expect(said("wrong_role", { needed: "operator, trader", role: "grid" })).toBe(
    "此操作仅限以下角色：交易机构、交易员；当前角色为电网企业",
  );
  expect(said("trading_halted", { scope: "series:m1/product:2027-01" })).toContain(
    "交易序列 m1 中 2027-01",
  );
});

test("a file's row is named, and an unknown cause keeps the server's words", () => {
  expect(said("unknown_unit", { unit: "$&", file: "a.csv", row: "3" })).toBe(
    "a.csv 第 3 行：交易单元 $& 不存在",
  );
  expect(said("newer_than_the_page", {})).toBe("In English");
});

test("times, products and terms read as on the pages, and ids stay as they are", () => {
  const facts = { horizon: "multi_month", days: "3", earliest: "2026-12-24T09:30:00.000+08:00" };
  expect(said("notice_too_short", facts)).toMatch(/2026-12-24 09:30(?![:.])/);
  chosenLanguage.set("en");
  const detail = `A multi_month series can open at ${facts.earliest}`;
  expect(explain({ cause: "notice_too_short", detail, facts })).toBe(
    "A multi month series can open at 2026-12-24 09:30",
  );
  expect(
    explain({
      cause: "over_further_limit",
      detail: "Unit a_b asks for 2027-01.H10, over the limit `monthly_cap`",
      facts: { unit: "a_b", limit: "monthly_cap" },
    }),
  ).toBe("Unit a_b asks for 2027-01 H10, over the limit “monthly cap”");
});

test("a missing reading is named in Chinese", () => {
  const facts = {
    table: "meters",
    unit: "coal",
    day: "2026-12-20",
    point: "38",
    times: "09:15-09:30",
  };
  expect(said("reading_awaited", { ...facts, more: "1" })).toBe(
    "缺少数据，结算已停止：交易单元 coal 在 2026-12-20 第 38 点（09:15-09:30）及另外 1 个点没有可用的计量数据；D+2 日 12:00 前不作拟合",
  );
  expect(said("no_reading", { ...facts, direction: "reverse" })).toContain(
    "（09:15-09:30）没有可用的反向计量数据",
  );
});

test("a bad cell is placed by its own heading, and quoted as it was", () => {
  const value = "[{row}] $& 2027-01.H10";
  const place = { file: "a.xlsx", sheet: "一月", row: "3", column: "price", heading: "合同电价" };
  expect(said("not_a_number", { ...place, value })).toBe(
    `a.xlsx 工作表“一月”第 3 行“合同电价”列：“${value}”不是数字`,
  );
  expect(said("missing_columns", { file: "a.csv", row: "1", headings: "`卖方`, `a, b`" })).toBe(
    "a.csv 第 1 行：表头缺少“卖方”“a, b”列",
  );
  expect(said("too_many_items", { file: "a.csv", most: "9000", path: "`$.segments`" })).toBe(
    "a.csv：申报不能超过 9,000 行",
  );
  chosenLanguage.set("en");
  expect(explain({ cause: "not_a_number", detail: value, facts: { value } })).toBe(value);
});

test("articles are cited in Chinese", () => {
  expect(cite("售电公司管理办法 Art. 5")).toBe("售电公司管理办法第5条");
  const rules = [
    "Gansu Art. 87",
    "Jilin Arts. 1, 2-4",
    "Hunan ruling on Art. 9",
    "By our own rule",
  ];
  expect(rules.map(cite)).toEqual([
    "甘肃细则第87条",
    "吉林细则第1、2-4条",
    "湖南细则第9条（平台解释）",
    "By our own rule",
  ]);
});
