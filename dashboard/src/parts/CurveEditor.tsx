import { Button } from "antd";
import { type ClipboardEvent, type KeyboardEvent, useState } from "react";
import { compare, type Decimal, format, parseDecimal, sum } from "../values/decimal";
import { readPaste } from "../values/paste";
import { PERIODS, periodHours, periodName } from "../values/product";
import { words } from "../words/language";
import { common } from "../words/terms";

const t = words({
  hint: [
    "Paste a row or a column from Excel into any cell.",
    "可从 Excel 复制一行或一列，粘贴到任一格。",
  ],
  fill: ["Repeat the first", "按首个值填满"],
  over: ["Over", "超出"],
  clear: ["Clear", "清空"],
  notALine: ["Nothing was pasted: copy one row or one column.", "未粘贴：请只复制一行或一列。"],
  notANumber: [
    (cell: string) => `Nothing was pasted: "${cell}" is not a number.`,
    (cell: string) => `未粘贴：“${cell}”不是数字。`,
  ],
  tooMany: [
    (count: number, room: number) => `Nothing was pasted: ${count} values, for ${room} periods.`,
    (count: number, room: number) => `未粘贴：共 ${count} 个数值，但只有 ${room} 个时段。`,
  ],
});

interface Props {
  /** 24 texts. One that is not empty may be no number, so use `parseDecimal`. */
  value?: readonly string[];
  onChange?: (value: string[]) => void;
  /** Names the curve, and its cells as in "Price H10". */
  label: string;
  /** For quantities. */
  total?: boolean;
  /** Each period's headroom. */
  most?: readonly (Decimal | undefined)[];
  id?: string;
  disabled?: boolean;
}

/** A quantity's headroom, which warns once more than that is typed. */
export function Most({ typed, most }: { typed?: string; most?: Decimal }) {
  if (!most) return null;
  const isOver = compare(parseDecimal(typed ?? "") ?? "0", most) > 0;
  return (
    <small className={isOver ? "figure warning" : "figure muted"}>
      {isOver ? t.over : "≤"} {format(most, 0)}
    </small>
  );
}

export function CurveEditor({ value, onChange, label, total, most, id, disabled }: Props) {
  const cells = PERIODS.map((_, index) => value?.[index] ?? "");
  const [fault, setFault] = useState<string | null>(null);
  const [typed, setTyped] = useState({ index: -1, text: "" });
  const read = (text: string) => parseDecimal(text) ?? text;

  function put(start: number, values: readonly string[]) {
    setFault(null);
    onChange?.(cells.toSpliced(start, values.length, ...values));
  }

  function paste(event: ClipboardEvent, index: number) {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    const pasted = readPaste(text);
    if ("fault" in pasted) {
      return setFault("cell" in pasted ? t.notANumber(pasted.cell.slice(0, 40)) : t.notALine);
    }
    const count = pasted.values.length;
    const start = count === cells.length ? 0 : index;
    if (start + count > cells.length) return setFault(t.tooMany(count, cells.length - start));
    put(start, pasted.values);
  }

  /** Enter moves on, as in a spreadsheet, and does not send the form. */
  function move(event: KeyboardEvent<HTMLInputElement>, index: number) {
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const next = event.currentTarget.closest("fieldset")?.querySelectorAll("input")[index + step];
    next?.focus();
    next?.select();
  }

  const first = cells.find(Boolean) ?? "";
  return (
    <div className="stack" style={{ gap: 6 }}>
      <fieldset className="curve" id={id} aria-label={label} disabled={disabled}>
        {PERIODS.map((period, index) => {
          const cell = cells[index] ?? "";
          return (
            <label key={period} title={periodHours(period)}>
              <span>
                {periodName(period)} · {periodHours(period).slice(0, 5)}
              </span>
              <input
                aria-label={`${label} ${periodName(period)}`}
                aria-invalid={cell !== "" && parseDecimal(cell) === null}
                inputMode="decimal"
                autoComplete="off"
                value={typed.index === index && read(typed.text) === cell ? typed.text : cell}
                onChange={({ target }) => {
                  setTyped({ index, text: target.value });
                  put(index, [read(target.value)]);
                }}
                onPaste={(event) => paste(event, index)}
                onKeyDown={(event) => move(event, index)}
              />
              <Most typed={cell} most={most?.[index]} />
            </label>
          );
        })}
      </fieldset>
      <div className="heading">
        <span className={fault ? "warning" : "muted"} role={fault ? "alert" : undefined}>
          {fault ?? t.hint}
        </span>
        <span className="row">
          {total && (
            <b className="figure">
              {common.total} {format(sum(cells.map((cell) => parseDecimal(cell) ?? "0")))}
            </b>
          )}
          <Button
            size="small"
            disabled={disabled || !first}
            onClick={() =>
              put(
                0,
                cells.map(() => first),
              )
            }
          >
            {t.fill}
          </Button>
          <Button
            size="small"
            disabled={disabled || !first}
            onClick={() =>
              put(
                0,
                cells.map(() => ""),
              )
            }
          >
            {t.clear}
          </Button>
        </span>
      </div>
    </div>
  );
}
