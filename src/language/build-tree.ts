import { FIRST_ACTION, SHIFT } from "./derivation.ts";
import type { Grammar } from "./grammar.ts";
import type { Token } from "./token.ts";

/** Replays a derivation over the tokens, which runs the rules' builders from the leaves up. */
export function buildTree(derivation: string, tokens: readonly Token[], query: string, grammar: Grammar): unknown {
  const values: unknown[] = [];
  /** For each value, the position of its first token. */
  const firsts: number[] = [];
  let position = 0;
  for (let at = FIRST_ACTION; at < derivation.length; at++) {
    const action = derivation.charCodeAt(at);
    if (action === SHIFT) {
      firsts.push(position);
      values.push(tokens[position++]);
      continue;
    }
    const build = grammar.builders[action - 1];
    const base = values.length - grammar.rules[action - 1].symbols.length;
    const first = base < firsts.length ? firsts[base] : position;
    const second = base + 1 < firsts.length ? firsts[base + 1] : position;
    const textOfFirst = (): string => query.slice(tokens[first].start, tokens[second - 1].end);
    const children = values.splice(base);
    const { place } = tokens[Math.min(first, tokens.length - 1)];
    values.push(build === undefined ? children : build(children, place, textOfFirst));
    firsts.length = base;
    firsts.push(first);
  }
  return values[0];
}
