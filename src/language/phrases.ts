import { DIALECT_RULES, type Dialect } from "../common/dialect.ts";
import type { Token } from "./token.ts";

/** The only words that are never names, because an expression could go either way with them. */
const RESERVED = new Set(
  `ALL AND ARRAY AS BETWEEN CASE DISTINCT ELSE EXCEPT EXISTS FALSE IN INTERSECT IS LIKE NOT NULL OR SELECT STRUCT THEN
  TRUE UNION UNNEST WHEN WHERE WITH`.split(/\s+/),
);

/** Ambiguous only beside SELECT, whose aliases need no AS. */
const RESERVED_WITH_SELECT = new Set(["FROM", "INTERVAL"]);

/** Several words that act as one keyword, each with a word that the query must hold for that to be meant. */
const KEYWORD_PHRASES = new Map([
  ["AT TIME ZONE", ["AT"]],
  ["CURRENT ROW", ["ROWS", "RANGE"]],
  ["GROUPING SETS", ["GROUP"]],
  ["UNBOUNDED FOLLOWING", ["ROWS", "RANGE"]],
  ["UNBOUNDED PRECEDING", ["ROWS", "RANGE"]],
  ["WITH DEPTH", ["RECURSIVE"]],
  ["WITH OFFSET", ["FOR", "FROM"]],
  ["WITH ORDINALITY", ["FOR"]],
  ["WITH WEIGHT", ["TABLESAMPLE"]],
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
const AFTER_SELECT_LIST = new Set(["FROM", ")", ";", "UNION", "INTERSECT", "EXCEPT"]);
const TRIM_SIDES = new Set(["LEADING", "TRAILING", "BOTH"]);

export function spelling(token: Token | undefined): string {
  if (token?.kind === "identifier") return token.value.toUpperCase();
  return token?.text ?? "";
}

/** Settles what each word is from its neighbours, so that the grammar can stay unambiguous and reserve very little. */
export function groupPhrases(tokens: readonly Token[], dialect: Dialect): Token[] {
  const isAName = (index: number): boolean => ["AS", ".", ":"].includes(tokens[index - 1]?.text);
  const words = new Set(tokens.filter((_, index) => !isAName(index)).map(spelling));
  const joinsLiterals = DIALECT_RULES[dialect].joinsAdjacentStrings || words.has("SELECT");
  const constructors = constructorsIn(tokens, words);
  const grouped: Token[] = [];
  for (let index = 0; index < tokens.length; ) {
    const previous = grouped.at(-1);
    const token = tokens[index];
    if (previous?.kind === token.kind && (token.kind === "string" || token.kind === "bytes") && joinsLiterals) {
      // GoogleSQL joins literals that stand side by side.
      grouped[grouped.length - 1] = { ...previous, value: previous.value + token.value, end: token.end };
      index++;
      continue;
    }
    if (constructors.has(token) && previous?.text !== ".") {
      grouped.push({ ...token, kind: "symbol", text: `${spelling(token)}[`, end: tokens[index + 1].end });
      index += 2;
      continue;
    }
    const phrase = previous?.text === "." ? null : phraseAt(tokens, index, words);
    grouped.push(phrase?.token ?? inContext(tokens, index, words));
    index += phrase?.length ?? 1;
  }
  return grouped;
}

/** The words that open `LIST[…]` and `PATH[…]`. Unless in capitals, they do so only where they cannot be names. */
function constructorsIn(tokens: readonly Token[], words: ReadonlySet<string>): Set<Token> {
  const beforeBracket = new Set(tokens.filter((_, index) => tokens[index + 1]?.text === "["));
  const constructors = ["LIST", "PATH"].flatMap((word) => {
    const uses = tokens.filter((token) => spelling(token) === word);
    const mayBeName = words.has("SELECT") || uses.some((token) => !beforeBracket.has(token));
    return uses.filter((token) => beforeBracket.has(token) && (token.value === word || !mayBeName));
  });
  return new Set(constructors);
}

function phraseAt(
  tokens: readonly Token[],
  index: number,
  words: ReadonlySet<string>,
): { token: Token; length: number } | null {
  const first = tokens[index];
  if (!PHRASE_STARTS.has(spelling(first))) return null;
  for (let length = Math.min(LONGEST_PHRASE, tokens.length - index); length > 1; length--) {
    const text = tokens
      .slice(index, index + length)
      .map(spelling)
      .join(" ");
    const { end } = tokens[index + length - 1];
    const namesTable = tokens[index + length]?.text === "AS" && tokens[index + length + 1]?.text === "(";
    if (KEYWORD_PHRASES.get(text)?.some((word) => words.has(word)) && !namesTable) {
      return { token: { ...first, kind: "keyword", text, value: text, end }, length };
    }
    if (TYPE_PHRASES.has(text)) return { token: { ...asIdentifier(first), value: text, end }, length };
  }
  return null;
}

function inContext(tokens: readonly Token[], index: number, words: ReadonlySet<string>): Token {
  const token = tokens[index];
  const [before, after] = [tokens[index - 1], tokens[index + 1]];
  if (token.text === "," && words.has("SELECT") && AFTER_SELECT_LIST.has(after?.text ?? ";")) {
    return { ...token, text: "trailing comma" };
  }
  if (token.kind !== "keyword") return token;
  if (before?.text === "." || after?.text === ".") return asIdentifier(token);
  if (token.text === "COST" && after?.text === "{") return asIdentifier(token);
  if (TRIM_SIDES.has(token.text)) {
    const isSide =
      before?.text === "(" && spelling(tokens[index - 2]) === "TRIM" && ![")", ","].includes(spelling(after));
    return isSide ? { ...token, reserved: true } : asIdentifier(token);
  }
  if (token.text === "OF" && ["SOURCE", "DESTINATION"].includes(spelling(before))) return { ...token, reserved: true };
  const isVariable = ["(", "["].includes(spelling(before)) && [")", "]", ":", "{"].includes(spelling(after));
  const reserved =
    RESERVED.has(token.text) || (RESERVED_WITH_SELECT.has(token.text) && words.has("SELECT") && !isVariable);
  return reserved ? { ...token, reserved } : token;
}

function asIdentifier(token: Token): Token {
  return { ...token, kind: "identifier", text: "<identifier>" };
}
