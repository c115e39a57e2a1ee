import type { Place } from "../common/errors.ts";

export type TokenKind = "symbol" | "keyword" | "identifier" | "string" | "bytes" | "integer" | "float" | "parameter";

export interface Token {
  readonly kind: TokenKind;
  /** What a literal in the grammar is compared with: the symbol, the keyword in upper case, or else `<kind>`. */
  readonly text: string;
  /** A word as written, a number's digits, or a string's contents. For bytes, one character for each. */
  readonly value: string;
  /** For a keyword: it cannot be a variable in this query. */
  readonly reserved: boolean;
  readonly place: Place;
  /** Offsets in the query. */
  readonly start: number;
  readonly end: number;
}

/** A word in upper case, whether it is a keyword or not. For any other token, its `text`. */
export function spelling(token: Token | undefined): string {
  if (token?.kind === "identifier") return token.value.toUpperCase();
  return token?.text ?? "";
}
