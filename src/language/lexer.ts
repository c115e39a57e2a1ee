import moo from "moo";
import { DIALECT_RULES, type Dialect, type DialectRules } from "../common/dialect.ts";
import type { Place } from "../common/errors.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import { type QuoteStyle, syntaxError, unquote } from "./literals.ts";
import type { Token, TokenKind } from "./token.ts";

/** Any character outside ASCII but a space or a curly quote counts as a letter. */
const LETTER = "A-Za-z_\\u00aa-\\u1fff\\u2070-\\u2fff\\u3001-\\ufefe\\uff00-\\uffff";
const WORD = `[${LETTER}][${LETTER}0-9]*`;
const DIGITS = "\\d+(?:_\\d+)*";
const EXPONENT = "[eE][-+]?\\d+";
const FLOAT = `(?:${DIGITS}\\.(?!\\.)(?:${DIGITS})?|\\.${DIGITS})(?:${EXPONENT})?|${DIGITS}${EXPONENT}`;
/** ISO's `@'…'`, in which a backslash is like any other character. */
const UNESCAPED_STRING = `@'(?:[^']|'')*'|@"(?:[^"]|"")*"`;

const SYMBOLS = "|+| || -> => <= >= <> != << ( ) [ ] { } , ; . : + - * / % ^ & | ~ ! ? = < > $".split(" ");

/** Those that are reserved, or that could be taken for the start of an expression. */
const SQL_KEYWORDS = new Set("ARRAY BETWEEN EXCEPT INTERSECT INTERVAL LIKE NEW SELECT STRUCT UNNEST".split(" "));

/** A name in backticks is written alike in every dialect. */
const NAME_STYLE: QuoteStyle = { quotes: "doubled", patternStrings: true };

function quoted(quote: string, { quotes }: QuoteStyle): string {
  const escaped = "\\\\[^]";
  if (quotes === "doubled") return `${quote}(?:[^${quote}\\\\]|${escaped}|${quote}${quote})*${quote}`;
  const triple = `${quote}{3}(?:[^\\\\]|${escaped})*?${quote}{3}`;
  return `${triple}|${quote}(?:[^${quote}\\\\\\n]|${escaped})*${quote}`;
}

function createLexer(rules: DialectRules): moo.Lexer {
  const text = `(?:${quoted("'", rules)}|${quoted('"', rules)})`;
  const symbols = rules.matchOperator ? ["=~", ...SYMBOLS] : SYMBOLS;
  const lineComment = rules.comments === "sql" ? "--|//|#" : "//";
  const multiline = (pattern: string): moo.Rule => ({ match: new RegExp(pattern), lineBreaks: true });
  return moo.compile({
    // Hints, such as @{force_index=x}, are for other engines.
    ignored: multiline(`\\s+|(?:${lineComment}).*|/\\*[^]*?\\*/|@\\{[^{}]*\\}`),
    openComment: /\/\*/,
    bytes: multiline(`(?:[rR][bB]|[bB][rR]?)${text}`),
    string: multiline(`[rR]?${text}${rules.patternStrings ? `|${UNESCAPED_STRING}` : ""}`),
    parameter: new RegExp(`[$@](?:${WORD}|\\d+|\`[^\`\\n]+\`)`),
    quotedName: multiline(quoted("`", NAME_STYLE)),
    // Before numbers, or `1..3` would end in `.3`.
    range: /\.\./,
    float: new RegExp(rules.numberSuffixes ? `(?:${FLOAT}|${DIGITS})[mMfFdD]\\b|${FLOAT}` : FLOAT),
    integer: new RegExp(`0[xX](?:_?[\\da-fA-F])+|0o(?:_?[0-7])+|0b(?:_?[01])+|${DIGITS}`),
    word: new RegExp(WORD),
    symbol: new RegExp(symbols.map((symbol) => symbol.replace(/./g, "\\$&")).join("|")),
    unknown: moo.error,
  });
}

const lexers: Partial<Record<Dialect, moo.Lexer>> = {};

/** Splits a query into tokens, without its spaces and comments. Words that are in `keywords` become keywords. */
export function tokenize(query: string, dialect: Dialect, keywords: ReadonlySet<string>, limits: Limits): Token[] {
  const rules = DIALECT_RULES[dialect];
  lexers[dialect] ??= createLexer(rules);
  const lexer = lexers[dialect].reset(query);
  const tokens: Token[] = [];
  try {
    for (const lexeme of lexer) {
      if (lexeme.type === "ignored") {
        checkIsNoEdge(tokens.at(-1), lexeme);
        continue;
      }
      const token = tokenOf(lexeme, rules, keywords);
      if (tokens.length === limits.queryTokens) throw limitExceeded("queryTokens", limits, token.place);
      checkSeparated(tokens.at(-1), token);
      tokens.push(token);
    }
    return tokens;
  } finally {
    lexer.reset("");
  }
}

function tokenOf(lexeme: moo.Token, rules: DialectRules, keywords: ReadonlySet<string>): Token {
  const source = lexeme.text;
  const place: Place = { line: lexeme.line, column: lexeme.col };
  const token = (kind: TokenKind, value: string, text = `<${kind}>`): Token => ({
    kind,
    text,
    value,
    reserved: false,
    place,
    start: lexeme.offset,
    end: lexeme.offset + source.length,
  });
  switch (lexeme.type) {
    case "word": {
      const upper = source.toUpperCase();
      if (!source.isWellFormed()) throw syntaxError("This name holds half of a surrogate pair", place);
      const isKeyword = keywords.has(upper) && (rules.sqlKeywords || !SQL_KEYWORDS.has(upper));
      return isKeyword ? token("keyword", source, upper) : token("identifier", source);
    }
    case "quotedName":
      if (source.length === 2) throw syntaxError("A name cannot be empty", place);
      return token("identifier", unquote(source, place, NAME_STYLE));
    case "range":
    case "symbol":
      return token("symbol", source, source === "^" && rules.caret === "power" ? "**" : source);
    case "string":
    case "bytes":
      return token(lexeme.type, unquote(source, place, rules));
    case "integer":
    case "float":
      return token(lexeme.type, source.replaceAll("_", ""));
    case "parameter":
      return token("parameter", source.slice(1).replaceAll("`", ""));
    default:
      throw unreadable(source, place);
  }
}

function unreadable(source: string, place: Place): Error {
  if (source.startsWith("/*")) return syntaxError("This comment is never closed", place);
  if (/^['"`]/.test(source)) return syntaxError("This quote is never closed", place);
  const [character] = source.toWellFormed();
  const hint = /[‘’“”]/.test(character) ? "Use straight quotes." : undefined;
  return syntaxError(`Unexpected character ${JSON.stringify(character)}`, place, hint);
}

/** As a comment, Cypher's `(a)-->(b)` would silently match every node. */
function checkIsNoEdge(previous: Token | undefined, { text, offset, line, col }: moo.Token): void {
  if (previous?.end !== offset || !(previous.text === ")" || previous.text === "<") || !/^-->?\(/.test(text)) return;
  throw syntaxError("Two dashes begin a comment", { line, column: col }, "Write ->, <- or - for an edge.");
}

/** `1abc` would otherwise be a number and its alias, and GoogleSQL's `'it''s'` would lose its quote. */
function checkSeparated(previous: Token | undefined, token: Token): void {
  if (previous?.end !== token.start) return;
  const followsNumber = previous.kind === "integer" || previous.kind === "float";
  if (followsNumber && token.kind !== "symbol") throw syntaxError("Expected a space after the number", token.place);
  if (previous.kind === token.kind && (token.kind === "string" || token.kind === "bytes")) {
    throw syntaxError("Expected a space between two literals", token.place, "Write \\' for a quote in a string.");
  }
}
