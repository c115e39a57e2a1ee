import { badRequest } from "../../common/errors.ts";
import type { Head } from "../lines.ts";
import { choiceOf, listOf, type Options } from "../options.ts";
import { endsNamedIn, namedColumns } from "./layout.ts";
import { type Dialect, DOUBLE_COLON, QuoteFault, type Row, RowScanner, WHITESPACE } from "./rows.ts";

const DELIMITERS = [",", ";", "\t", "|"];
const DELIMITER_NAMES: ReadonlyMap<string, string> = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
  ["space", " "],
  [DOUBLE_COLON, DOUBLE_COLON],
  [WHITESPACE, WHITESPACE],
]);
export const SNIFFED_ROWS = 100;
const LEAST_SHARE = 0.3;
/** Fields of these two kinds of file have commas in them, which would pass for the delimiter. */
const MOVIELENS_ROWS = /^(?:\d+::(?=[^:\n].*::).*\n){2}/;
export const NETWORKX_EDGE = /^[^\s,;|]+ [^\s,;|]+ \{.*\}\n/;

/** What the options say of the dialect, and the rest as the first rows show it. `above` may be their header. */
export function sniffDialect(head: Head, above: string, options: Options, warnings: Set<string>): Dialect {
  const given = options.get("delimiter");
  const named = DELIMITER_NAMES.get(given?.toLowerCase() ?? "");
  if (given !== undefined && named === undefined && !/^[^"\r\n\ufeff]$/.test(given))
    throw badRequest("The option delimiter must be one character, ::, tab or whitespace");
  const plain = {
    delimiter: named ?? given ?? ",",
    hasQuotes: choiceOf(options, "quote", ["double", "none"]) !== "none",
    escape: escapeOf(options),
    nullText: options.get("null") ?? "\\N",
  };
  const dialect =
    given === undefined ? { ...plain, delimiter: sniffDelimiter(head, above, plain, options, warnings) } : plain;
  if (dialect.escape === dialect.delimiter) throw badRequest("The option escape must differ from the delimiter");
  if (readsEvenly(head, dialect)) return dialect;
  const other = otherQuotings(dialect, options).find((candidate) => readsEvenly(head, candidate.dialect));
  if (other !== undefined) warnings.add(other.warning);
  return other?.dialect ?? dialect;
}

/** The ways to read quotes that are worth a try when the usual way fails, unless an option has chosen one. */
export function otherQuotings(dialect: Dialect, options: Options): { dialect: Dialect; warning: string }[] {
  if (options.has("quote") || options.has("escape")) return [];
  const escaped = {
    dialect: { ...dialect, escape: "\\" },
    warning: "A backslash was taken to escape a quote. Add escape=\\ to confirm it.",
  };
  const unquoted = {
    dialect: { ...dialect, hasQuotes: false },
    warning: "The quotes do not pair up, and were kept as text. Add quote=none to confirm it, or quote=double if not.",
  };
  return dialect.delimiter === "\t" ? [escaped, unquoted] : [escaped];
}

/** Whether a quoted field spans lines that would each be a whole row without it. */
export function swallowsRows({ text, cells, quoted }: Row, { delimiter }: Dialect): boolean {
  if (quoted.length === 0 || cells.length < 2 || !text.includes("\n")) return false;
  return text.split("\n").every((line) => line.split(delimiter).length === cells.length);
}

/** The commonest number of fields, and how many rows have it. The larger wins a tie. */
export function commonestWidth(rows: readonly Row[]): [width: number, count: number] {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [1, 0];
}

export function rowsIn({ text, line, isWhole }: Head, dialect: Dialect, most?: number): Row[] {
  return new RowScanner(text, line, dialect, isWhole).rows(most);
}

function escapeOf(options: Options): string | null {
  const given = options.get("escape") ?? "";
  if (given === "" || given === '"') return null;
  if (/^[^\s\ufeff]$/.test(given)) return given;
  throw badRequest("The option escape must be one character");
}

function rowsIfQuotesPair(head: Head, dialect: Dialect, most?: number): Row[] | null {
  try {
    return rowsIn(head, dialect, most);
  } catch (error) {
    if (error instanceof QuoteFault) return null;
    throw error;
  }
}

/** With no quoting every line is a row, so the sign that it is right is that they are all as wide. */
function readsEvenly(head: Head, dialect: Dialect): boolean {
  if (dialect.hasQuotes && !head.text.includes('"')) return true;
  const rows = rowsIfQuotesPair(head, dialect);
  if (rows === null) return false;
  if (dialect.hasQuotes) return dialect.delimiter !== "\t" || !rows.some((row) => swallowsRows(row, dialect));
  const [width] = commonestWidth(rows);
  const table = rows.slice(rows.findIndex(({ cells }) => cells.length === width));
  return table.every(({ cells }) => cells.length === width);
}

interface Trial {
  readonly delimiter: string;
  readonly rows: readonly Row[];
  /** The commonest number of fields above one, and the share of the rows that have it. */
  readonly width: number;
  readonly share: number;
}

/** The delimiter that gives the most rows the same number of fields, then one that is `above`, then the most fields. */
function sniffDelimiter(head: Head, above: string, dialect: Dialect, options: Options, warnings: Set<string>): string {
  if (NETWORKX_EDGE.test(head.text)) return WHITESPACE;
  if (MOVIELENS_ROWS.test(head.text)) return DOUBLE_COLON;
  const isAbove = ({ delimiter }: Trial): number => Number(above.includes(delimiter));
  const [best, second]: (Trial | undefined)[] = DELIMITERS.map((delimiter) => trial(head, { ...dialect, delimiter }))
    .filter(({ share }) => share >= LEAST_SHARE)
    .sort((a, b) => b.share - a.share || isAbove(b) - isAbove(a) || b.width - a.width);
  if (best !== undefined && best.share === second?.share && isAbove(best) === isAbove(second)) {
    // With no header, `Ely;1,5` splits as evenly at its decimal comma.
    const isDecimal = best.delimiter === "," && best.rows.every(({ text }) => !/(?<!\d),|,(?!\d)/.test(text));
    const [chosen, other] =
      isDecimal && !best.rows.some(({ text }) => /,\d+,/.test(text)) ? [second, best] : [best, second];
    const [name, otherName] = [chosen, other].map(({ delimiter }) => delimiter.replace("\t", "tab"));
    if (isDecimal || best.width === second.width)
      warnings.add(
        `The delimiter is in doubt, and delimiter=${name} was taken. Add delimiter=${otherName} if that is wrong.`,
      );
    return chosen.delimiter;
  }
  if (best !== undefined && best.delimiter !== "\t") return best.delimiter;
  const spaced = trial(head, { ...dialect, delimiter: WHITESPACE });
  const isSpaced = spaced.share > (best?.share ?? LEAST_SHARE) && needsSeveralColumns(spaced.rows, options);
  return isSpaced ? WHITESPACE : (best?.delimiter ?? ",");
}

function trial(head: Head, dialect: Dialect): Trial {
  const paired =
    rowsIfQuotesPair(head, dialect, SNIFFED_ROWS) ?? rowsIfQuotesPair(head, { ...dialect, escape: "\\" }, SNIFFED_ROWS);
  const rows = paired ?? rowsIn(head, { ...dialect, hasQuotes: false }, SNIFFED_ROWS);
  const [width, count] = commonestWidth(rows.filter(({ cells }) => cells.length > 1));
  // One that suits the quotes wins a tie with one that does not.
  return { delimiter: dialect.delimiter, rows, width, share: (count - (paired === null ? 0.5 : 0)) / rows.length };
}

/** One column of full names has spaces too, so they separate fields only where something calls for more than one. */
function needsSeveralColumns(rows: readonly Row[], options: Options): boolean {
  if (options.has("source") || options.has("missingNodes") || (listOf(options, "columns")?.length ?? 0) > 1)
    return true;
  const first = rows[0].cells.map((cell) => cell ?? "");
  const isAllNumbers = !options.has("label") && rows.every(({ text }) => /^[-\d.\se]+$/.test(text));
  return isAllNumbers || endsNamedIn(first) !== null || namedColumns(options).some((name) => first.includes(name));
}
