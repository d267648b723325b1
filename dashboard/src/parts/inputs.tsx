/** Inputs whose values are spelled as the API spells them. Each works in a `Field` or alone. */

import {
  DatePicker,
  Input,
  type InputProps,
  type InputRef,
  Segmented,
  type SegmentedProps,
  Select,
  type SelectProps,
  Space,
} from "antd";
import dayjs from "dayjs";
import { type CSSProperties, type Ref, useState } from "react";
import { useParam } from "../shell/address";
import { marketToday } from "../shell/clock";
import { type Unit, useUnits } from "../shell/market";
import { parseDecimal } from "../values/decimal";
import {
  endsOf,
  PERIODS,
  periodHours,
  periodName,
  periodOf,
  productOf,
  spanBetween,
  spanOf,
} from "../values/product";
import { formatTime } from "../values/time";
import { say } from "../words/language";
import { common } from "../words/terms";

export interface Valued<T> {
  value?: T | null;
  onChange?: (value: T | undefined) => void;
  id?: string;
  "aria-label"?: string;
  disabled?: boolean;
  allowClear?: boolean;
  style?: CSSProperties;
}

type DecimalProps = Omit<InputProps, "value" | "onChange"> & {
  ref?: Ref<InputRef>;
  value?: string | null;
  onChange?: (value: string) => void;
};

/**
 * Its value is a decimal if the text is one, and else the text, for the server to refuse. So pass
 * it through `parseDecimal` before any arithmetic.
 */
export function DecimalInput({ value, onChange, ...input }: DecimalProps) {
  const [typed, setTyped] = useState("");
  const read = (text: string) => parseDecimal(text) ?? text;
  return (
    <Input
      inputMode="decimal"
      autoComplete="off"
      {...(value && parseDecimal(value) === null && { status: "error" })}
      {...input}
      value={read(typed) === value ? typed : (value ?? "")}
      onChange={({ target }) => {
        setTyped(target.value);
        onChange?.(read(target.value));
      }}
    />
  );
}

// A picker's own "today" is the browser's, so it is hidden, and the market's is opened instead.
const calendar = (value: unknown) => ({
  allowClear: false,
  showNow: false,
  defaultPickerValue: value ? undefined : dayjs(marketToday()),
});

type PickerProps = Valued<string> & { placeholder?: string };

function Picker(props: PickerProps & { spelling: string; picker?: "month"; showTime?: boolean }) {
  const { value, onChange, spelling, ...more } = props;
  return (
    <DatePicker
      {...calendar(value)}
      {...more}
      format={spelling.replace("T", " ")}
      needConfirm={false}
      value={value ? dayjs(value) : null}
      onChange={(picked) => onChange?.(picked?.format(spelling))}
    />
  );
}

export const DayInput = (props: PickerProps) => <Picker {...props} spelling="YYYY-MM-DD" />;

export function MonthInput(props: PickerProps) {
  return <Picker {...props} spelling="YYYY-MM" picker="month" />;
}

/** Beijing time. */
export function TimeInput({ value, ...more }: PickerProps) {
  return (
    <Picker
      placeholder={say(["Beijing time", "北京时间"])}
      {...more}
      value={value && formatTime(value)}
      spelling="YYYY-MM-DDTHH:mm:ss"
      showTime
    />
  );
}

/** One day, a month, or any run of days. One end alone is that day. */
export function SpanInput({ value, onChange, ...more }: Valued<string>) {
  const [first, last] = value ? endsOf(value) : [];
  return (
    <DatePicker.RangePicker
      {...calendar(value)}
      {...more}
      // Tab could otherwise never leave an empty one.
      allowEmpty
      format="YYYY-MM-DD"
      value={value ? [dayjs(first), dayjs(last)] : null}
      onChange={(ends) => {
        const days = ends?.flatMap((end) => end?.format("YYYY-MM-DD") ?? []) ?? [];
        const [from, to = from] = days;
        onChange?.(from && to ? spanBetween(from, to) : undefined);
      }}
    />
  );
}

export function PeriodSelect(props: SelectProps) {
  const options = PERIODS.map((value) => ({
    value,
    label: `${periodName(value)} ${periodHours(value)}`,
  }));
  return (
    <Select
      placeholder={common.period}
      showSearch={{ optionFilterProp: "label" }}
      popupMatchSelectWidth={false}
      options={options}
      {...props}
    />
  );
}

/** A day and a period or, with `spans`, a run of days and a period. */
export function ProductInput(props: Valued<string> & { spans?: boolean }) {
  const { value, onChange, spans, style, ...more } = props;
  const [half, setHalf] = useState<{ span?: string; period?: number }>({});
  const { span, period } = value ? { span: spanOf(value), period: periodOf(value) } : half;
  const Days = spans ? SpanInput : DayInput;
  function change(span?: string, period?: number) {
    setHalf(span && period ? {} : { span, period });
    onChange?.(span && period ? productOf(span, period) : undefined);
  }
  return (
    <Space.Compact style={{ display: "flex", ...style }}>
      <Days {...more} style={{ flex: 1 }} value={span} onChange={(next) => change(next, period)} />
      <PeriodSelect
        aria-label={common.period}
        disabled={more.disabled}
        style={{ width: 156 }}
        value={period}
        onChange={(next) => change(span, next)}
      />
    </Space.Compact>
  );
}

/** Among the units that the caller may see, or `only` some of them. */
export function UnitSelect({ only, ...select }: SelectProps & { only?: (unit: Unit) => boolean }) {
  const { data, isLoading } = useUnits();
  const options = data
    ?.filter(only ?? (() => true))
    .map(({ id, name }) => ({ value: id, label: name === id ? id : `${name} (${id})` }));
  return (
    <Select
      placeholder={common.unit}
      showSearch={{ optionFilterProp: "label" }}
      loading={isLoading}
      options={options}
      style={{ minWidth: 180 }}
      {...select}
    />
  );
}

/** One of a set of `words`, such as `unitKinds`. */
export function Choice({ of, ...select }: SelectProps & { of: Readonly<Record<string, string>> }) {
  const options = Object.entries(of).map(([value, label]) => ({ value, label }));
  return (
    <Select options={options} popupMatchSelectWidth={false} style={{ minWidth: 130 }} {...select} />
  );
}

/** A few options, all in sight. They take the focus, so the group around them is no stop. */
export function Toggle<T extends string>({
  label,
  ...toggle
}: SegmentedProps<T> & { label: string }) {
  return <Segmented<T> aria-label={label} tabIndex={-1} {...toggle} />;
}

/** A choice that narrows a list, and may be cleared. */
export function Filter({ label, ...choice }: Parameters<typeof Choice>[0] & { label: string }) {
  return <Choice allowClear aria-label={label} placeholder={label} {...choice} />;
}

/** It keeps its choice in the address, under `name`. */
export function StatusFilter({
  of,
  name = "status",
}: {
  of: Record<string, string>;
  name?: string;
}) {
  const [value, setValue] = useParam(name);
  return <Filter label={common.status} of={of} value={value} onChange={setValue} />;
}
