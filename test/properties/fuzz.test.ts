import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { GqlError } from "../../src/common/errors.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { Grammar } from "../../src/language/grammar.ts";
import { languageFiles } from "../support/language-file.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 1500);
const LIMITS = { ...DEFAULT_LIMITS, steps: 50_000 };
const PARAMS = { p: 2, list: [1, "a", null] };

const casesOf = (folders: string) => languageFiles(`${folders}/*.gqltest`).flatMap(({ cases }) => cases);
const CASES = casesOf("{gql,sql,expressions}");

const GQL = { variant: "gql", dialects: ["googlesql", "iso"], cases: CASES, graph: "fingraph" };
const CYPHER = { variant: "cypher", dialects: ["cypher", "cypher", "iso"], cases: casesOf("cypher"), graph: "social" };

/** Gives one of some items, the same way for the same seed. */
function picker() {
  let state = SEED;
  return (items) => {
    state = (state * 48271) % 2147483647;
    return items[state % items.length];
  };
}

const NAMES = ["a", "b", "Person", "id", "name", "amount", "Transfers", "INT64", "DAY"];
/** Symbols that the lexer tells apart by their place. */
const MARKED = new Map([
  ["list bar", "|"],
  ["slice colon", ":"],
  ["pattern start", ""],
  ["pattern end", ""],
]);

const TERMINALS = {
  "a string": ["'a'", "''", "'2020-01-01'", "b'x'"],
  "an integer": ["0", "1", "2", "9223372036854775807"],
  "a number": ["0.5", "1e308"],
  "a parameter": ["$p", "@list"],
  "a name": [...NAMES, "COUNT", "SUM", "ARRAY_AGG", "RANK", "CONCAT", "COALESCE"],
};

/** Left to itself the grammar would mostly make schema commands, so most sentences start further in. */
const STARTS = [
  ["", "start"],
  ["", "query"],
  ["MATCH (a)-[b]->()", "gqlQuery"],
  ["MATCH (a)-[b]->() WHERE", "patternExpression", "IS NULL RETURN a"],
  ["MATCH (a)-[b]->{1,2}() LET id = 1, name = 'x' RETURN", "expression"],
  ["WITH Person AS (SELECT 1 AS id, [2] AS a, 'x' AS name, STRUCT(1 AS id) AS b)", "select"],
];

/** Random sentences of the grammar, which take the shortest way out once they are deep or long. */
function sentenceMaker(pick, { variant }) {
  const rules = Map.groupBy(new Grammar(variant).rules, (rule) => rule.name);
  const heights = new Map();
  const heightOf = ({ symbols }) =>
    1 + Math.max(0, ...symbols.map((symbol) => (typeof symbol === "string" ? (heights.get(symbol) ?? Infinity) : 0)));
  for (let round = 0; round < 60; round++) {
    for (const [name, choices] of rules) heights.set(name, Math.min(...choices.map(heightOf)));
  }
  const shortest = new Map(
    [...rules].map(([name, all]) => [name, all.filter((rule) => heightOf(rule) === heights.get(name))]),
  );
  return () => {
    let freedom = pick([10, 25, 60]);
    const expand = (symbol): string[] => {
      if (typeof symbol !== "string")
        return [MARKED.get(symbol.literal) ?? symbol.literal ?? pick(TERMINALS[symbol.description])];
      const choices = rules.get(symbol);
      const isFree = choices.length > 1 && freedom > 0 && pick([true, false]);
      if (isFree) freedom--;
      return pick(isFree ? choices : shortest.get(symbol)).symbols.flatMap(expand);
    };
    const [before, start, after = ""] = pick(STARTS);
    return [before, ...expand(start), after].join(" ");
  };
}

/** The language tests' queries, with a few tokens dropped, repeated or taken from elsewhere. */
function mutantMaker(pick, { cases }) {
  const corpus = cases.map(({ query }) => query.match(/'[^']*'|\w+|\$\w*|\.\.|<?-[>]?|[<>|]=?|\|\||\S/g));
  return () => {
    const tokens = [...pick(corpus)];
    for (let edits = pick([1, 1, 2, 3]); edits > 0; edits--) {
      const donor = pick([tokens, pick(corpus)]);
      const from = pick([...donor.keys()]);
      const graft = pick([
        donor.slice(from, from + pick([0, 1, 1, 3, 6])),
        [pick([...NAMES, "NULL", "$p", "[]", "\u0000"])],
      ]);
      tokens.splice(pick([...tokens.keys()]), pick([0, 1, 1]), ...graft);
    }
    return tokens.join(" ");
  };
}

const UNREPEATABLE = /INSERT|MERGE|SET|REMOVE|DELETE|CREATE|DROP|EXPLAIN|PROFILE|RAND|TABLESAMPLE/;

/** Another plan may meet a bad value or the budget where the first did not, which is no fault. */
function countUnoptimized(graph: MemoryGraph, query: string, dialect, otherwise: number) {
  try {
    return graph.query(query, { dialect, params: PARAMS, optimize: false }).rows.length;
  } catch (error) {
    if (error.code === "runtime_error" || error.code === "limit_exceeded") return otherwise;
    throw error;
  }
}

test.each([
  ["made by the grammar", sentenceMaker, GQL],
  ["mutated", mutantMaker, GQL],
  ["made by Cypher's grammar", sentenceMaker, CYPHER],
  ["mutated from Cypher", mutantMaker, CYPHER],
])("a query %s gives rows or one of the service's errors", { timeout: RUNS * 200 }, (_, maker, language) => {
  const pick = picker();
  const nextQuery = maker(pick, language);
  const seed = readFileSync(new URL(`../../seed/${language.graph}.ndjson`, import.meta.url), "utf8");
  const setUps = CASES.map(({ query }) => query).filter((query) =>
    /^INSERT \(\w*:(Town|Cook|L|Sale|Score|Rain) /.test(query),
  );
  const faults = [];
  let graph: MemoryGraph;
  let answered = 0;
  for (let run = 0; run < RUNS; run++) {
    if (run % 100 === 0) {
      graph = new MemoryGraph(LIMITS).import(seed);
      for (const setUp of setUps) graph.query(setUp);
    }
    const [query, dialect] = [nextQuery(), pick(language.dialects)];
    try {
      const { rows } = graph.query(query, { dialect, params: PARAMS });
      // Counting is enough to show a lost or a repeated row, and holds where the choice of rows is free.
      if (!UNREPEATABLE.test(query) && countUnoptimized(graph, query, dialect, rows.length) !== rows.length) {
        faults.push(`${dialect}: ${query} => the optimizer changes the number of rows`);
      }
      answered++;
    } catch (error) {
      const isFault =
        !(error instanceof GqlError) || error.code === "internal" || /query is ambiguous/.test(error.message);
      if (isFault) faults.push(`${dialect}: ${query} => ${error.message}`);
    }
  }
  expect(faults.sort((a, b) => a.length - b.length).slice(0, 20)).toEqual([]);
  // Otherwise nothing past the parser was tried.
  expect(answered).toBeGreaterThan(RUNS / 100);
});
