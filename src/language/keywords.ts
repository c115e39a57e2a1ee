/*
 * Contextual keywords. Each word is settled as a keyword or a name by its neighbours and its own clause, and never by
 * text elsewhere in the query. That lets the grammar stay unambiguous and reserve very little:
 *
 *   FOR x IN xs WITH OFFSET o       one keyword, `WITH OFFSET`
 *   LET offset = 1 WITH offset      the keyword WITH, and a name
 *   SELECT INTERVAL -1 DAY          a keyword, since a unit follows the operand
 *   SELECT interval - 1             a name
 */

import type { DialectRules } from "../common/dialect.ts";
import { CLOSERS, OPENERS } from "./separators.ts";
import { RESERVED, Surroundings } from "./surroundings.ts";
import { spelling, type Token } from "./token.ts";

type PlaceTest = (around: Surroundings, index: number, tokens: readonly Token[]) => boolean;

/** Several words that act as one keyword, each with the test of whether it is meant where its first word stands. */
const KEYWORD_PHRASES = new Map<string, PlaceTest>([
  ["AT TIME ZONE", () => true],
  ["CURRENT ROW", startsFrameBound],
  ["GROUPING SETS", (around, index) => around.text(index + 2) === "("],
  ["UNBOUNDED FOLLOWING", startsFrameBound],
  ["UNBOUNDED PRECEDING", startsFrameBound],
  ["WITH AGGREGATION_THRESHOLD", inSelectList],
  ["WITH ANONYMIZATION", inSelectList],
  ["WITH DIFFERENTIAL_PRIVACY", inSelectList],
  ["WITH DEPTH", (around, index) => wordBeforeBrackets(around, index, 1) === "AS"],
  ["WITH OFFSET", followsArray],
  ["WITH ORDINALITY", (around, index) => around.clause(index) === "for"],
  ["WITH WEIGHT", followsSample],
]);

/** Types of several words, which become one name. */
const TYPE_PHRASES = new Set([
  "TIMESTAMP WITH TIME ZONE",
  "TIMESTAMP WITHOUT TIME ZONE",
  "TIME WITHOUT TIME ZONE",
  "TIME WITH TIME ZONE",
  "ZONED DATETIME",
  "ZONED TIME",
  "LOCAL DATE",
  "LOCAL DATETIME",
  "LOCAL TIMESTAMP",
  "LOCAL TIME",
  "DOUBLE PRECISION",
  "BIG INTEGER",
  "SMALL INTEGER",
  "SIGNED INTEGER",
  "UNSIGNED INTEGER",
  "ANY VALUE",
  "ANY RECORD",
  "ANY NODE",
  "ANY EDGE",
]);

const LONGEST_PHRASE = 4;
const PHRASE_STARTS = new Set([...KEYWORD_PHRASES.keys(), ...TYPE_PHRASES].map((phrase) => phrase.split(" ")[0]));
const AFTER_SELECT_LIST = new Set(["", ")", ";", "UNION", "INTERSECT", "EXCEPT"]);
const TRIM_SIDES = new Set(["LEADING", "TRAILING", "BOTH"]);
const WITHIN_OPERAND = new Set("+ - * / % || ** ^ & | ~ << .".split(" "));

/** Joins the words of each phrase into one token, and marks the keywords that cannot be names where they stand. */
export function resolveKeywords(tokens: readonly Token[], rules: DialectRules): Token[] {
  const around = new Surroundings(tokens);
  const resolved: Token[] = [];
  for (let index = 0; index < tokens.length; ) {
    const previous = resolved.at(-1);
    const token = tokens[index];
    const followsLiteral = previous?.kind === token.kind && (token.kind === "string" || token.kind === "bytes");
    if (followsLiteral && (rules.joinsAdjacentStrings || around.isWithinSelect(index))) {
      resolved[resolved.length - 1] = { ...previous, value: previous.value + token.value, end: token.end };
      index++;
      continue;
    }
    const phrase =
      previous?.text === "." ? null : (constructorAt(tokens, index, around) ?? phraseAt(tokens, index, around));
    resolved.push(phrase?.token ?? inContext(tokens, index, around));
    index += phrase?.length ?? 1;
  }
  return resolved;
}

interface Phrase {
  readonly token: Token;
  /** How many tokens it replaces. */
  readonly length: number;
}

/** `LIST[…]` or `PATH[…]`. In lower case and with one item it may be a subscript, which the binder settles. */
function constructorAt(tokens: readonly Token[], index: number, around: Surroundings): Phrase | null {
  const token = tokens[index];
  if (around.text(index + 1) !== "[") return null;
  const word = spelling(token);
  const maySubscript = token.value !== word && around.text(index + 2) !== "]" && !around.holdsComma(index + 1);
  if ((word !== "LIST" && word !== "PATH") || maySubscript) return null;
  return { token: { ...token, kind: "symbol", text: `${word}[`, end: tokens[index + 1].end }, length: 2 };
}

function phraseAt(tokens: readonly Token[], index: number, around: Surroundings): Phrase | null {
  const first = tokens[index];
  if (!PHRASE_STARTS.has(spelling(first))) return null;
  for (let length = Math.min(LONGEST_PHRASE, tokens.length - index); length > 1; length--) {
    const text = tokens
      .slice(index, index + length)
      .map(spelling)
      .join(" ");
    const { end } = tokens[index + length - 1];
    if (KEYWORD_PHRASES.get(text)?.(around, index, tokens))
      return { token: { ...first, kind: "keyword", text, value: text, end }, length };
    if (TYPE_PHRASES.has(text)) return { token: { ...asIdentifier(first), value: text, end }, length };
  }
  return null;
}

function startsFrameBound(around: Surroundings, index: number, tokens: readonly Token[]): boolean {
  const isUnit = (at: number): boolean => around.text(at) === "ROWS" || around.text(at) === "RANGE";
  if (around.text(index - 1) === "AND") return ["PRECEDING", "FOLLOWING", "ROW"].includes(spelling(tokens[index - 2]));
  return isUnit(around.text(index - 1) === "BETWEEN" ? index - 2 : index - 1);
}

function inSelectList(around: Surroundings, index: number): boolean {
  return around.clause(index) === "selectList";
}

function followsArray(around: Surroundings, index: number): boolean {
  const namesTable = around.text(index + 2) === "AS" && around.text(index + 3) === "(";
  return around.clause(index) === "for" || (around.clause(index) === "sql" && !namesTable);
}

function followsSample(around: Surroundings, index: number): boolean {
  return (
    wordBeforeBrackets(around, index, 1) === "REPEATABLE" || wordBeforeBrackets(around, index, 2) === "TABLESAMPLE"
  );
}

/** If parentheses close just before `index`: the word that stands so many tokens before they open. */
function wordBeforeBrackets(around: Surroundings, index: number, distance: number): string {
  const opener = around.text(index - 1) === ")" ? around.partner(index - 1) : undefined;
  return opener === undefined ? "" : around.text(opener - distance);
}

function inContext(tokens: readonly Token[], index: number, around: Surroundings): Token {
  const token = tokens[index];
  const [before, after] = [tokens[index - 1], tokens[index + 1]];
  if (token.text === "," && around.clause(index) === "selectList") {
    const isLast = AFTER_SELECT_LIST.has(around.text(index + 1)) || around.startsFromClause(index + 1);
    return isLast ? { ...token, text: "trailing comma" } : token;
  }
  if (token.kind !== "keyword") return token;
  if (before?.text === "." || after?.text === ".") return asIdentifier(token);
  if (token.text === "COST" && after?.text === "{") return asIdentifier(token);
  if (token.text === "COST" && after?.kind === "parameter") return { ...token, reserved: true };
  if (TRIM_SIDES.has(token.text)) {
    const isSide =
      before?.text === "(" && spelling(tokens[index - 2]) === "TRIM" && ![")", ","].includes(spelling(after));
    return isSide ? { ...token, reserved: true } : asIdentifier(token);
  }
  if (token.text === "OF" && ["SOURCE", "DESTINATION"].includes(spelling(before))) return { ...token, reserved: true };
  const reserved =
    RESERVED.has(token.text) ||
    around.startsFromClause(index) ||
    (token.text === "INTERVAL" && hasSignAndUnit(tokens, index, around));
  return reserved ? { ...token, reserved } : token;
}

/**
 * Whether a signed operand and then one name follow, as in `INTERVAL -1 DAY`. The grammar could not tell that from the
 * column `interval - 1` with the alias DAY. After any other token it needs no help.
 */
function hasSignAndUnit(tokens: readonly Token[], index: number, around: Surroundings): boolean {
  if (!["+", "-", "["].includes(around.text(index + 1))) return false;
  let afterOperand = false;
  let openCases = 0;
  for (let at = index + 1; at < tokens.length; at++) {
    const { kind, text } = tokens[at];
    if (text === "INTERVAL" || text === "," || CLOSERS.has(text)) return false;
    if (text === "CASE") openCases++;
    if (text === "END" && openCases > 0) openCases--;
    if (OPENERS.has(text)) at = around.partner(at) ?? tokens.length;
    else if (openCases === 0 && text !== "END") {
      if (kind === "symbol" && !WITHIN_OPERAND.has(text)) return false;
      if (kind !== "symbol" && afterOperand)
        return kind === "identifier" && !["identifier", "string"].includes(tokens[at + 1]?.kind);
    }
    afterOperand = !WITHIN_OPERAND.has(text);
  }
  return false;
}

function asIdentifier(token: Token): Token {
  return { ...token, kind: "identifier", text: "<identifier>" };
}
