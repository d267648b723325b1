import { Button, Form, Select } from "antd";
import type { Schemas } from "../api/routes";
import { CurveEditor, Most } from "../parts/CurveEditor";
import { DecimalInput, SpanInput } from "../parts/inputs";
import { formatProduct, periodHours, periodName } from "../values/product";
import { words } from "../words/language";
import { common } from "../words/terms";
import { type Block, blank } from "./blocks";
import { type Bidder, useRoom } from "./room";
import { t as shared } from "./terms";

const t = words({
  add: ["Add a span or a segment", "增加执行期或申报段"],
  remove: ["Remove", "删除"],
  totals: ["A quantity is the total over these days.", "电量为执行期内各日合计。"],
  room: [
    "≤ marks the headroom. Periods may share a monthly limit.",
    "≤ 后为可申报电量，月度限额由各时段共用。",
  ],
  only: [(periods: string) => `Only ${periods} trade.`, (periods: string) => `仅交易 ${periods}。`],
});

/** With no more periods than this, each has a row of its own. */
const FEW = 6;

interface Props {
  value?: Block[];
  onChange?: (blocks: Block[]) => void;
  id?: string;
  terms?: Schemas["SeriesTerms"] | null;
  /** Any run of days, and not just one of the series' spans. */
  anyDays?: boolean;
  priceless?: boolean;
  /** Whose headroom to show beside each quantity. */
  bidder?: Bidder;
  /** For two figures that are not a quantity and a price. */
  labels?: readonly [string, string];
}

export const firstBlock = (terms?: Schemas["SeriesTerms"] | null) =>
  blank(terms?.spans[0], Boolean(terms?.curve));

interface FiguresProps extends Pick<Props, "terms" | "priceless" | "labels" | "bidder"> {
  block: Block;
  change: (part: Partial<Block>) => void;
}

function Figures({ block, change, terms, priceless, labels, bidder }: FiguresProps) {
  const periods = terms?.periods ?? [];
  const room = useRoom(terms, block.span, bidder);
  const curves = [
    { name: "quantities", label: labels?.[0] ?? common.quantity } as const,
    ...(priceless ? [] : [{ name: "prices", label: labels?.[1] ?? common.price } as const]),
  ];
  if (!block.isWhole && (periods.length === 0 || periods.length > FEW)) {
    return curves.map(({ name, label }) => (
      <div key={name}>
        {label}
        <CurveEditor
          label={label}
          total={name === "quantities" && !labels}
          most={name === "quantities" ? room : undefined}
          value={block[name]}
          onChange={(cells) => change({ [name]: cells })}
        />
      </div>
    ));
  }
  return (block.isWhole ? [1] : periods).map((period) => (
    <div key={period} className="row">
      {!block.isWhole && (
        <span className="figure" style={{ width: 112 }}>
          {periodName(period)} {periodHours(period)}
        </span>
      )}
      {curves.map(({ name, label }) => (
        <DecimalInput
          key={name}
          aria-label={block.isWhole ? label : `${label} ${periodName(period)}`}
          placeholder={label}
          suffix={name === "quantities" && !labels ? common.mwh : common.perMwh}
          style={{ flex: "1 1 180px", width: "auto" }}
          value={block[name][period - 1]}
          onChange={(cell) => change({ [name]: block[name].with(period - 1, cell) })}
        />
      ))}
      <Most typed={block.quantities[period - 1]} most={room?.[period - 1]} />
    </div>
  ));
}

export function LinesEditor({ value = [], onChange, id, anyDays, ...shown }: Props) {
  const { terms, labels, bidder } = shown;
  const periods = terms?.periods ?? [];
  return (
    // An item of its own, so that a refusal of one line does not redden every input.
    <Form.Item style={{ margin: 0 }}>
      <div id={id} className="stack">
        {value.map((block, place) => {
          const change = (part: Partial<Block>) =>
            onChange?.(value.with(place, { ...block, ...part }));
          const span = {
            "aria-label": shared.delivery,
            value: block.span,
            onChange: (chosen?: string) => change({ span: chosen }),
          };
          return (
            // biome-ignore lint/suspicious/noArrayIndexKey: two segments may be alike in all else
            <div key={place} className="panel panel-body stack" style={{ gap: 8 }}>
              <div className="row">
                {anyDays || !terms ? (
                  <SpanInput {...span} />
                ) : (
                  <Select
                    {...span}
                    style={{ width: 210 }}
                    options={terms.spans.map((each) => ({
                      value: each,
                      label: formatProduct(each),
                    }))}
                  />
                )}
                <span className="muted" style={{ flex: "1 1 200px" }}>
                  {!labels && t.totals} {bidder && t.room}{" "}
                  {periods.length > FEW && t.only(periods.map(periodName).join(", "))}
                </span>
                {value.length > 1 && (
                  <Button size="small" onClick={() => onChange?.(value.toSpliced(place, 1))}>
                    {t.remove}
                  </Button>
                )}
              </div>
              <Figures {...shown} block={block} change={change} />
            </div>
          );
        })}
        <Button type="dashed" onClick={() => onChange?.([...value, firstBlock(terms)])}>
          {t.add}
        </Button>
      </div>
    </Form.Item>
  );
}
