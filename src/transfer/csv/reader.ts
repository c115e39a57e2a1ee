import { badRequest } from "../../common/errors.ts";
import { type Limits, limitExceeded } from "../../common/limits.ts";
import type { Property } from "../../values/element.ts";
import { excerpt } from "../../values/strings.ts";
import type { Value } from "../../values/value.ts";
import type { RecordSink } from "../ndjson-reader.ts";
import { findHeader, type IdColumn, type Layout, layoutOf } from "./header.ts";
import { doubtAbout, MISSING, type TypedColumn, typeColumns } from "./inference.ts";
import { type CsvOptions, choiceOf } from "./options.ts";
import { type Row, sniffDelimiter, splitRows } from "./rows.ts";

export interface ColumnReport {
  readonly name: string;
  /** From 1. */
  readonly position: number;
  readonly type: string;
}

/** This much text is held back to infer from. Its rows take some twenty times the room. */
const SAMPLE_LENGTH = 512 * 1024;
/** Excel's way to name the delimiter. */
const SEPARATOR_LINE = /^"?sep=(.)"?\n/i;

interface Table {
  readonly layout: Layout;
  readonly columns: readonly TypedColumn[];
  readonly header: Row | null;
}

/** Reads one label's elements from CSV text that comes in pieces. */
export class CsvReader {
  readonly warnings: string[] = [];
  readonly #options: CsvOptions;
  readonly #limits: Limits;
  readonly #sink: RecordSink;
  #text = "";
  #line = 1;
  #endedInReturn = false;
  #delimiter: string | undefined;
  #table: Table | null = null;

  constructor(options: CsvOptions, limits: Limits, sink: RecordSink) {
    const delimiter = options.get("delimiter")?.replace(/^(?:tab|\\t)$/i, "\t");
    if (delimiter !== undefined && !/^[^"\r\n\ufeff]$/.test(delimiter))
      throw badRequest("The option delimiter must be one character, or tab");
    this.#options = options;
    this.#limits = limits;
    this.#sink = sink;
    this.#delimiter = delimiter;
  }

  push(text: string): void {
    if (text === "") return;
    const rest = this.#endedInReturn && text.startsWith("\n") ? text.slice(1) : text;
    this.#endedInReturn = text.endsWith("\r");
    this.#text += rest.replace(/\r\n?/g, "\n");
    if (this.#table !== null || this.#text.length >= SAMPLE_LENGTH) this.#read(false);
  }

  end(): void {
    // Some old programs end a file with Ctrl-Z.
    if (this.#text.endsWith("\x1a")) this.#text = this.#text.slice(0, -1);
    this.#read(true);
    if (this.#table === null) throw badRequest("The body has no header");
  }

  report(): { columns: ColumnReport[]; delimiter: string | undefined } {
    const columns = this.#table?.columns.map(({ name, position, type }) => ({ name, position: position + 1, type }));
    return { columns: columns ?? [], delimiter: this.#delimiter };
  }

  #read(isLast: boolean): void {
    const named = this.#line === 1 ? SEPARATOR_LINE.exec(this.#text) : null;
    if (named !== null) this.#text = this.#text.slice(named[0].length - 1);
    this.#delimiter ??= named?.[1] ?? sniffDelimiter(this.#text);
    const { rows, rest, line } = splitRows(this.#text, this.#line, this.#delimiter, isLast);
    if (rest.length > this.#limits.importLineBytes) throw limitExceeded("importLineBytes", this.#limits, { line });
    [this.#text, this.#line] = [rest, line];
    if (rows.length === 0) return;
    if (isLast) checkIsNoTotal(rows);
    this.#table ??= this.#readTable(rows, this.#delimiter);
    const headerLine = this.#table.header?.line ?? 0;
    for (const row of rows)
      if (row.line > headerLine && !repeats(this.#table.header, row)) this.#readRow(row, this.#table);
  }

  #readTable(rows: readonly Row[], delimiter: string): Table {
    const hasHeader = choiceOf(this.#options, "header", ["true", "false"]);
    const at = hasHeader === "false" ? -1 : findHeader(rows, this.#options);
    const header = at < 0 ? null : rows[at];
    if (at > 0) this.warnings.push(`The text above line ${rows[at].line} was taken for a title, and skipped.`);
    const names = header?.cells.map((cell) => cell ?? "") ?? rows[0].cells.map(() => "");
    if (names.length > this.#limits.propertyNames) throw limitExceeded("propertyNames", this.#limits);
    const layout = layoutOf(names, this.#options, this.warnings);
    const body = rows.slice(at + 1).filter((row) => !repeats(header, row));
    const columns = typeColumns(layout.properties, body, delimiter, this.#options);
    if (header !== null && hasHeader === undefined) checkIsHeader(header);
    this.warnings.push(...columns.flatMap((column) => doubtAbout(column, body)), ...doubtsAboutIds(layout, body));
    return { layout, header, columns };
  }

  #readRow({ cells, line }: Row, { layout, columns, header }: Table): void {
    const { width, id, source, target, labelColumns } = layout;
    const isShort = cells.length < width && (header === null || header.cells.slice(cells.length).some(Boolean));
    if (isShort || (cells.length > width && cells.slice(width).some(Boolean))) {
      const hint = "Put quotes around a field that holds the delimiter, and remove any note or total below the table.";
      throw badRequest(`Line ${line} has ${cells.length} fields, but the header has ${width}`, { line }, hint);
    }
    const idIn = ({ position, prefix }: IdColumn): string => {
      if (!cells[position]) throw badRequest(`Line ${line} has no id in column ${position + 1}`, { line });
      return prefix + cells[position];
    };
    const labels = [this.#options.get("label"), ...labelColumns.flatMap((at) => cells[at]?.split(";"))].filter(
      Boolean,
    ) as string[];
    const properties: Property[] = [];
    for (const column of columns) {
      const value = valueIn(column, cells[column.position] ?? null, line);
      // A delimiter at the end of each line makes a column with neither a name nor values.
      if (value !== null || header?.cells[column.position]) properties.push([column.name, value]);
    }
    const common = { id: id === undefined ? null : idIn(id), labels, properties };
    const isEdge = source !== undefined && target !== undefined;
    this.#sink(
      isEdge ? { kind: "edge", source: idIn(source), target: idIn(target), ...common } : { kind: "node", ...common },
      line,
    );
  }
}

/** Files that were joined end to end have their header again. */
function repeats(header: Row | null, { cells }: Row): boolean {
  return header !== null && cells.length > 1 && header.cells.every((cell, at) => cell === cells[at]);
}

/** Columns can be named by year, but a first column never is. */
function checkIsHeader({ cells, line }: Row): void {
  if (!/^-?\d[\d.,-]*$/.test(cells[0] ?? "")) return;
  throw badRequest(
    `Line ${line} looks like data rather than a header`,
    { line },
    "Add the option header=false, or header=true if it is one.",
  );
}

/** A spreadsheet's last row may sum the others. It shows by a word above which the column has only numbers. */
function checkIsNoTotal(rows: readonly Row[]): void {
  const { cells, line } = rows[rows.length - 1];
  const isBelowNumbers = /^\d+$/.test(rows.at(-2)?.cells[0] ?? "");
  if (!/^(?:grand )?(?:total|sum)s?:?$/i.test(cells[0] ?? "") || !(isBelowNumbers || cells.includes(null))) return;
  throw badRequest(
    `Line ${line} looks like a total rather than an element`,
    { line },
    "Remove it, or move it up if it is one.",
  );
}

function doubtsAboutIds({ id, source, target }: Layout, rows: readonly Row[]): string[] {
  return [id, source, target].flatMap((column) => {
    const hasPoints =
      column !== undefined &&
      rows.length > 0 &&
      rows.every(({ cells }) => /^\d+\.0$/.test(cells[column.position] ?? ""));
    return hasPoints
      ? [`The ids in column ${column.position + 1} end in .0, so they differ from whole numbers in other files.`]
      : [];
  });
}

function valueIn({ name, type, read, declared }: TypedColumn, cell: string | null, line: number): Value {
  if (cell === null) return null;
  const value = read(cell);
  if (value !== undefined) return value;
  if (MISSING.test(cell.trim())) return null;
  const reason = declared === undefined ? ", as the column's first rows are" : "";
  const hint = `Choose the column's type with the option types, as in types=${name}:STRING.`;
  throw badRequest(`Line ${line}: ${excerpt(cell)} in the column ${name} is not ${type}${reason}`, { line }, hint);
}
