import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 150) };

const cell = fc.constantFrom("0", "1", "2", "3", "2.0", "NULL");
const rows = fc.array(fc.tuple(cell, cell), { minLength: 5, maxLength: 9 });
const term = (name) => fc.constantFrom(`${name}.x`, `${name}.y`, `${name}.x + 1`, `COALESCE(${name}.y, 0)`);
const comparison = (left, right) =>
  fc.tuple(term(left), fc.constantFrom("=", "=", "=", "<", "<>"), right === null ? fc.constant("1") : term(right));
const conditions = fc
  .array(fc.oneof(comparison("a", "b"), comparison("b", "a"), comparison("a", null), comparison("b", null)), {
    minLength: 1,
    maxLength: 3,
  })
  .map((parts) => parts.map((part) => part.join(" ")).join(" AND "));

const TABLE = "WITH t AS (SELECT k, x, y FROM N)";
const queriesWith = (on) => [
  `MATCH (a:N), (b:N) WHERE ${on} RETURN a.k, b.k`,
  `MATCH (a:N), (b:N) WHERE ${on} RETURN COUNT(*)`,
  `MATCH (a:N) OPTIONAL MATCH (b:N) WHERE ${on} RETURN a.k, COUNT(b)`,
  `MATCH (a:N) WHERE NOT EXISTS { MATCH (b:N) WHERE ${on} } RETURN a.k`,
  `${TABLE} SELECT k, (SELECT SUM(b.k) FROM t AS b WHERE ${on}) FROM t AS a`,
  `${TABLE} SELECT a.k, b.k, c.k FROM t AS a, t AS c, t AS b WHERE ${on} AND c.x = b.y`,
  `${TABLE} SELECT k, (SELECT COUNT(*) FROM (SELECT * FROM t WHERE k < c.k) AS a FULL JOIN t AS b ON ${on}) FROM t AS c`,
  `${TABLE} SELECT k, (SELECT COUNT(*) FROM t AS a JOIN t AS b ON ${on} AND a.k = b.k + c.k) FROM t AS c`,
];

test("joins and subqueries give the same rows with the optimizer on and off", () => {
  const property = fc.property(rows, conditions, (cells, on) => {
    const graph = new MemoryGraph();
    graph.query(`INSERT (:N {k: 0, x: 0, y: 0}), ${cells.map(([x, y], k) => `(:N {k: ${k + 1}, x: ${x}, y: ${y}})`)}`);
    for (const query of queriesWith(on)) {
      const [fast, plain] = [true, false].map((optimize) => graph.query(query, { optimize }).rows.map(String).sort());
      expect(fast, query).toEqual(plain);
    }
  });
  fc.assert(property, RUNS);
});
