import { distinctKeys } from "../client/decode.ts";
import { type Column, DurableGqlError, type RowStream } from "../client/index.ts";
import { print } from "./command.ts";

export const FORMATS = ["table", "json", "ndjson", "csv"] as const;
export type Format = (typeof FORMATS)[number];

type Rows = RowStream<unknown[]>;

/** A table's widths come from its first rows, so that an endless result still streams. */
const ROWS_MEASURED = 1000;
const NUMBER_TYPES: ReadonlySet<string> = new Set(["INT64", "FLOAT64", "NUMERIC"]);

export async function printRows(rows: Rows, format: Format, isRaw = false): Promise<void> {
  if (format === "table") await printTable(rows);
  else if (format === "csv") await printCsv(rows, isRaw);
  else await printJson(rows, format === "json");
  for (const warning of rows.warnings) process.stderr.write(`Warning: ${visible(warning)}\n`);
}

async function printJson(rows: Rows, asArray: boolean): Promise<void> {
  let keys: string[] | undefined;
  for await (const row of rows) {
    const before = keys === undefined ? "[\n" : ",\n";
    keys ??= distinctKeys(rows.columns.map(({ name }) => name));
    const text = `{${keys.map((key, index) => `${JSON.stringify(key)}:${JSON.stringify(row[index])}`).join(",")}}`;
    await print(asArray ? before + text : `${text}\n`);
  }
  if (asArray) await print(keys === undefined ? "[]\n" : "\n]\n");
}

async function printCsv(rows: Rows, isRaw: boolean): Promise<void> {
  const header = (): string => `${rows.columns.map(({ name }) => csvField(name, !isRaw)).join(",")}\n`;
  let count = 0;
  for await (const row of rows) {
    const line = row
      .map((value, index) => csvField(value, !isRaw && !NUMBER_TYPES.has(rows.columns[index].type)))
      .join(",");
    await print(`${count++ === 0 ? header() : ""}${line}\n`);
  }
  if (count === 0 && rows.columns.length > 0) await print(header());
}

/** NULL is an empty field, so the empty string and `\N` are quoted. A leading ' keeps a spreadsheet from running text. */
function csvField(value: unknown, isGuarded: boolean): string {
  if (value === null) return "";
  let text = typeof value === "string" ? value : JSON.stringify(value);
  if (typeof value === "string" && isGuarded && /^[=+\-@\t\r]/.test(text)) text = `'${text}`;
  return text === "" || text === "\\N" || /[",\n\r]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

async function printTable(rows: Rows): Promise<void> {
  const measured: string[][] = [];
  let layout: ((cells: readonly string[]) => string) | undefined;
  let count = 0;
  for await (const row of rows) {
    count++;
    const cells = row.map((value) =>
      visible(value === null ? "NULL" : typeof value === "string" ? value : JSON.stringify(value)),
    );
    if (layout !== undefined) await print(layout(cells));
    else if (measured.push(cells) === ROWS_MEASURED) layout = await startTable(rows.columns, measured);
  }
  if (layout === undefined && rows.columns.length > 0) await startTable(rows.columns, measured);
  const summary = rows.columns.length > 0 ? [`${count} ${count === 1 ? "row" : "rows"}`] : [];
  await print(`(${[...summary, ...describeChanges(rows.stats ?? {})].join(", ") || "done"})\n`);
}

export async function startTable(
  columns: readonly Column[],
  rows: readonly string[][],
): Promise<(cells: readonly string[]) => string> {
  const names = columns.map(({ name }) => visible(name));
  const widths = names.map((name, index) => Math.max(name.length, ...rows.map((cells) => cells[index].length)));
  const pad = (cell: string, index: number): string =>
    NUMBER_TYPES.has(columns[index].type) ? cell.padStart(widths[index]) : cell.padEnd(widths[index]);
  const layout = (cells: readonly string[]): string => `${cells.map(pad).join(" | ").trimEnd()}\n`;
  await print(`${layout(names)}${widths.map((width) => "-".repeat(width)).join("-+-")}\n${rows.map(layout).join("")}`);
  return layout;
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

/** Stored text must not move the cursor or recolour the terminal. */
export function visible(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) =>
    control === "\n" ? "\\n" : `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

/** With the query's text, it shows the line at fault and a caret under the place. */
export function describeError(error: Error, query?: string): string {
  if (!(error instanceof DurableGqlError)) return `${error.message}\n`;
  const { code, message, line, column, hint } = error;
  const lines = [`${code}: ${visible(message)}`];
  const text = line === undefined ? undefined : query?.split(/\r\n|\r|\n/)[line - 1];
  if (text !== undefined) {
    const margin = `${line} | `;
    lines.push(
      margin + text,
      `${" ".repeat(margin.length)}${text.slice(0, (column ?? 1) - 1).replace(/[^\t]/gu, " ")}^`,
    );
  }
  if (hint !== undefined) lines.push(visible(hint));
  return `${lines.join("\n")}\n`;
}
