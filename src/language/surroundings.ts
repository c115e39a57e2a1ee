/*
 * Works out, in one pass, which clause each token stands in and which brackets pair up. Only the tokens of the same
 * clause and the brackets around it count, so a subquery cannot change how the text beside it is read:
 *
 *   FOR x IN xs WITH OFFSET o RETURN from, (SELECT 1, FROM t)
 *       └────── for ──────┘   └─ other ─┘          └list┘ └ sql
 */

import { CLOSERS, OPENERS } from "./separators.ts";
import type { Token } from "./token.ts";

/** `sql` is the part of a SELECT after its list. `for` is a GQL FOR statement. */
export type Clause = "selectList" | "sql" | "for" | "other";

interface Bracket {
  readonly opener: number;
  clause: Clause;
  withinSelect: boolean;
}

/** The words that are never names, because an expression could go either way with them. */
export const RESERVED = new Set(
  `ALL AND ARRAY AS BETWEEN CASE DISTINCT ELSE EXCEPT EXISTS FALSE IN INTERSECT IS LIKE NOT NULL OR SELECT STRUCT THEN
  TRUE UNION UNNEST WHEN WHERE WITH`.split(/\s+/),
);

/** After these, any word is a name. */
const BEFORE_NAME = new Set([".", "AS", ":", "|", "&", "!", "IS", "LABELED", "GRAPH", "USE"]);
const BEFORE_GQL_PARENTHESIS = new Set(["EXISTS", "NONE", "GRAPH_TABLE"]);
const RESERVED_OPERANDS = new Set(["NULL", "TRUE", "FALSE"]);
const STATEMENT_STARTS = new Set(
  `CALL CREATE DELETE FILTER FOREACH INSERT LET LIMIT MATCH MERGE NEXT OFFSET OPTIONAL ORDER REMOVE RETURN SET SKIP TABLESAMPLE
  UNWIND WITH`.split(/\s+/),
);

export class Surroundings {
  readonly #tokens: readonly Token[];
  readonly #clauses: Clause[] = [];
  readonly #withinSelect: boolean[] = [];
  readonly #partners = new Map<number, number>();
  readonly #openersWithComma = new Set<number>();

  constructor(tokens: readonly Token[]) {
    this.#tokens = tokens;
    const open: Bracket[] = [{ opener: -1, clause: "other", withinSelect: false }];
    for (const [index, { text }] of tokens.entries()) {
      const bracket = open[open.length - 1];
      this.#clauses.push(bracket.clause);
      this.#withinSelect.push(bracket.withinSelect);
      if (OPENERS.has(text)) {
        const staysSql = text === "(" && bracket.clause === "sql" && !BEFORE_GQL_PARENTHESIS.has(this.text(index - 1));
        open.push({ opener: index, clause: staysSql ? "sql" : "other", withinSelect: bracket.withinSelect });
      } else if (CLOSERS.has(text) && open.length > 1) {
        this.#partners.set(index, bracket.opener).set(bracket.opener, index);
        open.pop();
      } else {
        if (text === ",") this.#openersWithComma.add(bracket.opener);
        bracket.clause = this.#clauseAfter(index, bracket.clause);
        bracket.withinSelect ||= bracket.clause === "selectList";
      }
    }
  }

  /** Empty before the first token and after the last. */
  text(index: number): string {
    return this.#tokens[index]?.text ?? "";
  }

  clause(index: number): Clause {
    return this.#clauses[index];
  }

  /** Whether a SELECT holds the token, in any depth of brackets. */
  isWithinSelect(index: number): boolean {
    return this.#withinSelect[index];
  }

  /** The position of the bracket that opens or closes this one. */
  partner(index: number): number | undefined {
    return this.#partners.get(index);
  }

  /** Whether the brackets that open here hold a comma of their own. */
  holdsComma(opener: number): boolean {
    return this.#openersWithComma.has(opener);
  }

  /** Whether this is the FROM of a SELECT, and not a name: it stands after the list, with a table next. */
  startsFromClause(index: number): boolean {
    if (this.text(index) !== "FROM" || this.clause(index) !== "selectList") return false;
    const isDistinctFrom = this.text(index - 1) === "DISTINCT" && ["IS", "NOT"].includes(this.text(index - 2));
    if (isDistinctFrom || [".", "AS"].includes(this.text(index - 1))) return false;
    const next = this.#tokens[index + 1];
    if (next?.kind !== "keyword") return next?.kind === "identifier" || next?.text === "(";
    return next.text === "UNNEST" || (!RESERVED.has(next.text) && next.text !== "FROM");
  }

  #clauseAfter(index: number, clause: Clause): Clause {
    const [before, text] = [this.text(index - 1), this.text(index)];
    if (text === "SELECT" && !BEFORE_NAME.has(before) && ![":", "."].includes(this.text(index + 1)))
      return "selectList";
    if (clause === "selectList" || clause === "sql") return this.startsFromClause(index) ? "sql" : clause;
    if (text === "FOR" && this.text(index + 2) === "IN") return "for";
    const isTextTest = text === "WITH" && (before === "STARTS" || before === "ENDS");
    return STATEMENT_STARTS.has(text) && !isTextTest && this.#endsOperand(index - 1) ? "other" : clause;
  }

  #endsOperand(index: number): boolean {
    const text = this.text(index);
    return this.#tokens[index]?.kind === "symbol"
      ? CLOSERS.has(text)
      : !RESERVED.has(text) || RESERVED_OPERANDS.has(text);
  }
}
