import type { Token } from "./token.ts";

const MESSAGE_BRACE = "message brace";
export const PATTERN_START = "pattern start";
export const PATTERN_END = "pattern end";

export const OPENERS: ReadonlySet<string> = new Set(["(", "[", "{", "LIST[", "PATH[", MESSAGE_BRACE]);
export const CLOSERS: ReadonlySet<string> = new Set([")", "]", "}"]);

/** What the first of a symbol becomes, directly inside of a pair of brackets. */
interface Separator {
  readonly symbol: string;
  readonly text: string;
}

const LIST_BAR: Separator = { symbol: "|", text: "list bar" };
const SLICE_COLON: Separator = { symbol: ":", text: "slice colon" };

/**
 * Tells the `|` of `[x IN list | …]` from a bitwise OR, the `:` of `list[1:2]` from a label's, the `.` of `(s).TRIM()`
 * from that of `NET.HOST()`, and the `{` of a message from a record's.
 */
export function markSeparators(tokens: readonly Token[]): Token[] {
  const awaited: (Separator | null)[] = [];
  /** For each open bracket, whether braces directly inside of it may be a message's. */
  const holdsMessages: boolean[] = [];
  return tokens.map((token, index) => {
    if (token.text === "." && startsChainedCall(tokens, index)) return { ...token, text: "chain dot" };
    if (OPENERS.has(token.text)) {
      const inMessage = holdsMessages.at(-1) === true;
      const isMessage = token.text === "{" && (followsNew(tokens, index) || (inMessage && startsFields(tokens, index)));
      awaited.push(separatorAfter(tokens, index));
      holdsMessages.push(isMessage || (inMessage && token.text === "["));
      if (isMessage) return { ...token, text: MESSAGE_BRACE };
    }
    if (CLOSERS.has(token.text)) {
      awaited.pop();
      holdsMessages.pop();
    }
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
  const afterVariable = tokens[index + 2]?.text === "=" ? index + 3 : index + 1;
  if (tokens[afterVariable]?.text === PATTERN_START) return LIST_BAR;
  return mayEndOperand(before) ? SLICE_COLON : null;
}

/** After any other token, a bracket opens an edge or a list. */
function mayEndOperand(token: Token | undefined): boolean {
  if (token === undefined) return false;
  return token.kind === "symbol" ? CLOSERS.has(token.text) : !token.reserved && token.text !== "RETURN";
}

export function isWord(token: Token | undefined): boolean {
  return token?.kind === "identifier" || token?.kind === "keyword";
}

/** The position of the first word of the dotted name that ends at `last`. */
function startOfPath(tokens: readonly Token[], last: number): number {
  let first = last;
  while (tokens[first - 1]?.text === "." && isWord(tokens[first - 2])) first -= 2;
  return first;
}

/** The position after the dotted name in parentheses that opens at `opener`, or -1 if there is none. */
function afterPathInParentheses(tokens: readonly Token[], opener: number): number {
  if (tokens[opener]?.text !== "(") return -1;
  let last = opener + 1;
  while (isWord(tokens[last]) && tokens[last + 1]?.text === ".") last += 2;
  return isWord(tokens[last]) && tokens[last + 1]?.text === ")" ? last + 2 : -1;
}

function startsChainedCall(tokens: readonly Token[], dot: number): boolean {
  if (!isWord(tokens[dot + 1])) return tokens[afterPathInParentheses(tokens, dot + 1)]?.text === "(";
  if (tokens[dot + 2]?.text !== "(") return false;
  // A path of names alone is the function's own name.
  return tokens[startOfPath(tokens, dot + 1) - 1]?.text === ".";
}

function followsNew(tokens: readonly Token[], brace: number): boolean {
  return tokens[brace - 1]?.kind === "identifier" && tokens[startOfPath(tokens, brace - 1) - 1]?.text === "NEW";
}

/** Inside a message, braces hold fields unless they hold a subquery, as after EXISTS. */
function startsFields(tokens: readonly Token[], brace: number): boolean {
  if (tokens[brace - 1].text === "RECORD" && tokens[brace - 2]?.text === ":") return false;
  const first = tokens[brace + 1];
  const afterName = isWord(first) ? brace + 2 : afterPathInParentheses(tokens, brace + 1);
  return first?.text === "}" || [":", "{"].includes(tokens[afterName]?.text);
}
