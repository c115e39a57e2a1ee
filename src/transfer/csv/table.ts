import { type Limits, limitExceeded } from "../../common/limits.ts";
import type { Head } from "../lines.ts";
import type { Options } from "../options.ts";
import { lineBreaksIn } from "../text-decoding.ts";
import { commonestWidth, rowsIn, sniffDialect } from "./dialect.ts";
import { findHeader, type Header, type HeaderContext } from "./header.ts";
import { endsNamedIn, namedColumns } from "./layout.ts";
import { type Dialect, type Row, WHITESPACE } from "./rows.ts";

/** How a file is laid out as rows and columns, whatever they mean. */
export interface Table extends Omit<Header, "bodyAt"> {
  readonly dialect: Dialect;
  /** Where the data starts. */
  readonly firstLine: number;
}

export interface CsvContext extends HeaderContext {
  readonly limits: Limits;
}

/** This much text is held back to infer from. Its rows take some twenty times the room. */
export const SAMPLE_LENGTH = 512 * 1024;

/** The space matters, since `#1` and `#ff0000` are common values. */
export const COMMENT = /^(?:[#%]+|\/\/)(?: |$)/;
const ANY_COMMENT = /^(?:[#%]+|\/\/)[ \t]*/;
/** Excel's way to name the delimiter. */
const SEPARATOR_LINE = /^"?sep=(.)"?\n/i;

export async function tableOf(file: Head, context: CsvContext): Promise<Table> {
  const { limits, warnings } = context;
  const named = SEPARATOR_LINE.exec(file.text)?.[1];
  const options = named === undefined ? context.options : new Map([["delimiter", named], ...context.options]);
  const top = named === undefined ? file : below(file, 1);
  const marked = leadingComments(top);
  const dialect = sniffDialect(below(top, marked.length), options, warnings);
  const [width] = commonestWidth(rowsIn(below(top, marked.length), dialect, 100));
  const fieldsOf = (text: string, at: number): Row | undefined =>
    rowsIn({ text: `${text}\n`, line: top.line + at, isWhole: true }, { ...dialect, hasQuotes: false }).at(0);
  // A line such as `#,Name` or `#tag,4` is part of the table if it is as wide.
  const isRow = (text: string, at: number): boolean =>
    !COMMENT.test(text) && fieldsOf(text, at)?.cells.length === width;
  const firstRow = marked.findIndex(
    (text, at) => isRow(text, at) && marked.slice(at).every((next) => !COMMENT.test(next)),
  );
  const comments = firstRow < 0 ? marked : marked.slice(0, firstRow);
  // In the Matrix Market format, the line after the comments holds the sizes.
  const sizeLines = Number(top.text.startsWith("%%MatrixMarket"));
  const rest = below(top, comments.length + sizeLines);
  const rows = rowsIn(rest, dialect);
  const lastAt = comments.findLastIndex(Boolean);
  // A lone line such as `# of rooms,town` is a header as it stands.
  const spellings = lastAt < 0 ? [] : [comments[lastAt].replace(ANY_COMMENT, "")];
  if (lastAt === 0 && dialect.delimiter !== WHITESPACE) spellings.unshift(comments[0]);
  const commented = spellings
    .map((text) => fieldsOf(text, lastAt))
    .find((row) => couldName(row, width, dialect, options));
  const { bodyAt, ...header } = await findHeader(rows, commented ?? null, context);
  if (header.names.length > limits.propertyNames) throw limitExceeded("propertyNames", limits);
  const above = rows[bodyAt - 1];
  const firstLine = above === undefined ? rest.line : above.line + lineBreaksIn(above.text) + 1;
  return { ...header, dialect, firstLine };
}

/** The lines that may be comments, and the blank ones among them. None if the file has nothing else. */
function leadingComments({ text }: Head): string[] {
  const lines: string[] = [];
  for (let start = 0; start < text.length; ) {
    const line = text.slice(start, text.indexOf("\n", start));
    if (line !== "" && !ANY_COMMENT.test(line)) return lines;
    lines.push(line);
    start += line.length + 1;
  }
  return [];
}

function below(head: Head, lines: number): Head {
  let start = 0;
  for (let count = 0; count < lines && start < head.text.length; count++) start = head.text.indexOf("\n", start) + 1;
  return { ...head, text: head.text.slice(start), line: head.line + lines };
}

/** Any sentence has spaces, so between spaces the names must be ones that are looked for. */
function couldName(row: Row | undefined, width: number, { delimiter }: Dialect, options: Options): boolean {
  const names = row?.cells.map((cell) => cell ?? "") ?? [];
  if (names.length !== width || names.some((name) => /^[\d.]+$/.test(name))) return false;
  if (delimiter !== WHITESPACE && width > 1) return true;
  return endsNamedIn(names) !== null || namedColumns(options).some((name) => names.includes(name));
}
