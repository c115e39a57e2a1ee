import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 60) };

/** Two groups of nodes, with every way that a number is stored: packed, missing, among other types, and inline. */
const graph = new MemoryGraph({ ...DEFAULT_LIMITS, cacheBytes: 256 * 1024 });
graph.query(`FOR k IN GENERATE_ARRAY(0, 4399) INSERT (:N {
  k: k, small: MOD(k * 7, 11) - 3, sparse: CASE WHEN MOD(k, 3) = 0 THEN k END, float: MOD(k * 13, 40) / 4,
  large: 4503599627370000 + k * 3, mixed: CASE WHEN MOD(k, 2) = 0 THEN k ELSE k / 8 END,
  wild: CASE MOD(k, 900) WHEN 1 THEN CAST('NaN' AS FLOAT64) WHEN 2 THEN CAST('-inf' AS FLOAT64) ELSE k / 2 END,
  odd: CASE k WHEN 4300 THEN NUMERIC '1.5' WHEN 4301 THEN 9007199254740993 ELSE k END,
  word: CASE WHEN MOD(k, 7) > 0 THEN 'w' || CAST(MOD(k, 5) AS STRING) END, flag: MOD(k, 3) = 0,
  text: CASE k WHEN 4200 THEN 'é7' ELSE 'some text ' || REPEAT('x', MOD(k, 30)) || CAST(k AS STRING) END
})`);
graph.query(
  "MATCH (n:N) WHERE n.k IN [5, 6, 4200] SET n.small = 100, n.sparse = NULL, n.float = 2.0, n.word = 'w7', n.text = NULL",
);
graph.query("MATCH (n:N) WHERE n.k IN [9, 4100] DELETE n");
graph.query("MATCH (n:N {k: 12}) REMOVE n:N SET n:Other");

const properties = fc.constantFrom("k", "small", "sparse", "float", "large", "mixed", "wild", "odd", "never");
const { number, condition } = fc.letrec((tie) => ({
  number: fc.oneof(
    { maxDepth: 2 },
    { arbitrary: properties.map((name) => `n.${name}`), weight: 3 },
    fc.constantFrom("0", "2", "-3", "2.0", "0.5", "2000", "$p", "NULL", "ABS(n.small)"),
    fc
      .tuple(tie("number"), fc.constantFrom("+", "-", "*", "/", "%"), tie("number"))
      .map((parts) => `(${parts.join(" ")})`),
  ),
  condition: fc.oneof(
    { maxDepth: 2 },
    fc
      .tuple(tie("number"), fc.constantFrom("<", "<=", "=", "<>", ">", ">="), tie("number"))
      .map((parts) => parts.join(" ")),
    tie("number").map((operand) => `${operand} IS NULL`),
    fc.constantFrom(
      "n.word = 'w1'",
      "n.word IS NULL",
      "n.flag",
      "n.text CONTAINS 'x7'",
      "n.text < n.word",
      "n.text > 't'",
    ),
    fc.constantFrom("CAST(RIGHT(n.text, 2) AS INT64) > $p", "COALESCE(n.word, 'w7') IN ['w7', 'w2']"),
    tie("condition").map((operand) => `NOT (${operand})`),
    fc.tuple(tie("condition"), fc.constantFrom("AND", "OR"), tie("condition")).map((parts) => `(${parts.join(" ")})`),
  ),
}));

function outcome(query, optimize) {
  try {
    return graph.query(query, { params: { p: 7 }, optimize }).rows;
  } catch (error) {
    if (error.code !== "runtime_error" && error.code !== "invalid_query") throw error;
    return error.code;
  }
}

/** Floats are summed in another grouping, which may move their last digit. */
const rounded = (result) =>
  JSON.stringify(result, (_, value) =>
    Number.isInteger(value) || typeof value !== "number" ? value : value.toPrecision(12),
  );

test("a scan in batches gives the rows, the types and the errors of one that goes row by row", () => {
  const aggregates = fc.constantFrom("SUM", "AVG", "MIN", "MAX", "COUNT");
  fc.assert(
    fc.property(condition, number, number, aggregates, (where, value, key, name) => {
      const results = `${name}(${value}) AS x, COUNT(*) AS c`;
      for (const query of [
        `MATCH (n:N) WHERE ${where} RETURN n.k`,
        `MATCH (n:N) WHERE ${where} RETURN n.k LIMIT 2`,
        `MATCH (n:N) WHERE ${where} RETURN ${results}`,
        `MATCH (n:N) WITH ${results} RETURN x, x IS TYPED INT64`,
        `MATCH (n:N) WITH ${key} AS key, ${results} RETURN key, key IS TYPED INT64, x, x IS TYPED INT64, c`,
      ]) {
        const plain = outcome(query, false);
        const batched = outcome(query, true);
        // The optimizer may spare a row the part of a condition that would fail on it.
        if (plain !== "runtime_error" || !/AND/.test(query)) expect(rounded(batched), query).toBe(rounded(plain));
      }
    }),
    RUNS,
  );
});

test.each([
  ["RETURN SUM(n.k)", [[4400 * 2199.5 - 9 - 12 - 4100]]],
  ["RETURN MIN(n.float), MAX(n.small), COUNT(n.sparse)", [[0, 100, 1467 - 4]]],
  ["WHERE n.word || '' = 'w7' RETURN n.k", [[5], [6], [4200]]],
  ["WHERE n.k * 2 >= 8796 OR n.k < 1 RETURN n.k", [[0], [4398], [4399]]],
])("%s takes less than a step for each node", (rest, rows) => {
  const query = `MATCH (n:N) ${rest}`;
  graph.query(query);
  const result = graph.query(query);
  expect(result.rows).toEqual(rows);
  expect(result.stats.steps).toBeLessThan(4000);
});
