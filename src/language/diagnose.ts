import { type GqlError, type Place, unsupported } from "../common/errors.ts";
import { didYouMean } from "../common/suggest.ts";
import { type Expectation, expectationsAfter } from "./chart.ts";
import type { Grammar } from "./grammar.ts";
import { syntaxError } from "./literals.ts";
import type { Token } from "./token.ts";
import { unsupportedFeature } from "./unsupported.ts";

const MARKED_SYMBOLS = new Map([
  ["list bar", "|"],
  ["slice colon", ":"],
  ["chain dot", "."],
  ["message brace", "{"],
  ["pattern start", "("],
  ["pattern end", ")"],
]);
const COMPARISONS = new Set("= <> != < <= > >=".split(" "));

/** How the tokens end where a pattern has been read as arithmetic. */
const PATTERN_AS_VALUE = /(?:- \[ :|\) - ->|- - \( \))$/;
const MOST_LISTED = 8;
const PRIVACY_CLAUSES = /^WITH (?:ANONYMIZATION|DIFFERENTIAL_PRIVACY|AGGREGATION_THRESHOLD)$/;
const OPERATORS = new Set(
  "OR XOR AND NOT IS IN LIKE BETWEEN OVER CONTAINS STARTS ENDS REGEXP =~ .. | ^ & << + - * / % || ** . [ = <> != < <= > >= : -> => ~".split(
    " ",
  ),
);

/** Explains why no rule fits the token at `index`, or the end of the query. */
export function diagnose(query: string, tokens: readonly Token[], index: number, grammar: Grammar): GqlError {
  const token = tokens.at(index);
  const place = token?.place ?? endOf(query);
  const feature = unsupportedFeature(tokens, index);
  if (feature !== undefined) return unsupported(feature, place);

  const expectations = expectationsAfter(tokens.slice(0, index), grammar);
  const found =
    token === undefined
      ? "end of query"
      : JSON.stringify(query.slice(token.start, token.end).slice(0, 40).toWellFormed());
  const hint = hintFor(tokens, index, expectations, grammar);
  return syntaxError(`Unexpected ${found}. Expected ${listOf(expectations)}`, place, hint);
}

function hintFor(
  tokens: readonly Token[],
  index: number,
  expectations: readonly Expectation[],
  grammar: Grammar,
): string | undefined {
  const [before, token] = [tokens[index - 1], tokens[index]];
  if (token?.text === "ORDER" && ["LIMIT", "OFFSET", "SKIP"].includes(tokens[index - 2]?.text)) {
    return "ORDER BY goes before OFFSET and LIMIT.";
  }
  if (before?.text === ";") return "Send one statement at a time, or use the batch route.";
  if (
    PATTERN_AS_VALUE.test(
      tokens
        .slice(Math.max(0, index - 3), index + 1)
        .map(({ text }) => text)
        .join(" "),
    )
  ) {
    return "To test for a pattern, write EXISTS { … }. To count its matches, write COUNT { … }.";
  }
  const expects = (text: string): boolean =>
    expectations.some(({ symbol }) => "literal" in symbol && symbol.literal === text);
  if (COMPARISONS.has(token?.text) && expects("AND")) return "Comparisons do not chain: use AND, or parentheses.";
  const hint = token && nearKeyword(token, expectations);
  if (hint !== undefined) return hint;
  if (token?.reserved && expectations.some(({ symbol }) => "test" in symbol)) {
    return `${token.text} is a reserved word: as a name it needs backticks.`;
  }
  // A misspelt keyword is often taken for a name, and the fault shows one token later.
  return before?.kind === "identifier"
    ? nearKeyword(before, expectationsAfter(tokens.slice(0, index - 1), grammar))
    : undefined;
}

function nearKeyword(token: Token, expectations: readonly Expectation[]): string | undefined {
  if (token.kind !== "identifier" || token.value.length < 3) return undefined;
  return didYouMean(
    token.value,
    expectations.flatMap(({ symbol }) => ("literal" in symbol && /^\w+$/.test(symbol.literal) ? [symbol.literal] : [])),
  );
}

function listOf(expectations: readonly Expectation[]): string {
  const names = new Set(expectations.map(describe));
  for (const implied of ["trailing comma", ...(names.has("an expression") ? ["[", "{"] : [])]) names.delete(implied);
  const continuesExpression = names.has("||");
  const listed = [...names].filter((name) => !(continuesExpression && OPERATORS.has(name)));
  const rank = (name: string): number => {
    if (name === "an expression" || /^[)\]}]$/.test(name)) return 0;
    if (PRIVACY_CLAUSES.test(name)) return 3;
    return /^(?:RETURN|MATCH|SELECT|FROM|WHERE|AS|,|a .*|an .*)$/.test(name) ? 1 : 2;
  };
  const shown = listed.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_LISTED);
  const items = shown.map((name) => (/^\w/.test(name) ? name : `"${name}"`));
  if (continuesExpression) items.push("an operator");
  if (listed.length > shown.length) items.push("another keyword");
  return items.length === 0
    ? "the end of the query"
    : new Intl.ListFormat("en-GB", { type: "disjunction" }).format(items);
}

function describe({ symbol, startsExpression }: Expectation): string {
  if (startsExpression) return "an expression";
  return "literal" in symbol ? (MARKED_SYMBOLS.get(symbol.literal) ?? symbol.literal) : symbol.description;
}

function endOf(query: string): Place {
  const lines = query.trimEnd().split("\n");
  return { line: lines.length, column: lines[lines.length - 1].length + 1 };
}
