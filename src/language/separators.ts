import type { Token } from "./token.ts";

export const OPENERS: ReadonlySet<string> = new Set(["(", "[", "{", "LIST[", "PATH["]);
export const CLOSERS: ReadonlySet<string> = new Set([")", "]", "}"]);

/** What the first of a symbol becomes, directly inside of a pair of brackets. */
interface Separator {
  readonly symbol: string;
  readonly text: string;
}

const LIST_BAR: Separator = { symbol: "|", text: "list bar" };
const SLICE_COLON: Separator = { symbol: ":", text: "slice colon" };

/** Tells the `|` of `[x IN list | …]` from a bitwise OR, and the `:` of `list[1:2]` from a label's. */
export function markSeparators(tokens: readonly Token[]): Token[] {
  const awaited: (Separator | null)[] = [];
  return tokens.map((token, index) => {
    if (OPENERS.has(token.text)) awaited.push(separatorAfter(tokens, index));
    if (CLOSERS.has(token.text)) awaited.pop();
    const separator = awaited.at(-1);
    if (separator?.symbol !== token.text) return token;
    awaited[awaited.length - 1] = null;
    return { ...token, text: separator.text };
  });
}

function separatorAfter(tokens: readonly Token[], index: number): Separator | null {
  const before = tokens[index - 1];
  if (tokens[index].text === "(") return ["REDUCE", "FOREACH"].includes(before?.text) ? LIST_BAR : null;
  if (tokens[index].text !== "[") return null;
  if (tokens[index + 2]?.text === "IN") return LIST_BAR;
  return mayEndOperand(before) ? SLICE_COLON : null;
}

/** After any other token, a bracket opens an edge or a list. */
function mayEndOperand(token: Token | undefined): boolean {
  if (token === undefined) return false;
  return token.kind === "symbol" ? CLOSERS.has(token.text) : !token.reserved && token.text !== "RETURN";
}
