import { globSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { GqlError } from "../../src/common/errors.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import compiled from "../../src/language/generated/grammar.js";
import { parseLanguageFile } from "../support/language-file.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 1500);
const LIMITS = { ...DEFAULT_LIMITS, steps: 50_000 };
const PARAMS = { p: 2, list: [1, "a", null] };

/** Gives one of some items, the same way for the same seed. */
function picker() {
  let state = SEED;
  return (items) => {
    state = (state * 48271) % 2147483647;
    return items[state % items.length];
  };
}

const NAMES = ["a", "b", "Person", "id", "name", "amount", "Transfers", "INT64", "DAY"];
const TERMINALS = {
  "a string": ["'a'", "''", "'2020-01-01'", "b'x'"],
  "an integer": ["0", "1", "2", "9223372036854775807"],
  "a number": ["0.5", "1e308"],
  "a parameter": ["$p", "@list"],
  "a name": [...NAMES, "COUNT", "SUM", "ARRAY_AGG", "RANK", "CONCAT", "COALESCE"],
};

/** Random sentences of the grammar, which take the shortest way out once they are deep or long. */
function sentenceMaker(pick) {
  const rules = Map.groupBy(compiled.ParserRules, (rule) => rule.name);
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
      if (typeof symbol !== "string") return [symbol.literal ?? pick(TERMINALS[symbol.description])];
      const choices = rules.get(symbol);
      const isFree = choices.length > 1 && freedom > 0 && pick([true, false]);
      if (isFree) freedom--;
      return pick(isFree ? choices : shortest.get(symbol)).symbols.flatMap(expand);
    };
    return expand(compiled.ParserStart).join(" ");
  };
}

/** The language tests' queries, with a few tokens dropped, repeated or taken from elsewhere. */
function mutantMaker(pick) {
  const files = globSync(`${import.meta.dirname}/../language/{gql,sql,expressions}/*.gqltest`).sort();
  const queries = files.flatMap((file) => parseLanguageFile(readFileSync(file, "utf8")).cases);
  const corpus = queries.map(({ query }) => query.match(/'[^']*'|\w+|<?-[>]?|[<>|]=?|\|\||\S/g));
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

test.each([
  ["made by the grammar", sentenceMaker],
  ["mutated", mutantMaker],
])("a query %s gives rows or one of the service's errors", { timeout: RUNS * 80 }, (_, maker) => {
  const pick = picker();
  const nextQuery = maker(pick);
  const seed = readFileSync(new URL("../../seed/fingraph.ndjson", import.meta.url), "utf8");
  const faults = [];
  let graph: MemoryGraph;
  let answered = 0;
  for (let run = 0; run < RUNS; run++) {
    if (run % 50 === 0) graph = new MemoryGraph(LIMITS).import(seed);
    const [query, dialect] = [nextQuery(), pick(["googlesql", "iso"])];
    try {
      graph.query(query, { dialect, params: PARAMS });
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
