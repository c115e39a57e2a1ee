import { CompileBudget } from "../common/compile-budget.ts";
import { adviceToUse, DIALECT_RULES, type Dialect, type DialectRules } from "../common/dialect.ts";
import { GqlError, withFurtherHint } from "../common/errors.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import { StatementAnalysis } from "./analysis.ts";
import type { ParsedQuery } from "./ast.ts";
import { buildTree } from "./build-tree.ts";
import { parses } from "./chart.ts";
import { Derivations } from "./derivation.ts";
import { diagnose } from "./diagnose.ts";
import { Grammar, type Reduction } from "./grammar.ts";
import { markInlinePatterns } from "./inline-patterns.ts";
import { resolveKeywords } from "./keywords.ts";
import { tokenize } from "./lexer.ts";
import { syntaxError } from "./literals.ts";
import { dialectOf, withoutPreamble } from "./opening.ts";
import { CLOSERS, markSeparators, OPENERS } from "./separators.ts";
import type { Token } from "./token.ts";

export type { ParsedQuery } from "./ast.ts";

/** `(a) --> (b)` parses, as a node and a comment. */
const COMMENTED_EDGE = /\) {1,4}-->? {0,4}\(/;

/** For all that is done to a token outside the chart. */
const TOKEN_STEPS = 20;

interface Parser {
  readonly grammar: Grammar;
  readonly derivations: Derivations;
}

/** An isolate that never sees Cypher never prepares its variant. */
const parsers: Partial<Record<DialectRules["grammar"], Parser>> = { gql: newParser("gql") };

function newParser(variant: DialectRules["grammar"]): Parser {
  const grammar = new Grammar(variant);
  return { grammar, derivations: new Derivations(grammar) };
}

export interface Parse extends ParsedQuery {
  /** Lets another isolate parse the same text without a chart. */
  readonly derivation: string;
}

/** Parses one statement. A leading CYPHER decides its dialect. So do its first words, if none is `requested`. */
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
  const dialect = dialectOf(query, requested);
  const { fallback } = DIALECT_RULES[dialect];
  try {
    const parsed = parseIn(query, dialect, limits, budget, offeredDerivation);
    return fallback !== null && COMMENTED_EDGE.test(query) ? { ...parsed, advice: adviceToUse(fallback) } : parsed;
  } catch (error) {
    const isSyntaxError = error instanceof GqlError && error.code === "syntax_error";
    if (!isSyntaxError || fallback === null || !parsesIn(query, fallback, limits, budget)) throw error;
    throw withFurtherHint(error, adviceToUse(fallback));
  }
}

function parsesIn(query: string, dialect: Dialect, limits: Limits, budget: CompileBudget): boolean {
  try {
    parseIn(query, dialect, limits, budget);
    return true;
  } catch (error) {
    if (error instanceof GqlError) return false;
    throw error;
  }
}

function parseIn(
  query: string,
  dialect: Dialect,
  limits: Limits,
  budget: CompileBudget,
  offeredDerivation?: string,
): Parse {
  const rules = DIALECT_RULES[dialect];
  const parser = parsers[rules.grammar] ?? newParser(rules.grammar);
  parsers[rules.grammar] = parser;
  const { grammar, derivations } = parser;
  const words = resolveKeywords(withoutPreamble(tokenize(query, dialect, grammar.keywords, limits)), rules);
  const tokens = markSeparators(markInlinePatterns(words, rules));
  checkNesting(tokens, limits);
  budget.step(TOKEN_STEPS * tokens.length + (query.length >> 2));

  const derivation = derivations.of(tokens, offeredDerivation, () => onlyParse(query, tokens, grammar, budget));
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

function onlyParse(query: string, tokens: readonly Token[], grammar: Grammar, budget: CompileBudget): Reduction {
  const found = parses(tokens, grammar, budget);
  if (!Array.isArray(found)) throw diagnose(query, tokens, found.index, grammar);
  if (found.length === 1) return found[0];
  throw syntaxError("This query is ambiguous", tokens[0].place, "Put backticks around names that are also keywords.");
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
