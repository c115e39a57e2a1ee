// A result's rows as lines of a file, and its summary, for the command and the console.
import { distinctKeys } from "../client/decode.ts";
import type { Column } from "../client/index.ts";

const NUMBER_TYPES: ReadonlySet<string> = new Set(["INT64", "FLOAT64", "NUMERIC"]);

export function isNumberType(type: string): boolean {
  return NUMBER_TYPES.has(type);
}

/** `isRaw` leaves out the apostrophe that keeps a spreadsheet from running text. */
export function csvHeader(columns: readonly Column[], isRaw = false): string {
  return `${columns.map(({ name }) => csvField(name, !isRaw)).join(",")}\n`;
}

export function csvLine(columns: readonly Column[], row: readonly unknown[], isRaw = false): string {
  return `${row.map((value, index) => csvField(value, !isRaw && !isNumberType(columns[index].type))).join(",")}\n`;
}

/** NULL is an empty field, so the empty string and `\N` are quoted. */
function csvField(value: unknown, isGuarded: boolean): string {
  if (value === null) return "";
  let text = typeof value === "string" ? value : JSON.stringify(value);
  if (typeof value === "string" && isGuarded && /^[=+\-@\t\r]/.test(text)) text = `'${text}`;
  return text === "" || text === "\\N" || /[",\n\r]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Writes a row as a JSON object. A real object would move a column named `1` ahead of the others. */
export function jsonWriter(
  columns: readonly Column[],
  valueText: (value: unknown) => string = JSON.stringify,
): (row: readonly unknown[]) => string {
  const keys = distinctKeys(columns.map(({ name }) => name)).map((key) => JSON.stringify(key));
  return (row) => `{${keys.map((key, index) => `${key}:${valueText(row[index])}`).join(",")}}`;
}

/** Such as "3 nodes created". */
export function describeChanges(stats: object): string[] {
  return Object.entries(stats).flatMap(([name, count]) => {
    const change = /^(nodes|edges|properties|labels)([A-Z]\w+)$/.exec(name);
    if (change === null || !(count > 0)) return [];
    const noun = count === 1 ? change[1].replace(/ies$/, "y").replace(/s$/, "") : change[1];
    return [`${count} ${noun} ${change[2].toLowerCase()}`];
  });
}
