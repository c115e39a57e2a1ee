import type { Column } from "../client/index.ts";
import { byId, element, muted } from "./dom.ts";
import { textOf } from "./elements.ts";

const MOST_ROWS = 1000;
const LONGEST_CELL = 2000;

export function showTable(columns: readonly Column[], rows: readonly (readonly unknown[])[]): void {
  const note = (text: string): HTMLElement => element("p", { className: "empty" }, text);
  const head = element("tr", {}, ...columns.map(({ name, type }) => element("th", {}, name, muted(type))));
  const body = rows.slice(0, MOST_ROWS).map((row) => element("tr", {}, ...row.map(cell)));
  byId("table").replaceChildren(
    element("table", {}, element("thead", {}, head), element("tbody", {}, ...body)),
    ...(rows.length === 0 ? [note("No rows")] : []),
    ...(rows.length > MOST_ROWS ? [note(`Only the first ${MOST_ROWS.toLocaleString()} rows are shown`)] : []),
  );
}

function cell(value: unknown): HTMLElement {
  if (value === null) return element("td", { className: "null" }, "NULL");
  const text = textOf(value);
  return element("td", {}, text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text);
}
