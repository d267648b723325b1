/** A run of numbers, as a spreadsheet puts it on the clipboard. */

import { type Decimal, parseDecimal } from "./decimal";

export type Pasted =
  { values: (Decimal | "")[] } | { fault: "not_a_number"; cell: string } | { fault: "not_a_line" };

const isHeading = (cell: string) => cell !== "" && parseDecimal(cell) === null;

/** One row or one column. Of two, the first is taken as labels. A heading in front is skipped. */
export function readPaste(text: string, length = 24): Pasted {
  const rows = text
    .replace(/\r?\n$/, "")
    .split(/\r?\n/)
    .map((row) => row.split("\t").map((cell) => cell.trim()));
  const width = Math.max(...rows.map((row) => row.length));
  const isRow = width > rows.length;
  const [across, along] = isRow ? [rows.length, width] : [width, rows.length];
  if (across > 2 || (across === 2 && along < length)) return { fault: "not_a_line" };

  const line = isRow ? (rows.at(-1) ?? []) : rows.map((row) => row[width - 1] ?? "");
  // In a shorter run, a word may be a mistyped number, and skipping it would shift every hour.
  const cells = line.length === length + 1 && isHeading(line[0] ?? "") ? line.slice(1) : line;
  const cell = cells.find(isHeading);
  if (cell !== undefined) return { fault: "not_a_number", cell };
  return { values: cells.map((each) => parseDecimal(each) ?? "") };
}
