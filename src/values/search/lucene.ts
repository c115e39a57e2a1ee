/*
 * The commonly used part of Lucene's classic query syntax, which Neo4j's full-text procedures take:
 *
 *   word   "a phrase"   wi?dcard*   fuzzy~1   property:word   (a group)   word^2   *:*
 *   +must   -not   AND  OR  NOT   &&  ||  !
 *
 * As in Lucene, AND and OR have no precedence: AND requires both of its neighbours, and other clauses are optional.
 */
import type { Budget } from "../../common/budget.ts";
import { type GqlError, runtimeError, unsupported } from "../../common/errors.ts";
import { limitExceeded } from "../../common/limits.ts";
import { excerpt } from "../strings.ts";
import { combination, EVERYTHING, phraseOf, QUERY_WORD_BYTES, type TextQuery, termsOf } from "./query.ts";
import { fuzzyTerm, wildcardTerm } from "./word-patterns.ts";

/** A phrase, a word, a `~` with its number, or any other single character. */
const TOKEN = /"(?:[^"\\]|\\.)*"|(?:[^\s+\-!():^[\]"{}~\\/]|\\.)(?:[^\s!():^[\]"{}~\\/]|\\.)*|~[\d.]*|\S/gs;
const ESCAPE = /\\(.)/gs;

const UNSUPPORTED: ReadonlyMap<string, string> = new Map([
  ["~", "A proximity search"],
  ["[", "A range"],
  ["{", "A range"],
  ["/", "A regular expression"],
]);

/** Lucene's default, and its limit too. */
const MOST_EDITS = 2;

type Occurrence = "must" | "should" | "mustNot";

/** The caller releases what this holds on the budget. */
export function parseLucene(text: string, budget: Budget): TextQuery {
  return new LuceneParser(text, budget).parse();
}

class LuceneParser {
  readonly #tokens: Iterator<RegExpExecArray, undefined>;
  readonly #budget: Budget;
  #current: RegExpExecArray | undefined;

  constructor(text: string, budget: Budget) {
    if (text.length > budget.limits.queryBytes) throw limitExceeded("queryBytes", budget.limits);
    this.#tokens = text.matchAll(TOKEN);
    this.#budget = budget;
    this.#advance();
  }

  parse(): TextQuery {
    const query = this.#group(0);
    if (this.#current !== undefined) throw this.#unexpected();
    return query;
  }

  #group(depth: number): TextQuery {
    const { limits } = this.#budget;
    if (depth > limits.nesting) throw limitExceeded("nesting", limits);
    const clauses: { query: TextQuery | null; occurs: Occurrence }[] = [];
    while (this.#current !== undefined && this.#current[0] !== ")") {
      const previous = clauses.at(-1);
      const followsAnd = previous !== undefined && this.#accept("AND", "&&");
      if (followsAnd && previous.occurs === "should") previous.occurs = "must";
      if (previous !== undefined && !followsAnd) this.#accept("OR", "||");
      const isExcluded = this.#accept("-", "!", "NOT");
      const isRequired = !isExcluded && (this.#accept("+") || followsAnd);
      clauses.push({ query: this.#clause(depth), occurs: isExcluded ? "mustNot" : isRequired ? "must" : "should" });
    }
    const that = (wanted: Occurrence): TextQuery[] =>
      clauses.flatMap(({ query, occurs }) => (occurs === wanted && query) || []);
    return combination({ must: that("must"), should: that("should"), mustNot: that("mustNot") });
  }

  /** Null if it has no words. */
  #clause(depth: number): TextQuery | null {
    const first = this.#current?.[0] ?? "";
    let query = this.#operand(depth);
    let property: string | undefined;
    if (!/^["(]/.test(first) && this.#accept(":")) {
      property = first === "*" ? undefined : first.replace(ESCAPE, "$1");
      query = this.#operand(depth);
    }
    const boost = this.#accept("^") ? Number(this.#expect(/^\d{1,9}(\.\d+)?$/)) : undefined;
    return query && combination({ must: [query], property, boost });
  }

  #operand(depth: number): TextQuery | null {
    if (this.#accept("*")) return EVERYTHING;
    if (this.#accept("(")) {
      const group = this.#group(depth + 1);
      this.#expect(/^\)$/);
      return group;
    }
    const token = this.#expect(/^(?!~|(AND|OR|NOT|&&|\|\||[+\-!():^[\]"{}\\/])$)/);
    const text = token.replace(ESCAPE, "$1");
    if (token.startsWith('"')) return phraseOf(text, this.#budget).at(0) ?? null;
    const unescaped = token.replace(ESCAPE, "_");
    const edits = this.#edits();
    if (/\?|\*./.test(unescaped)) return wildcardTerm(token.replace(ESCAPE, asLiteral), this.#budget);
    const terms = termsOf(text, unescaped.endsWith("*"), this.#budget).map((term) =>
      term.kind === "word" && edits > 0 ? fuzzyTerm(term.word, edits, this.#budget) : term,
    );
    return terms.length === 0 ? null : combination({ should: terms });
  }

  /** The number after a word's `~`, or 0 if it has none. */
  #edits(): number {
    if (!this.#current?.[0].startsWith("~")) return 0;
    const written = this.#expect(/^~/).slice(1);
    if (written.includes(".")) throw unsupported("A fraction after ~", undefined, "Give the edits: 0, 1 or 2.");
    return written === "" ? MOST_EDITS : Math.min(Number(written), MOST_EDITS);
  }

  #accept(...tokens: string[]): boolean {
    const isThere = this.#current !== undefined && tokens.includes(this.#current[0]);
    if (isThere) this.#advance();
    return isThere;
  }

  #expect(pattern: RegExp): string {
    const token = this.#current?.[0];
    if (token === undefined || !pattern.test(token)) throw this.#unexpected();
    this.#advance();
    return token;
  }

  #advance(): void {
    this.#budget.step(8);
    this.#budget.hold(QUERY_WORD_BYTES);
    this.#current = this.#tokens.next().value;
  }

  #unexpected(): GqlError {
    const hint = "Put a backslash before a special character, or use SEARCH, which takes any text.";
    if (this.#current === undefined) return runtimeError("The Lucene query ends too early", hint);
    const { 0: token, index } = this.#current;
    const feature = UNSUPPORTED.get(token[0]);
    if (feature !== undefined) return unsupported(`${feature} in a Lucene query`);
    return runtimeError(`The Lucene query has an unexpected ${excerpt(token)} at character ${index + 1}`, hint);
  }
}

/** An escaped `*` or `?` is in no word, so it becomes a space, which is in none either. */
function asLiteral(_: string, character: string): string {
  return character.replace(/[?*]/, " ");
}
