import { type Limits, limitExceeded } from "../../common/limits.ts";
import type { Head } from "../lines.ts";
import { lineBreaksIn } from "../text-decoding.ts";
import { commentsAmong, leadingMarkedLines, namesInComment } from "./comments.ts";
import { commonestWidth, rowsIn, SNIFFED_ROWS, sniffDialect } from "./dialect.ts";
import { COMPARED_ROWS, findHeader, type Header, type HeaderContext } from "./header.ts";
import type { Dialect } from "./rows.ts";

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

/** Excel's way to name the delimiter. */
const SEPARATOR_LINE = /^"?sep=(.)"?\n/i;

export async function tableOf(file: Head, context: CsvContext): Promise<Table> {
  const { limits, warnings } = context;
  const named = SEPARATOR_LINE.exec(file.text)?.[1];
  const options = named === undefined ? context.options : new Map([["delimiter", named], ...context.options]);
  const top = named === undefined ? file : below(file, 1);
  const marked = leadingMarkedLines(top);
  const unmarked = below(top, marked.length);
  const dialect = sniffDialect(unmarked, marked.length === 1 ? marked[0] : "", options, warnings);
  const [width] = commonestWidth(rowsIn(unmarked, dialect, SNIFFED_ROWS));
  const comments = commentsAmong(marked, width, dialect);
  // In the Matrix Market format, the line after the comments holds the sizes.
  const rest = below(top, comments.length + Number(top.text.startsWith("%%MatrixMarket")));
  const rows = rowsIn(rest, dialect, COMPARED_ROWS);
  const commented = namesInComment(comments, top.line, width, dialect, options);
  if (rows.some(({ cells }) => cells.length > limits.propertyNames)) throw limitExceeded("propertyNames", limits);
  const { bodyAt, ...header } = await findHeader(rows, commented, context);
  const above = rows[bodyAt - 1];
  const firstLine = above === undefined ? rest.line : above.line + lineBreaksIn(above.text) + 1;
  return { ...header, dialect, firstLine };
}

function below(head: Head, lines: number): Head {
  let start = 0;
  for (let count = 0; count < lines && start < head.text.length; count++) start = head.text.indexOf("\n", start) + 1;
  return { ...head, text: head.text.slice(start), line: head.line + lines };
}
