import { GqlError } from "../../common/errors.ts";
import { type Limits, limitExceeded } from "../../common/limits.ts";
import { lineBreaksIn } from "../text-decoding.ts";

/** The delimiter that stands for any run of spaces and tabs. */
export const WHITESPACE = "whitespace";
/** The only delimiter of two characters that is in wide use. */
export const DOUBLE_COLON = "::";

export interface Dialect {
  /** One character, `DOUBLE_COLON` or `WHITESPACE`. */
  readonly delimiter: string;
  readonly hasQuotes: boolean;
  /** Makes the quote, delimiter or line break after it ordinary text. A doubled quote is always one quote. */
  readonly escape: string | null;
  /** The unquoted text that is NULL, besides none at all. */
  readonly nullText: string;
}

/** Null is a field with nothing in it, which `""` is not. Spaces around a field that has no quotes are dropped. */
export type Cell = string | null;

export interface Row {
  readonly cells: readonly Cell[];
  /** True at the position of each field that had quotes. */
  readonly quoted: readonly boolean[];
  readonly line: number;
  /** As it was written, without its line end. */
  readonly text: string;
}

/** What it takes to make an element of a row. */
export type PlacedCells = Pick<Row, "cells" | "line">;

/** A refusal that another way to read quotes might mend. */
export class QuoteFault extends GqlError {
  constructor(line: number, complaint: string, hint = QUOTE_HINT) {
    super("bad_request", `Line ${line} has ${complaint}`, { place: { line }, hint });
  }
}

const QUOTE_HINT =
  "Inside quotes, write a quote twice. Add escape=\\ if a backslash escapes it, or quote=none if quotes are ordinary text.";
/** More than any table may have. Further fields share the last place, so such a row is refused in bounded memory. */
const MOST_FIELDS = 70_000;
const BATCH_ROWS = 2048;
const NEWLINE = 0x0a;
const TAB = 0x09;
const SPACE = 0x20;
const QUOTE = 0x22;
const OPEN_BRACE = 0x7b;
const NO_CHARACTER = -1;
const NONE_QUOTED: readonly boolean[] = [];

/**
 * Reads rows from whole lines, each ended by a line feed. It is our own because inference needs to know which fields
 * had quotes, which the libraries that run in a Worker do not tell.
 */
export class RowScanner {
  /** Where the next row starts, and on which line. */
  at = 0;
  line: number;
  readonly #text: string;
  readonly #dialect: Dialect;
  readonly #isLast: boolean;
  readonly #isSpaced: boolean;
  readonly #isDoubled: boolean;
  readonly #delimiter: number;
  readonly #escape: number;

  /** Unless the text `isLast`, a row whose quote is still open is left for the caller to scan again with more. */
  constructor(text: string, line: number, dialect: Dialect, isLast: boolean) {
    this.line = line;
    this.#text = text;
    this.#dialect = dialect;
    this.#isLast = isLast;
    this.#isSpaced = dialect.delimiter === WHITESPACE;
    this.#isDoubled = dialect.delimiter === DOUBLE_COLON;
    this.#delimiter = this.#isSpaced ? SPACE : dialect.delimiter.charCodeAt(0);
    this.#escape = dialect.escape?.charCodeAt(0) ?? NO_CHARACTER;
  }

  /** The next rows, without the empty ones. */
  rows(most = Number.POSITIVE_INFINITY): Row[] {
    const rows: Row[] = [];
    while (this.at < this.#text.length && rows.length < most && this.#addRow(rows));
    return rows;
  }

  #addRow(rows: Row[]): boolean {
    const text = this.#text;
    const start = this.at;
    const cells: Cell[] = [];
    let quoted: boolean[] | null = null;
    let isEmpty = true;
    let at = start;
    do {
      const from = this.#afterBlanks(at);
      const hasQuote = this.#dialect.hasQuotes && text.charCodeAt(from) === QUOTE;
      const close = hasQuote ? this.#closingQuote(from) : NO_CHARACTER;
      if (hasQuote && close === NO_CHARACTER && !this.#isLast) return false;
      if (close !== NO_CHARACTER && this.#endsField(close + 1)) {
        quoted ??= [];
        quoted[Math.min(cells.length, MOST_FIELDS)] = true;
        cells.push(this.#unescaped(text.slice(from + 1, close), true));
        isEmpty &&= close === from + 1;
        at = this.#afterBlanks(close + 1);
      } else if (hasQuote && (from === at || this.#mayBeEscaped(from, close))) {
        throw new QuoteFault(this.line, close < 0 ? "a quote that is never closed" : "text after a closing quote");
      } else {
        at = this.#endOfBare(from);
        if (at >= text.length) return false;
        const field = text.slice(from, at).trim();
        cells.push(field === "" || field === this.#dialect.nullText ? null : this.#unescaped(field, false));
        isEmpty &&= field === "";
        if (this.#isSpaced) at = this.#afterBlanks(at);
      }
      if (cells.length > MOST_FIELDS) cells[MOST_FIELDS - 1] = cells.pop() ?? cells[MOST_FIELDS - 1];
      if (text.charCodeAt(at) === NEWLINE) break;
      if (!this.#isSpaced) at += this.#dialect.delimiter.length;
    } while (at < text.length);
    const written = text.slice(start, at);
    if (!isEmpty) rows.push({ cells, quoted: quoted ?? NONE_QUOTED, line: this.line, text: written });
    this.line += quoted === null && this.#escape === NO_CHARACTER ? 1 : 1 + lineBreaksIn(written);
    this.at = at + 1;
    return true;
  }

  #afterBlanks(start: number): number {
    for (let at = start; ; at++) {
      const code = this.#text.charCodeAt(at);
      if ((code !== SPACE && code !== TAB) || (code === this.#delimiter && !this.#isSpaced)) return at;
    }
  }

  #endsField(at: number): boolean {
    const next = this.#afterBlanks(at);
    const code = this.#text.charCodeAt(next);
    return code === NEWLINE || (this.#isSpaced ? next > at : this.#text.startsWith(this.#dialect.delimiter, next));
  }

  /** After a space, a quote that does not close is ordinary text, unless a backslash seems to be why. */
  #mayBeEscaped(open: number, close: number): boolean {
    return this.#text[close - 1] === "\\" || this.#text.slice(open, this.#endOfBare(open)).includes('\\"');
  }

  #closingQuote(open: number): number {
    const text = this.#text;
    for (let at = open + 1; at < text.length; at++) {
      if (this.#escape === NO_CHARACTER) at = text.indexOf('"', at);
      if (at < 0) break;
      const code = text.charCodeAt(at);
      if (code === QUOTE && text.charCodeAt(at + 1) !== QUOTE) return at;
      if (code === QUOTE || code === this.#escape) at++;
    }
    return NO_CHARACTER;
  }

  #endOfBare(start: number): number {
    const text = this.#text;
    // NetworkX ends a line of an edge list with a dictionary that has spaces in it.
    if (this.#isSpaced && text.charCodeAt(start) === OPEN_BRACE) return text.indexOf("\n", start);
    for (let at = start; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === NEWLINE || (code === TAB && this.#isSpaced)) return at;
      if (code === this.#delimiter && (!this.#isDoubled || text.charCodeAt(at + 1) === code)) return at;
      const isLastLineEnd = this.#isLast && at === text.length - 2;
      if (code === this.#escape && !isLastLineEnd) at++;
    }
    return text.length;
  }

  #unescaped(field: string, isQuoted: boolean): string {
    const { escape: mark, delimiter } = this.#dialect;
    if (mark === null || !field.includes(mark)) return isQuoted ? field.replaceAll('""', '"') : field;
    let plain = "";
    for (let at = 0; at < field.length; at++) {
      const isEscape = field[at] === mark && [mark, delimiter, '"', "\n"].includes(field[at + 1]);
      if (isEscape || (isQuoted && field[at] === '"')) at++;
      plain += field[at];
    }
    return plain;
  }
}

/** The rows of a text that comes in pieces and has only line feeds for line ends, from `firstLine` on. */
export async function* rowsOf(
  texts: AsyncIterable<string>,
  firstLine: number,
  dialect: Dialect,
  limits: Limits,
): AsyncGenerator<Row[]> {
  let pending = "";
  let line = 1;
  // An unfinished row is scanned again only once the text has doubled, which keeps a long one linear.
  let rescanAt = 0;
  for await (const text of texts) {
    let start = 0;
    for (; line < firstLine && text.includes("\n", start); line++) start = text.indexOf("\n", start) + 1;
    if (line < firstLine) continue;
    pending += text.slice(start);
    if (pending.length < rescanAt) continue;
    const scanner = new RowScanner(pending.slice(0, pending.lastIndexOf("\n") + 1), line, dialect, false);
    yield* batchesOf(scanner);
    [pending, line] = [pending.slice(scanner.at), scanner.line];
    if (pending.length > limits.importLineBytes) throw overlongRow(pending, line, limits);
    rescanAt = Math.min(2 * pending.length, limits.importLineBytes);
  }
  yield* batchesOf(new RowScanner(pending.endsWith("\n") ? pending : `${pending}\n`, line, dialect, true));
}

function* batchesOf(scanner: RowScanner): Generator<Row[]> {
  for (let isFull = true; isFull; ) {
    const rows = scanner.rows(BATCH_ROWS);
    isFull = rows.length === BATCH_ROWS;
    yield rows;
  }
}

function overlongRow(text: string, line: number, limits: Limits): GqlError {
  const error = limitExceeded("importLineBytes", limits, { line });
  return text.includes("\n") ? new QuoteFault(line, `a quote that does not close in time. ${error.message}`) : error;
}
