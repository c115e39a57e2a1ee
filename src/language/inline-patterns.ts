import type { DialectRules } from "../common/dialect.ts";
import { isWord, PATTERN_END, PATTERN_START } from "./separators.ts";
import { Surroundings } from "./surroundings.ts";
import type { Token } from "./token.ts";

/*
 * A pattern in an expression can look like arithmetic: `(a)-[r]-(b)` is also a less a list less b. So it is picked out
 * before the parse, and only where one may stand: as a condition, or at the start of a comprehension.
 */

const BEFORE_CONDITION = new Set(["WHERE", "FILTER", "WHEN", "NOT", "AND", "OR", "XOR"]);
const AFTER_NODE_VARIABLE = new Set([")", ":", "IS", "{", "WHERE"]);

/** Puts a token on each side of such a pattern. */
export function markInlinePatterns(tokens: readonly Token[], rules: DialectRules): readonly Token[] {
  const starts = new Set<number>();
  const lasts = new Set<number>();
  let around: Surroundings | undefined;
  for (let index = 1; index < tokens.length; index++) {
    if (!startsNode(tokens, index)) continue;
    const opensList = startsList(tokens, index);
    if (!opensList && !startsCondition(tokens, index)) continue;
    around ??= new Surroundings(tokens);
    const end = endOfPattern(tokens, around, index, rules);
    if (end === null || (opensList && !["WHERE", "|"].includes(around.text(end)))) continue;
    starts.add(index);
    lasts.add(end - 1);
  }
  if (starts.size === 0) return tokens;
  return tokens.flatMap((token, index) => {
    if (starts.has(index)) return [{ ...token, text: PATTERN_START }, token];
    return lasts.has(index) ? [token, { ...token, text: PATTERN_END }] : token;
  });
}

function startsNode(tokens: readonly Token[], index: number): boolean {
  if (tokens[index]?.text !== "(") return false;
  const first = tokens[index + 1];
  return AFTER_NODE_VARIABLE.has(first?.text) || (isWord(first) && AFTER_NODE_VARIABLE.has(tokens[index + 2]?.text));
}

/** After `[` or `[path =`. */
function startsList(tokens: readonly Token[], index: number): boolean {
  return tokens[tokens[index - 1].text === "=" ? index - 3 : index - 1]?.text === "[";
}

function startsCondition(tokens: readonly Token[], index: number): boolean {
  let before = index - 1;
  while (tokens[before]?.text === "(") before--;
  const namesGraph = ["GRAPH", "USE"].includes(tokens[before - 1]?.text) && !tokens[before].reserved;
  return BEFORE_CONDITION.has(tokens[before]?.text) && !namesGraph;
}

/** The position after the last node. Null unless some edge could be nothing else, as those of `(a)-(b)<-(c)` could. */
function endOfPattern(
  tokens: readonly Token[],
  around: Surroundings,
  start: number,
  rules: DialectRules,
): number | null {
  const after = (opener: number): number => (around.partner(opener) ?? tokens.length) + 1;
  let end = after(start);
  let isCertain = false;
  for (;;) {
    let at = around.text(end) === "<" ? end + 1 : end;
    const hasBrackets = around.text(at) === "-" && around.text(at + 1) === "[";
    // Where two dashes start no comment, they are an edge.
    const hasTwoDashes = !hasBrackets && rules.comments === "slashes";
    if (hasTwoDashes && around.text(at) !== "-") break;
    if (hasBrackets) at = after(at + 1);
    if (hasTwoDashes) at++;
    if (!["-", "->"].includes(around.text(at)) || !startsNode(tokens, at + 1)) break;
    isCertain ||= hasBrackets || hasTwoDashes || around.text(at) === "->";
    end = after(at + 1);
  }
  return isCertain && end <= tokens.length ? end : null;
}
