// Finds the statements and commands in what is typed. It knows only quotes and comments: the service parses the rest.
import type { ClientOptions } from "../../client/index.ts";

export type Dialect = ClientOptions["dialect"];

export type Entry =
  | { readonly kind: "statement"; readonly text: string }
  | { readonly kind: "command"; readonly text: string; readonly name: string; readonly operand?: string };

/** A quoted text or a block comment may run to the end of what is typed so far. */
const QUOTED = /("""|'''|["'`])(?:\\[\s\S]|(?!\1)[^\\])*\1?/.source;
const CYPHER_COMMENT = /\/\*[\s\S]*?(?:\*\/|$)|\/\/.*/.source;
/** Two dashes beside a bracket or an arrow's head are an edge. In Cypher they always are. */
const SQL_COMMENT = /(?:#|(?<![<)\]])--(?![>([])).*/.source;
const CYPHER_PIECES = new RegExp(`${QUOTED}|${CYPHER_COMMENT}|;`, "g");
const PIECES = new RegExp(`${QUOTED}|${CYPHER_COMMENT}|${SQL_COMMENT}|;`, "g");
const LINE_COMMENT = /^(?:#|\/\/|--)/;
const COMMAND = /^\s*(\\([^\s;]*)(?:\s+(`[^`]*`|[^\s;]+))?)\s*(?:;(.*))?/s;

/** Takes lines, and gives each statement once a semicolon ends it. A command ends with its line, or at a semicolon. */
export class EntryReader {
  /** The lines of a statement that has not ended. Comments alone are no statement, and are dropped. */
  pending = "";

  *read(line: string, dialect: Dialect): Generator<Entry> {
    let text = `${this.pending}${line}\n`;
    if (this.pending !== "" && !/;|\*\//.test(line)) {
      this.pending = text;
      return;
    }
    this.pending = "";
    for (;;) {
      const command = COMMAND.exec(text);
      if (command !== null) {
        yield { kind: "command", text: command[1], name: command[2], operand: command[3]?.replaceAll("`", "") };
        text = command[4] ?? "";
        continue;
      }
      const end = semicolonIn(text, dialect);
      if (end < 0) break;
      if (hasCode(text.slice(0, end), dialect)) yield { kind: "statement", text: text.slice(0, end).trim() };
      text = text.slice(end + 1);
    }
    if (hasCode(text, dialect)) this.pending = text;
  }
}

/** The pattern for the quoted texts, comments and semicolons of the first statement in `text`. */
function piecesOf(text: string, dialect: Dialect): RegExp {
  return dialect === "cypher" || /^\s*CYPHER\b/i.test(text) ? CYPHER_PIECES : PIECES;
}

function semicolonIn(text: string, dialect: Dialect): number {
  for (const { 0: piece, index } of text.matchAll(piecesOf(text, dialect))) if (piece === ";") return index;
  return -1;
}

function hasCode(text: string, dialect: Dialect): boolean {
  const isClosedComment = (piece: string): boolean => LINE_COMMENT.test(piece) || /^\/\*[\s\S]*\*\/$/.test(piece);
  return text.replace(piecesOf(text, dialect), (piece) => (isClosedComment(piece) ? "" : piece)).trim() !== "";
}

/** The text with its strings and comments blanked out, or null if it ends inside one. Names in backticks stay. */
export function codeOf(text: string, dialect: Dialect): string | null {
  // A piece that is still open takes in whatever is added to it.
  const code = `${text}\0`.replace(piecesOf(text, dialect), (piece) => (/^[`;]/.test(piece) ? piece : " "));
  return code.endsWith("\0") ? code.slice(0, -1) : null;
}

/**
 * A statement as one line that means the same, for the history. A line comment becomes a block comment, and a line
 * break in a string becomes `\n`. A raw string has no way to write that, so its statement keeps its lines.
 */
export function historyLines(statement: string, dialect: Dialect): string[] {
  let hasRawBreak = false;
  const flattened = statement.replace(piecesOf(statement, dialect), (piece, quote: string | undefined, at: number) => {
    if (LINE_COMMENT.test(piece)) return `/* ${piece.replace(LINE_COMMENT, "").trim().replaceAll("*/", "* /")} */`;
    if (quote === undefined || !piece.includes("\n")) return piece;
    hasRawBreak ||= /(?:\bb?rb?|@)$/i.test(statement.slice(Math.max(0, at - 3), at));
    return piece.replaceAll("\n", "\\n");
  });
  return hasRawBreak ? `${statement};`.split("\n") : [`${flattened.replace(/\s*\n\s*/g, " ")};`];
}
