// Lays rows out for a person: as a box that fits the terminal, or as records that hold every value whole.
import stringWidth from "string-width";
import type { Column } from "../../client/index.ts";
import { isNumberType } from "../../display/rows.ts";
import { cellText, clipped, outline, padded, printable } from "./cells.ts";

type Row = readonly unknown[];

export interface Screen {
  readonly width: number;
  dim(text: string): string;
}

/** A column that must give way keeps at least this much. */
const NARROWEST = 8;
/** A column's two spaces and its border. */
const COLUMN_MARGIN = 3;

/** Null if the columns cannot all fit. Numbers are never cut, and the widest of the other columns give way first. */
export function box(
  columns: readonly Column[],
  rows: readonly Row[],
  { width, dim }: Screen,
): { text: string; isClipped: boolean } | null {
  // No more than a screen's width of a value is ever shown, so no more is measured.
  const textOf = (value: unknown, at: number): string => clipped(cellText(value, columns[at].type, false), width);
  const cells = rows.map((row) => row.map(textOf));
  const names = columns.map(({ name }) => printable(name));
  const types = columns.map(({ type }) => printable(type.replace(/<.*/s, "")));
  const isNumber = (value: unknown, at: number): boolean => typeof value === "number" || isNumberType(columns[at].type);
  const ranges = columns.map((_, at) => {
    const widths = cells.map((texts) => stringWidth(texts[at]));
    const most = Math.max(stringWidth(names[at]), types[at].length, ...widths);
    const numbers = widths.filter((_, row) => isNumber(rows[row][at], at));
    return { least: Math.max(Math.min(most, NARROWEST), ...numbers), most };
  });
  const widths = share(width - 1 - COLUMN_MARGIN * columns.length, ranges);
  if (widths === null) return null;

  const fit = (text: string, at: number, toRight = false): string =>
    padded(clipped(text, widths[at]), widths[at], toRight);
  const line = (texts: readonly string[]): string => `${dim("│")} ${texts.join(` ${dim("│")} `)} ${dim("│")}\n`;
  const rule = ([left, middle, right]: string): string =>
    `${dim(left + widths.map((each) => "─".repeat(each + 2)).join(middle) + right)}\n`;
  const body = rows.map((row, index) =>
    line(
      row.map((value, at) => {
        const whole = cells[index][at];
        const text = fit(stringWidth(whole) > widths[at] ? textOf(outline(value), at) : whole, at, isNumber(value, at));
        return value === null ? dim(text) : text;
      }),
    ),
  );
  const head = line(names.map((name, at) => fit(name, at))) + line(types.map((type, at) => dim(fit(type, at))));
  return {
    text: rule("┌┬┐") + head + (rows.length > 0 ? rule("├┼┤") + body.join("") : "") + rule("└┴┘"),
    isClipped: cells.some((texts) => texts.some((text, at) => stringWidth(text) > widths[at])),
  };
}

/** Starts each at its least, and widens the narrowest that wants more while there is room. Null if there is none. */
function share(room: number, ranges: readonly { least: number; most: number }[]): number[] | null {
  const widths = ranges.map(({ least }) => least);
  let spare = room - widths.reduce((sum, width) => sum + width, 0);
  if (spare < 0) return null;
  const widest = Math.max(...ranges.map(({ most }) => most));
  for (let level = 0; level < widest && spare > 0; level++) {
    for (const [at, { most }] of ranges.entries()) {
      if (widths[at] !== level || level === most || spare === 0) continue;
      widths[at]++;
      spare--;
    }
  }
  return widths;
}

/** A line for each value, which the terminal wraps. `before` is the number of rows that have been shown already. */
export function records(columns: readonly Column[], rows: readonly Row[], { width, dim }: Screen, before = 0): string {
  const names = columns.map(({ name }) => clipped(printable(name), Math.max(NARROWEST, Math.floor(width / 3))));
  const nameWidth = Math.max(...names.map((name) => stringWidth(name)));
  const texts = rows.map((row, index) => {
    const lines = row.map((value, at) => {
      const text = cellText(value, columns[at].type, true);
      return `${padded(names[at], nameWidth)} ${dim("│")} ${value === null ? dim(text) : text}\n`;
    });
    return `${dim(`── ${before + index + 1} ──`)}\n${lines.join("")}`;
  });
  return texts.join("");
}
