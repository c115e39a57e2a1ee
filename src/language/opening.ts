import type { Dialect } from "../common/dialect.ts";
import { isWord } from "./separators.ts";
import { spelling, type Token } from "./token.ts";

// What the first words of a query say of its dialect.

const GOOGLE_OPENING = /^(?:(?:EXPLAIN|PROFILE|ANALYZE) ){0,2}(?:GRAPH |SELECT |\( |WITH RECURSIVE |WITH \S+ AS \( )/;
const CYPHER_OPENING = /^(?:(?:EXPLAIN|PROFILE) )?CYPHER /;
const OPENING_TOKENS = 6;
const LEADING_TOKEN = /\s+|(?:--|\/\/|#).*|\/\*[\s\S]*?\*\/|@\{[^{}]*\}|(\w+|`[^`]*`|[\s\S])/y;

/** The dialects' strings differ, so this cannot use the lexer. */
export function dialectOf(query: string, requested: Dialect | undefined): Dialect {
  const opening: string[] = [];
  LEADING_TOKEN.lastIndex = 0;
  while (opening.length < OPENING_TOKENS) {
    const match = LEADING_TOKEN.exec(query);
    if (match === null) break;
    if (match[1] !== undefined) opening.push(match[1].replaceAll(" ", "_").toUpperCase());
  }
  const words = `${opening.join(" ")} `;
  if (CYPHER_OPENING.test(words)) return "cypher";
  return requested ?? (GOOGLE_OPENING.test(words) ? "googlesql" : "iso");
}

/** Drops `CYPHER 5 runtime=slotted`. The version and the options are for another engine. */
export function withoutPreamble(tokens: Token[]): Token[] {
  const start = ["EXPLAIN", "PROFILE"].includes(tokens[0]?.text) ? 1 : 0;
  if (spelling(tokens[start]) !== "CYPHER") return tokens;
  let end = start + 1;
  if (["integer", "float"].includes(tokens[end]?.kind)) end++;
  while (isWord(tokens[end]) && tokens[end + 1]?.text === "=" && isWord(tokens[end + 2])) end += 3;
  return tokens.toSpliced(start, end - start);
}
