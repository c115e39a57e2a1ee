import type { Column } from "../client/index.ts";
import { isNumberType } from "../display/rows.ts";
import type { Answer } from "./answer.ts";
import { type CellContext, cellContent } from "./cells.ts";
import { element, muted, note } from "./dom.ts";
import { shortened } from "./elements.ts";

const MOST_ROWS = 1000;
const LONGEST_TYPE = 30;

export function tableOf({ columns, rows }: Answer, context: CellContext): HTMLElement[] {
  if (columns.length === 0) return [note("Done")];
  const classes = columns.map(({ type }) => (isNumberType(type) ? "number" : ""));
  const heading = ({ name, type }: Column, index: number): HTMLElement =>
    element("th", { className: classes[index], title: type }, name, muted(shortened(type, LONGEST_TYPE)));
  const cell = (value: unknown, index: number): HTMLElement =>
    element("td", { className: classes[index] }, ...cellContent(value, context));
  const head = element("thead", {}, element("tr", {}, ...columns.map(heading)));
  const body = element("tbody", {}, ...rows.slice(0, MOST_ROWS).map((row) => element("tr", {}, ...row.map(cell))));
  const cut = `The first ${MOST_ROWS.toLocaleString()} rows are shown. A download has all ${rows.length.toLocaleString()}.`;
  return [
    element("table", {}, head, body),
    ...(rows.length === 0 ? [note("No rows")] : []),
    ...(rows.length > MOST_ROWS ? [note(cut)] : []),
  ];
}
