import { distinctKeys } from "../client/decode.ts";
import { exactText } from "../client/exact.ts";
import { type Column, DurableGqlError, type RowStream } from "../client/index.ts";
import { csvHeader, csvLine, describeChanges, isNumberType, jsonWriter } from "../display/rows.ts";
import { print } from "./command.ts";

export const FORMATS = ["table", "json", "ndjson", "csv"] as const;
export type Format = (typeof FORMATS)[number];

export type Rows = AsyncIterable<unknown[]> & Pick<RowStream, "columns" | "stats" | "warnings">;

/** A table's widths come from its first rows, so that an endless result still streams. */
const ROWS_MEASURED = 1000;

export async function printRows(rows: Rows, format: Format, isRaw = false): Promise<void> {
  if (format === "table") await printTable(rows);
  else if (format === "csv") await printCsv(rows, isRaw);
  else await printJson(rows, format === "json", jsonWriter);
  printWarnings(rows);
}

/** For a stream with `exact`. Its rows are decoded, since `raw` ones lose the long digits inside a JSON value. */
export async function printExactRows(stream: RowStream, asArray: boolean): Promise<void> {
  await printJson(stream, asArray, (columns) => {
    const keys = distinctKeys(columns.map(({ name }) => name));
    const write = jsonWriter(columns, exactText);
    return (row) => write(keys.map((key) => row[key]));
  });
  printWarnings(stream);
}

export function printWarnings({ warnings }: Pick<Rows, "warnings">): void {
  for (const warning of warnings) process.stderr.write(`Warning: ${visible(warning)}\n`);
}

/** Prints JSON or CSV as it is for a program, but escapes the control characters that a terminal would obey. */
export function printData(text: string): Promise<void> {
  return print(process.stdout.isTTY ? text.replace(/[^\P{Cc}\n\t]/gu, unicodeEscape) : text);
}

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

async function printJson<Row>(
  rows: AsyncIterable<Row> & Pick<Rows, "columns">,
  asArray: boolean,
  writerFor: (columns: readonly Column[]) => (row: Row) => string,
): Promise<void> {
  let textOf: ((row: Row) => string) | undefined;
  for await (const row of rows) {
    const before = textOf === undefined ? "[\n" : ",\n";
    textOf ??= writerFor(rows.columns);
    await printData(asArray ? before + textOf(row) : `${textOf(row)}\n`);
  }
  if (asArray) await print(textOf === undefined ? "[]\n" : "\n]\n");
}

async function printCsv(rows: Rows, isRaw: boolean): Promise<void> {
  let count = 0;
  for await (const row of rows)
    await printData((count++ === 0 ? csvHeader(rows.columns, isRaw) : "") + csvLine(rows.columns, row, isRaw));
  if (count === 0 && rows.columns.length > 0) await printData(csvHeader(rows.columns, isRaw));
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
  // Loaded here, so that a command that prints no table starts sooner.
  const { default: widthOf } = await import("string-width");
  const names = columns.map(({ name }) => visible(name));
  const widths = names.map((name, index) => Math.max(widthOf(name), ...rows.map((cells) => widthOf(cells[index]))));
  const pad = (cell: string, index: number): string => {
    const padding = " ".repeat(Math.max(0, widths[index] - widthOf(cell)));
    return isNumberType(columns[index].type) ? padding + cell : cell + padding;
  };
  const layout = (cells: readonly string[]): string => `${cells.map(pad).join(" | ").trimEnd()}\n`;
  await print(`${layout(names)}${widths.map((width) => "-".repeat(width)).join("-+-")}\n${rows.map(layout).join("")}`);
  return layout;
}

/** Stored text must not move the cursor or recolour the terminal. */
export function visible(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) =>
    control === "\n" ? "\\n" : `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

/** With the query's text, it shows the line at fault and a caret under the place. */
export function describeError(
  error: Error,
  query?: string,
  widthOf = (text: string): number => [...text].length,
): string {
  if (!(error instanceof DurableGqlError)) return `${error.message}\n`;
  const { code, message, line, column, hint } = error;
  const lines = [`${code}: ${visible(message)}`];
  const text = line === undefined ? undefined : query?.split(/\r\n|\r|\n/)[line - 1];
  if (text !== undefined) {
    const margin = `${line} | `;
    const before = margin + text.slice(0, (column ?? 1) - 1);
    lines.push(margin + text, `${before.replace(/[^\t]+/g, (run) => " ".repeat(widthOf(run)))}^`);
  }
  if (hint !== undefined) lines.push(visible(hint));
  return `${lines.join("\n")}\n`;
}
