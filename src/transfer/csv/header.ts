import { badRequest } from "../../common/errors.ts";
import { choiceOf, listOf, type Options } from "../options.ts";
import { BOOLEAN, MISSING } from "./column-types.ts";
import { commonestWidth } from "./dialect.ts";
import { headingOf } from "./headings.ts";
import { endsNamedIn, folded, type LayoutContext, namedColumns } from "./layout.ts";
import { readMoment } from "./moments.ts";
import type { PlacedCells, Row } from "./rows.ts";

export interface HeaderContext extends LayoutContext {
  /** Whether the graph has a node with this id. */
  hasNode(id: string): boolean | Promise<boolean>;
}

export interface Header {
  /** One for each column. They are empty if the file has no header. */
  readonly names: readonly string[];
  readonly hasHeader: boolean;
  /** The header as it is written, which is no data wherever it comes again. */
  readonly written: readonly (string | null)[] | null;
  /** The position of the first row of data among the rows. */
  readonly bodyAt: number;
}

/** What a first row is. A `doubtful` one is taken for a header with a warning, and a `conflicting` one is refused. */
type Verdict = "header" | "data" | "doubtful" | "conflicting";
/** What one of its fields suggests. */
type Sign = "header" | "data" | "doubtful" | "unknown";

const MOST_TITLE_ROWS = 20;
/** As many rows as `findHeader` needs. */
export const COMPARED_ROWS = 200;
const NUMBER = /^[-+]?\.?\d[\d.,-]*(?:e[-+]?\d+)?$/i;
const YEAR = /^(?:19|20)\d\d$/;
const USUAL_ENDING = /[_ ](?:id|name|code|key)$|[a-z](?:Id|ID|Name)$/;
const USUAL_NAME =
  /^(?:id|key|name|label|type|title|source|target|from|to|src|dst|weight|value|date|code|email|node\d?)$/;

/**
 * Finds the header among a file's first rows, below any title, or finds that there is none. `commented` is the last
 * comment above them, which is where some programs write the names.
 */
export async function findHeader(
  rows: readonly Row[],
  commented: PlacedCells | null,
  context: HeaderContext,
): Promise<Header> {
  const { options, warnings } = context;
  const given = choiceOf(options, "header", ["true", "false"]);
  const columns = listOf(options, "columns");
  if (columns?.length === 0) throw badRequest("The option columns needs at least one name");
  const headed = ({ cells }: PlacedCells, bodyAt: number): Header => ({
    names: columns ?? cells.map((cell) => cell ?? ""),
    hasHeader: true,
    written: cells,
    bodyAt,
  });
  const headless = (bodyAt: number): Header => ({
    names: columns ?? rows[bodyAt].cells.map(() => ""),
    hasHeader: false,
    written: columns ?? null,
    bodyAt,
  });
  if (rows.length === 0 && columns !== undefined) return headless(0);
  if (rows.length === 0 && commented !== null) return headed(commented, 0);
  if (rows.length === 0) throw badRequest("The body has no header");
  if (given === "false") return headless(0);
  if (given === undefined && columns !== undefined) {
    checkHasNoHeader(rows, columns);
    return headless(0);
  }

  const named = rows.slice(0, MOST_TITLE_ROWS).findIndex((row) => hasNamedColumns(row, options));
  if (named < 0 && commented !== null && hasNamedColumns(commented, options)) return headed(commented, 0);
  const at = named >= 0 ? named : firstBelowTitle(rows);
  const { line } = rows[at];
  if (at > 0) warnings.add(`The text above line ${line} was taken for a title, and skipped.`);
  const body = rows.slice(at + 1).filter(({ text }) => text !== rows[at].text);
  const verdict = named >= 0 ? "header" : await judge(rows[at], body, context);
  if (commented !== null && at === 0 && verdict !== "header") {
    if (verdict !== "data" || commented.cells.length === 1)
      warnings.add(`Line ${commented.line} was taken for the header, not for a comment.`);
    return headed(commented, 0);
  }
  if (commented?.line === 1 && commented.cells.length > 1 && named < 0)
    warnings.add("Line 1 was taken for a comment, and skipped.");
  if (given === "true" || verdict === "header") return headed(rows[at], at + 1);
  if (verdict === "conflicting") {
    const hint = "Add header=false, or header=true if it is one.";
    throw badRequest(`Line ${line} looks like data rather than a header`, { line }, hint);
  }
  if (verdict === "data") {
    warnings.add(`Line ${line} was read as data, since it looks like the rest. Add header=true if it is a header.`);
    return headless(at);
  }
  warnings.add(`Line ${line} was taken for a header. Add header=false if it is data.`);
  return headed(rows[at], at + 1);
}

/** Whether a row is written in the notation of `neo4j-admin import` or Neptune. */
export function hasRoles(cells: readonly (string | null)[]): boolean {
  return cells.some((cell) => headingOf(cell ?? "").role !== undefined);
}

function hasNamedColumns({ cells }: PlacedCells, options: Options): boolean {
  const wanted = namedColumns(options).map(folded);
  if (wanted.length === 0) return false;
  const names = cells.flatMap((cell) => [cell ?? "", headingOf(cell ?? "").name]).map(folded);
  return wanted.every((name) => names.includes(name));
}

function firstBelowTitle(rows: readonly Row[]): number {
  const [width] = commonestWidth(rows);
  const isTitle = ({ cells }: Row): boolean =>
    width > 1 && (cells.length < width - 1 || cells.slice(1).every((cell) => !cell));
  const at = rows.slice(0, MOST_TITLE_ROWS).findIndex((row) => !isTitle(row));
  return Math.max(0, at);
}

function checkHasNoHeader([first, ...body]: readonly Row[], columns: readonly string[]): void {
  if (first.cells.every((cell, at) => cell === columns[at])) return;
  const signs = first.cells.map((cell, at) => compareWithColumn(cell, at, body));
  const hasSameNames = first.cells.every((cell, at) => folded(cell ?? "") === folded(columns[at] ?? ""));
  if (!hasSameNames && !hasRoles(first.cells) && (!signs.includes("header") || signs.includes("data"))) return;
  const hint = "Add header=true to replace it with the given columns, or header=false if it is data.";
  throw badRequest(`Line ${first.line} looks like a header`, { line: first.line }, hint);
}

async function judge(first: Row, body: readonly Row[], context: HeaderContext): Promise<Verdict> {
  const names = first.cells.map((cell) => cell ?? "");
  const isTyped = names.some((name) => headingOf(name).declared !== undefined);
  if (isTyped || hasRoles(names) || endsNamedIn(names) !== null) return "header";
  const signs = names.map((name, at) => compareWithColumn(name, at, body));
  const hasUsualName = names.some((name) => USUAL_NAME.test(folded(name)) || USUAL_ENDING.test(name));
  // Columns can be named by year, but a first column never is.
  const startsAsData = NUMBER.test(names[0]);
  const endsFound = startsAsData ? 0 : await countNodesAmongEnds(names, body, context);
  const isSurelyData = startsAsData || endsFound === 2;
  if (isSurelyData) return signs.includes("header") ? "conflicting" : "data";
  if (signs.includes("header") || hasUsualName) return signs.includes("data") ? "doubtful" : "header";
  if (endsFound > 0) return "data";
  if (isNumberedInOrder(names)) return "doubtful";
  if (signs.includes("data")) return "data";
  return !signs.includes("doubtful") && differsInCase(names, body) ? "header" : "doubtful";
}

/** What one field of the first row suggests, beside the values below it. */
function compareWithColumn(cell: string | null, position: number, body: readonly Row[]): Sign {
  if (cell === null || MISSING.test(cell)) return "unknown";
  const below = body.map(({ cells }) => cells[position] ?? "").filter((text) => !MISSING.test(text));
  const most = (test: (text: string) => boolean): boolean => below.filter(test).length * 2 > below.length;
  const family = familyOf(cell);
  if (below.length > 0 && below.every((text) => ![family, "text"].includes(familyOf(text)))) return "header";
  if (YEAR.test(cell) && !most((text) => YEAR.test(text))) return position === 0 ? "doubtful" : "unknown";
  if (family !== "text") return below.length === 0 || most((text) => familyOf(text) === family) ? "data" : "doubtful";
  if (most((text) => familyOf(text) !== "text")) return "header";
  const isCode = /[\d@]/.test(cell) && most((text) => outline(text) === outline(cell));
  return isCode || below.includes(cell) ? "doubtful" : "unknown";
}

function familyOf(text: string): string {
  if (readMoment(text) !== null) return "moment";
  return NUMBER.test(text) ? "number" : BOOLEAN.test(text) ? "boolean" : "text";
}

/** As `town` does from `Hull` and `Ely`, and `TOWN` too. */
function differsInCase(names: readonly string[], body: readonly Row[]): boolean {
  const caseOf = (text: string): string => `${/\p{Lu}/u.test(text)} ${/\p{Ll}/u.test(text)}`;
  return names.every((name, at) => body.every(({ cells }) => caseOf(cells[at] ?? "") !== caseOf(name)));
}

/** `P017` and `Q9` both have the outline `a9`. */
function outline(text: string): string {
  return text.replace(/\p{L}+/gu, "a").replace(/\d+/g, "9");
}

/** As in `item,1,2,3` or `country,2019,2020`. */
function isNumberedInOrder(names: readonly string[]): boolean {
  const numbers = names.filter((name) => NUMBER.test(name));
  const fewest = numbers.every((name) => YEAR.test(name)) ? 2 : 3;
  return numbers.length >= fewest && numbers.every((name, at) => Number(name) === Number(numbers[0]) + at);
}

/** The columns of an edge's ends, where the options give them by position, or leave it open that the rows are edges. */
function endPositions(options: Options): number[] {
  const implied =
    !options.has("source") && (options.has("missingNodes") || !(options.has("label") || options.has("id")));
  const given = implied ? ["1", "2"] : [options.get("source") ?? "", options.get("target") ?? ""];
  return given.every((column) => /^\d+$/.test(column)) ? given.map((column) => Number(column) - 1) : [];
}

/** How many of the first row's ends are ends again further down, or are stored nodes. */
async function countNodesAmongEnds(
  names: readonly string[],
  body: readonly Row[],
  { options, hasNode }: HeaderContext,
): Promise<number> {
  const positions = endPositions(options);
  const prefixes = [options.get("sourcePrefix") ?? "", options.get("targetPrefix") ?? ""];
  let count = 0;
  for (const [end, position] of positions.entries()) {
    const id = names[position];
    const comesAgain = body.some(({ cells }) => positions.some((at) => cells[at] === id));
    if (id && (comesAgain || (await hasNode(prefixes[end] + id)))) count++;
  }
  return count;
}
