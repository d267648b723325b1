/** A request's lines as people enter them: a span at a time, with two figures for each period. */

import { refuse } from "../api/refusal";
import { parseDecimal, sign, trim } from "../values/decimal";
import { formatProduct, PERIODS, periodOf, productOf, spanOf } from "../values/product";
import { words } from "../words/language";

const t = words({
  noSpan: ["Choose the delivery days.", "请选择执行期。"],
  noLine: ["Enter at least one quantity.", "请至少填写一个时段的电量。"],
  noPrice: [(at: string) => `${at} needs a price.`, (at: string) => `请填写 ${at} 的价格。`],
  noNumber: [
    (at: string, cell: string) => `${at}: "${cell}" is not a number.`,
    (at: string, cell: string) => `${at}：“${cell}”不是数字。`,
  ],
});

export interface Block {
  span?: string;
  /** The span is traded as one product, and its figures are the first of each list. */
  isWhole?: boolean;
  quantities: string[];
  prices: string[];
}

export interface AnyLine {
  product: string;
  quantity?: string | null;
  price?: string | null;
}

export function blank(span?: string, isWhole = false): Block {
  return { span, isWhole, quantities: PERIODS.map(() => ""), prices: PERIODS.map(() => "") };
}

export function blocksOf(lines: readonly AnyLine[]): Block[] {
  const blocks: Block[] = [];
  for (const { product, quantity, price } of lines) {
    const [span, isWhole] = [spanOf(product), !product.includes(".")];
    const place = isWhole ? 0 : periodOf(product) - 1;
    let block = blocks.find((each) => each.span === span && !each.quantities[place]);
    if (!block) {
      block = blank(span, isWhole);
      blocks.push(block);
    }
    block.quantities[place] = trim(quantity ?? "");
    block.prices[place] = trim(price ?? "");
  }
  return blocks;
}

/** Each period that has a figure. `field` is the one to blame. */
export function cellsOf(blocks: readonly Block[], field: string) {
  return blocks.flatMap(({ span, isWhole, quantities, prices }) =>
    PERIODS.flatMap((period, place) => {
      const [quantity, price] = [quantities[place] || undefined, prices[place] || undefined];
      if (!quantity && !price) return [];
      if (!span) throw refuse(t.noSpan, field);
      const product = isWhole ? span : productOf(span, period);
      const odd = [quantity, price].find((cell) => cell && parseDecimal(cell) === null);
      if (odd) throw refuse(t.noNumber(formatProduct(product), odd), field);
      return { product, quantity, price };
    }),
  );
}

/** A pasted curve has zeros where nothing is wanted, so they make no line unless they are kept. */
export function linesOf(blocks: readonly Block[], field = "lines", keepZeros = false) {
  const lines = cellsOf(blocks, field).flatMap(({ quantity, ...cell }) =>
    quantity && (keepZeros || sign(quantity) !== 0) ? { ...cell, quantity } : [],
  );
  if (lines.length === 0) throw refuse(t.noLine, field);
  return lines;
}

export function pricedLinesOf(blocks: readonly Block[], field = "lines") {
  return linesOf(blocks, field).map(({ price, ...line }) => {
    if (!price) throw refuse(t.noPrice(formatProduct(line.product)), field);
    return { ...line, price };
  });
}
