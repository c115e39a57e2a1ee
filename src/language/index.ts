import { CompileBudget } from "../common/compile-budget.ts";
import { DIALECT_RULES, type Dialect } from "../common/dialect.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import { StatementAnalysis } from "./analysis.ts";
import type { ParsedQuery } from "./ast.ts";
import { buildTree } from "./build-tree.ts";
import { parses } from "./chart.ts";
import { Derivations } from "./derivation.ts";
import { diagnose } from "./diagnose.ts";
import { Grammar, type Reduction } from "./grammar.ts";
import { resolveKeywords } from "./keywords.ts";
import { tokenize } from "./lexer.ts";
import { syntaxError } from "./literals.ts";
import { CLOSERS, markSeparators, OPENERS } from "./separators.ts";
import type { Token } from "./token.ts";

export type { ParsedQuery } from "./ast.ts";

const GOOGLE_OPENING = /^(?:(?:EXPLAIN|PROFILE|ANALYZE) ){0,2}(?:GRAPH |SELECT |\( |WITH RECURSIVE |WITH \S+ AS \( )/;
const OPENING_TOKENS = 6;
const LEADING_TOKEN = /\s+|(?:--|\/\/|#).*|\/\*[\s\S]*?\*\/|@\{[^{}]*\}|(\w+|`[^`]*`|[\s\S])/y;

/** For all that is done to a token outside the chart. */
const TOKEN_STEPS = 20;

const grammar = new Grammar();
const derivations = new Derivations(grammar);

export interface Parse extends ParsedQuery {
  /** Lets another isolate parse the same text without a chart. */
  readonly derivation: string;
}

/** Parses one statement. Without a `dialect`, its first words decide. */
export function parse(
  query: string,
  requested: Dialect | undefined,
  limits: Limits,
  budget = new CompileBudget(limits),
  offeredDerivation?: string,
): Parse {
  if (query.length > limits.queryBytes || new TextEncoder().encode(query).length > limits.queryBytes) {
    throw limitExceeded("queryBytes", limits);
  }
  const dialect = requested ?? dialectOf(query);
  const tokens = markSeparators(
    resolveKeywords(tokenize(query, dialect, grammar.keywords, limits), DIALECT_RULES[dialect]),
  );
  checkNesting(tokens, limits);
  budget.step(TOKEN_STEPS * tokens.length + (query.length >> 2));

  const derivation = derivations.of(tokens, offeredDerivation, () => onlyParse(query, tokens, budget));
  const tree = buildTree(derivation, tokens, query, grammar);
  const { statement, explain } = tree as Pick<ParsedQuery, "statement" | "explain">;

  const analysis = new StatementAnalysis(statement, dialect, budget);
  const graphCommand = statement.kind === "createGraph" || statement.kind === "dropGraph" ? statement : null;
  if (explain !== null && statement.kind !== "gqlQuery" && statement.kind !== "sqlQuery") {
    throw syntaxError(`Expected a query after ${explain.toUpperCase()}`, statement.place);
  }
  return {
    statement,
    dialect,
    explain,
    graphName: analysis.graphName,
    readsGraph: analysis.readsGraph,
    writes: analysis.writes && explain !== "explain",
    hasWrites: analysis.writes,
    graphCommand,
    parameterNames: [...analysis.parameterNames],
    derivation,
  };
}

function onlyParse(query: string, tokens: readonly Token[], budget: CompileBudget): Reduction {
  const found = parses(tokens, grammar, budget);
  if (!Array.isArray(found)) throw diagnose(query, tokens, found.index, grammar);
  if (found.length === 1) return found[0];
  throw syntaxError("This query is ambiguous", tokens[0].place, "Put backticks around names that are also keywords.");
}

/** The dialects' strings differ, so this cannot use the lexer. */
function dialectOf(query: string): Dialect {
  const opening: string[] = [];
  LEADING_TOKEN.lastIndex = 0;
  while (opening.length < OPENING_TOKENS) {
    const match = LEADING_TOKEN.exec(query);
    if (match === null) break;
    if (match[1] !== undefined) opening.push(match[1].replaceAll(" ", "_").toUpperCase());
  }
  return GOOGLE_OPENING.test(`${opening.join(" ")} `) ? "googlesql" : "iso";
}

/** Each open construct keeps several KB of the parser's chart alive. */
function checkNesting(tokens: readonly Token[], limits: Limits): void {
  let depth = 0;
  let cases = 0;
  for (const { text, place } of tokens) {
    if (text === "END" && cases > 0) cases--;
    if (text === "CASE" && ++cases > limits.nesting) throw limitExceeded("nesting", limits, place);
    if (CLOSERS.has(text)) depth--;
    if (OPENERS.has(text) && ++depth > limits.nesting) throw limitExceeded("nesting", limits, place);
  }
}
