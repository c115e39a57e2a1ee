import { badRequest } from "../../common/errors.ts";
import { isCommentRow } from "./comments.ts";
import { swallowsRows } from "./dialect.ts";
import type { LayoutContext } from "./layout.ts";
import { QuoteFault, type Row, rowsOf } from "./rows.ts";
import type { CsvContext, Table } from "./table.ts";

/** The rows of data, without comments and repeated headers. A row that does not suit the table is refused. */
export async function* bodyOf(texts: AsyncIterable<string>, table: Table, context: CsvContext): AsyncGenerator<Row[]> {
  // A header may end in delimiters that the rows lack.
  const leastWidth = table.written === null ? table.names.length : table.names.findLastIndex(Boolean) + 1;
  let lastTwo: Row[] = [];
  let hasWarned = false;
  for await (const batch of rowsOf(texts, table.firstLine, table.dialect, context.limits)) {
    const rows = batch.filter(
      (row) => !isCommentRow(row, table.names.length, table.dialect) && !repeatsHeader(row, table),
    );
    for (const row of rows) {
      if (!hasWarned && swallowsRows(row, table.dialect)) hasWarned = reportSwallowed(row, table, context);
      checkWidth(row, leastWidth, table);
    }
    lastTwo = [...lastTwo, ...rows.slice(-2)].slice(-2);
    yield rows;
  }
  if (lastTwo.length > 0) checkIsNoTotal(lastTwo);
}

/** Files that were joined end to end have their header again. */
function repeatsHeader({ cells, line }: Row, { written }: Table): boolean {
  if (written === null || written[0] !== cells[0]) return false;
  return (cells.length > 1 || line === 1) && written.every((cell, at) => cell === cells[at]);
}

function reportSwallowed({ line }: Row, { dialect }: Table, { options, warnings }: LayoutContext): true {
  if (options.has("quote")) return true;
  const complaint = "a quote that takes in lines which look like rows of their own";
  const hint = "Add quote=none if quotes are ordinary text, or quote=double if they are one field.";
  // Most tab-separated files have no quoting.
  if (dialect.delimiter === "\t") throw new QuoteFault(line, complaint, hint);
  warnings.add(`Line ${line} has ${complaint}. ${hint}`);
  return true;
}

function checkWidth({ cells, line, text }: Row, leastWidth: number, { names, dialect }: Table): void {
  if (cells.length >= leastWidth && (cells.length <= names.length || !cells.slice(names.length).some(Boolean))) return;
  const complaint = `${cells.length} ${cells.length === 1 ? "field" : "fields"}, but the table has ${names.length} columns`;
  if (dialect.hasQuotes && (text.includes('\\"') || (dialect.delimiter === "\t" && text.includes('"'))))
    throw new QuoteFault(line, complaint);
  const hint = "Put quotes around a field that holds the delimiter, and remove any note or total below the table.";
  throw badRequest(`Line ${line} has ${complaint}`, { line }, hint);
}

/** A spreadsheet's last row may sum the others. It shows by a word above which the column has only numbers. */
function checkIsNoTotal(rows: readonly Row[]): void {
  const { cells, line } = rows[rows.length - 1];
  const isBelowNumbers = /^\d+$/.test(rows.at(-2)?.cells[0] ?? "");
  if (!/^(?:grand )?(?:total|sum)s?:?$/i.test(cells[0] ?? "") || !(isBelowNumbers || cells.includes(null))) return;
  const hint = "Remove it, or move it up if it is one.";
  throw badRequest(`Line ${line} looks like a total rather than an element`, { line }, hint);
}
