import { expect, test } from "vitest";
import { Budget } from "../../src/common/budget.ts";
import { DEFAULT_LIMITS, LIMIT_DEFINITIONS } from "../../src/common/limits.ts";
import { answer } from "../../src/protocol/answer.ts";
import { rowChunks } from "../../src/protocol/row-stream.ts";
import { statementsOf } from "../../src/protocol/statements.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

const graph = new MemoryGraph();
graph.query("FOR k IN GENERATE_ARRAY(0, 2999) INSERT (:P {_id: CAST(k AS STRING), k: k, text: REPEAT('x', 100)})");
graph.query("MATCH (a:P WHERE a.k < 8), (b:P WHERE b.k < 8) INSERT (a)-[:R]->(b)");

const LOW = { steps: 2000, queryMemoryBytes: 50_000, spillBytes: 50_000, valueBytes: 50_000, resultBytes: 50_000 };

/** The hint for a statement, or for a batch of them, with one limit set low. */
function hintAt(limit: keyof typeof LOW, sent: string | string[], format: "json" | "ndjson" = "json") {
  const limits = { ...DEFAULT_LIMITS, spillBytes: 0, [limit]: LOW[limit] };
  const isBatch = Array.isArray(sent);
  const body = JSON.stringify(isBatch ? { statements: sent.map((query) => ({ query })) } : { query: sent });
  const call = { body, isBatch, format, needsGraph: true, writes: false };
  const statements = statementsOf(call, limits);
  const budget = new Budget(limits);
  const view = graph.store.begin(budget);
  try {
    if (format === "ndjson") Array.from(rowChunks(statements[0], view, budget, "object"));
    else answer(call, statements, view, budget, "object");
  } catch (error) {
    expect(error.limit).toBe(limit);
    expect(error.hint).toContain("The Worker variable LIMIT_");
    return error.hint;
  } finally {
    view.rollback();
    budget.close();
  }
  throw new Error("Expected the limit to be met");
}

const PAIRS = "MATCH (a:P), (b:P) WHERE a.k + b.k < 0";

test.each([
  ["steps", `${PAIRS} RETURN a.k`, /first rows are enough/],
  ["queryMemoryBytes", "MATCH (p:P) RETURN p.text ORDER BY p.text || 'a'", /sort keeps only/],
  ["resultBytes", "MATCH (p:P) RETURN p.text", /stream the rows/],
] as const)("at %s, a LIMIT is advised where it would help: %s", (limit, query, advice) => {
  expect(hintAt(limit, query)).toMatch(/Add a LIMIT/);
  expect(hintAt(limit, query)).toMatch(advice);
});

test.each([
  ["steps", `${PAIRS} RETURN a.k LIMIT 1`, /Start each pattern/],
  ["steps", `${PAIRS} RETURN COUNT(*)`, /Start each pattern/],
  ["steps", `${PAIRS} RETURN a.k ORDER BY b.k`, /EXPLAIN/],
  ["steps", "MATCH (p:P) SET p.k = 0", /Write in parts/],
  ["steps", "MATCH p = TRAIL ({_id: '0'})-[:R]->+() RETURN MAX(PATH_LENGTH(p))", /upper bound/],
  ["steps", "WITH RECURSIVE t AS (SELECT 1 n UNION ALL SELECT n + 1 FROM t) SELECT MAX(n) FROM t", /recursion ends/],
  ["steps", "CREATE INDEX by_k ON P (k)", /before loading/],
  ["steps", "RETURN SIZE(GENERATE_ARRAY(1, 100000))", /^EXPLAIN/],
  ["queryMemoryBytes", "MATCH (p:P) RETURN p.text ORDER BY p.text || 'a' LIMIT 2500", /fewer rows/],
  ["queryMemoryBytes", "MATCH (p:P) RETURN COLLECT(p.text)", /instead of collecting/],
  ["queryMemoryBytes", "SELECT MAX(text) OVER () FROM P", /before the window/],
  ["queryMemoryBytes", "MATCH (p:P) SET p.k = 0 RETURN p.text", /Write in parts/],
  ["valueBytes", "MATCH (p:P) RETURN COLLECT(p.text)", /instead of collecting/],
  ["valueBytes", "RETURN REPEAT('x', 100000)", /smaller string/],
  ["resultBytes", "MATCH (p:P) RETURN p.text LIMIT 2500", /fewer rows.*stream/],
  ["resultBytes", "MATCH (p:P) RETURN COLLECT(p.text)", /^Return the rows instead.*smaller values in each row/],
  ["resultBytes", "MATCH (p:P) SET p.k = 0 RETURN p.text", /^Nothing was written[^:]*$/],
] as const)("at %s, other advice is given where a LIMIT is there or would not help: %s", (limit, query, advice) => {
  expect(hintAt(limit, query)).not.toMatch(/add a LIMIT/i);
  expect(hintAt(limit, query)).toMatch(advice);
});

test("a stream is not told to stream, and a batch is told that its statements share the limit", () => {
  expect(hintAt("resultBytes", "MATCH (p:P) RETURN REPEAT(p.text, 900)", "ndjson")).toMatch(/^Return smaller values/);
  expect(hintAt("resultBytes", ["MATCH (p:P) RETURN p.text"])).toMatch(/Sent alone/);
  expect(hintAt("steps", new Array(1000).fill("MATCH (p {_id: '1'}) RETURN p.k"))).toMatch(
    /^The statements of a batch/,
  );
});

test("where no plan is known, no limit advises a LIMIT", () => {
  expect(Object.values(LIMIT_DEFINITIONS).filter(({ advice }) => /LIMIT/.test(advice))).toEqual([]);
});
