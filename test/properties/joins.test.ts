import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";
import { type Condition, conditions, insertRows, type Row, tables } from "./conditions.ts";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 60) };

const NO_ROW: Row = { k: null, x: null, y: null };
const TABLE = "WITH t AS (SELECT k, x, y FROM N)";

/** A nested-loop join, by the definition. */
function join(type: string, lefts: Row[], rights: Row[], on: Condition): Row[][] {
  const pairs = lefts.flatMap((a) => rights.filter((b) => on.holds({ a, b })).map((b) => [a, b]));
  const alone = (rows: Row[], side: number) => rows.filter((row) => !pairs.some((pair) => pair[side] === row));
  return [
    ...pairs,
    ...(type === "LEFT" || type === "FULL" ? alone(lefts, 0).map((a) => [a, NO_ROW]) : []),
    ...(type === "RIGHT" || type === "FULL" ? alone(rights, 1).map((b) => [NO_ROW, b]) : []),
  ];
}

/** Each query, with the rows that it must give. */
function queriesOver(rows: Row[], on: Condition, where: Condition): [string, unknown[][]][] {
  const keys = (pairs: Row[][]) => pairs.map(([a, b]) => [a.k, b.k]);
  const filtered = (type: string) => keys(join(type, rows, rows, on).filter(([a, b]) => where.holds({ a, b })));
  const partners = (a: Row) => rows.filter((b) => on.holds({ a, b }));
  const perRow = (value: (row: Row) => unknown) => rows.map((row) => [row.k, value(row)]);
  const inner = join("INNER", rows, rows, on);
  const before = (c: Row) => rows.filter(({ k }) => k < c.k);
  return [
    ...["INNER", "LEFT", "RIGHT", "FULL"].map((type): [string, unknown[][]] => [
      `SELECT a.k, b.k FROM N AS a ${type} JOIN N AS b ON ${on.text} WHERE ${where.text}`,
      filtered(type),
    ]),
    [`MATCH (a:N), (b:N) WHERE ${on.text} FILTER ${where.text} RETURN a.k, b.k`, filtered("INNER")],
    [`MATCH (a:N) OPTIONAL MATCH (b:N) WHERE ${on.text} FILTER ${where.text} RETURN a.k, b.k`, filtered("LEFT")],
    [
      `SELECT a.k, b.k FROM N AS a LEFT JOIN LATERAL (SELECT * FROM N AS b WHERE ${on.text}) AS b WHERE ${where.text}`,
      filtered("LEFT"),
    ],
    [`MATCH (a:N), (b:N) WHERE ${on.text} RETURN COUNT(*)`, [[inner.length]]],
    [`MATCH (a:N) OPTIONAL MATCH (b:N) WHERE ${on.text} RETURN a.k, COUNT(b)`, perRow((a) => partners(a).length)],
    [`MATCH (a:N) OPTIONAL MATCH (b:N) WHERE ${on.text} RETURN a.k, COUNT(*)`, perRow((a) => partners(a).length || 1)],
    [`MATCH (a:N) RETURN a.k, NOT EXISTS { MATCH (b:N) WHERE ${on.text} }`, perRow((a) => partners(a).length === 0)],
    [
      `${TABLE} SELECT k, k IN (SELECT b.k FROM t AS b WHERE ${on.text}) FROM t AS a`,
      perRow((a) => partners(a).includes(a)),
    ],
    [
      `${TABLE} SELECT k, (SELECT MAX(b.k) FROM t AS b WHERE ${on.text}) FROM t AS a`,
      perRow((a) => partners(a).at(-1)?.k ?? null),
    ],
    [
      `${TABLE} SELECT a.k, b.k, c.k FROM t AS a, t AS c, t AS b WHERE ${on.text} AND c.x = b.y`,
      inner.flatMap(([a, b]) => rows.filter((c) => c.x !== null && c.x === b.y).map((c) => [a.k, b.k, c.k])),
    ],
    [
      `${TABLE} SELECT k, (SELECT COUNT(*) FROM (SELECT * FROM t WHERE k < c.k) AS a FULL JOIN t AS b ON ${on.text}) FROM t AS c`,
      perRow((c) => join("FULL", before(c), rows, on).length),
    ],
    [
      `${TABLE} SELECT k, (SELECT COUNT(*) FROM t AS a JOIN t AS b ON ${on.text} AND a.k = b.k + c.k) FROM t AS c`,
      perRow((c) => inner.filter(([a, b]) => a.k === b.k + c.k).length),
    ],
  ];
}

test("joins and subqueries give a nested loop's rows, optimized or not, with or without indexes", () => {
  const both = conditions(["a", "b"]);
  const property = fc.property(tables, both, both, (table, on, where) => {
    const graph = insertRows(new MemoryGraph(), table);
    const sorted = (rows: unknown[][]) => rows.map((row) => JSON.stringify(row)).sort();
    for (const [query, expected] of queriesOver(table.rows, on, where)) {
      for (const optimize of [true, false]) {
        expect(sorted(graph.query(query, { optimize }).rows), `${query} (optimize: ${optimize})`).toEqual(
          sorted(expected),
        );
      }
    }
  });
  fc.assert(property, RUNS);
});
