import fc from "fast-check";
import { expect, test } from "vitest";
import { compositeKey } from "../../src/common/keys.ts";
import { sameType } from "../../src/values/coercion.ts";
import { arrayOf, INT64, STRING, structOf, typeKey } from "../../src/values/type.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

// One cache serves every graph in the process, as it serves every tenant in an isolate.

function graphOf(...statements: string[]) {
  const graph = new MemoryGraph();
  for (const statement of statements) graph.query(statement);
  return graph;
}

test("graphs of one size do not share a plan", () => {
  const query = "MATCH (p:P) WHERE p.k = 1 RETURN p.v AS v";
  const indexed = graphOf("INSERT (:P {k: 1, v: 'text'}), (:P {k: 2})", "CREATE INDEX by_k ON P (k)");
  const plain = graphOf("INSERT (:P {k: 1, v: 7}), (:P {k: 2})");
  expect(indexed.query(query)).toMatchObject({ rows: [["text"]], columns: [{ type: "STRING" }] });
  expect(plain.query(query)).toMatchObject({ rows: [[7]], columns: [{ type: "INT64" }] });
});

test("a plan is not used after the schema that it was made for", () => {
  const graph = graphOf("INSERT (:P {k: 1}), (:P {k: 2})", "CREATE INDEX by_k ON P (k)");
  const query = "MATCH (p:P {k: 1}) RETURN p.k";
  graph.query(query);
  graph.query("DROP INDEX by_k");
  expect(graph.query(query).rows).toEqual([[1]]);
});

test("a plan is not shared between parameters of different shapes, however their fields are named", () => {
  const b = (r: object) => new MemoryGraph().query("RETURN $r.b", { params: { r } }).rows;
  expect(b({ "x INT64, a": 1, b: 2 })).toEqual([[2]]);
  expect(b({ x: 10, a: 20, b: 30 })).toEqual([[30]]);
});

test("a plan is not shared between time zones, dialects, or values that shaped it", () => {
  const graph = graphOf("INSERT ()-[:R]->()-[:R]->()");
  const noon = (timeZone: string) => graph.query("RETURN TIMESTAMP '2020-01-01 12:00:00'", { timeZone }).rows;
  expect([noon("UTC"), noon("Asia/Tokyo")]).toEqual([[["2020-01-01T12:00:00Z"]], [["2020-01-01T03:00:00Z"]]]);
  const caret = (dialect) => graph.query("RETURN 2 ^ 3", { dialect }).rows;
  expect([caret("iso"), caret("googlesql")]).toEqual([[[8]], [[1]]]);
  const paths = (n: number) => graph.query("MATCH ()-[]->{$n}() RETURN COUNT(*)", { params: { n } }).rows;
  expect([paths(1), paths(2)]).toEqual([[[2]], [[1]]]);
});

test("a second run is not planned again", () => {
  const graph = graphOf("INSERT (:P {k: 1})-[:R]->(:P {k: 2})");
  const steps = (k: number) => graph.query("MATCH (a:P {k: $k})-[:R]->(b) RETURN b.k", { params: { k } }).stats.steps;
  expect(steps(1)).toBeGreaterThan(4 * steps(2));
});

test("two tests of type are one grouping key only if their types are the same", () => {
  const query =
    "SELECT x IS TYPED STRUCT<`a INT64, b` INT64> FROM (SELECT STRUCT(1 AS a, 2 AS b) AS x) GROUP BY x IS TYPED STRUCT<a INT64, b INT64>";
  expect(() => new MemoryGraph().query(query)).toThrow(/neither grouped nor aggregated/);
});

test("types have the same key just when they are the same", () => {
  const name = fc.constantFrom("", "a", "a INT64, a", '","INT64"],["a', "STRUCT");
  const { type } = fc.letrec((tie) => ({
    type: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(INT64, STRING),
      tie("type").map(arrayOf),
      fc.array(fc.record({ name, type: tie("type") }), { maxLength: 2 }).map((fields) => structOf(fields)),
    ),
  }));
  const types = fc.sample(type, { seed: 1, numRuns: 2000 });
  for (const alike of Map.groupBy(types, (each) => compositeKey(typeKey(each))).values()) {
    expect(alike.filter((each) => !sameType(each, alike[0]))).toEqual([]);
  }
});
