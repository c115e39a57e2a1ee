import type { Place } from "../common/errors.ts";
import { Reduction } from "./grammar.ts";
import type { Token } from "./token.ts";

interface Frame {
  readonly reduction: Reduction;
  readonly values: unknown[];
  /** The position of its first token. */
  readonly first: number;
}

/** Runs the rules' builders from the leaves up. A long list is a deep tree, so the stack is explicit. */
export function buildTree(root: Reduction, tokens: readonly Token[], query: string): unknown {
  const stack: Frame[] = [{ reduction: root, values: [], first: 0 }];
  let position = 0;
  for (;;) {
    const { reduction, values, first } = stack[stack.length - 1];
    if (values.length < reduction.children.length) {
      const child = reduction.children[values.length];
      if (child instanceof Reduction) stack.push({ reduction: child, values: [], first: position });
      else values.push(tokens[position++]);
      continue;
    }
    const start = tokens[Math.min(first, tokens.length - 1)];
    const place: Place = start.place;
    const textOfFirst = (): string => sourceOf(reduction.children[0], query);
    const value = reduction.build === undefined ? values : reduction.build(values, place, textOfFirst);
    stack.pop();
    if (stack.length === 0) return value;
    stack[stack.length - 1].values.push(value);
  }
}

function sourceOf(part: Reduction | Token, query: string): string {
  return query.slice(outermostToken(part, false)?.start, outermostToken(part, true)?.end);
}

function outermostToken(root: Reduction | Token, last: boolean): Token | undefined {
  const pending = [root];
  for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
    if (!(part instanceof Reduction)) return part;
    pending.push(...(last ? part.children : part.children.toReversed()));
  }
  return undefined;
}
