import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";
import { conditions, insertRows, type Row, tables } from "./conditions.ts";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 25) };

const orders = fc.record({
  key: fc.constantFrom("x", "y"),
  descending: fc.boolean(),
  nullsFirst: fc.boolean(),
  skip: fc.nat(2),
});

function comparator({ key, descending, nullsFirst }) {
  const rank = (row: Row) => (row[key] === null ? (nullsFirst ? -9 : 9) : descending ? -row[key] : row[key]);
  return (a: Row, b: Row) => rank(a) - rank(b) || b.k - a.k;
}

test("a declared index gives the rows of a plain scan, in the order of a plain sort", () => {
  let indexScans = 0;
  const queries = fc.array(fc.tuple(conditions(["a"]), orders), { minLength: 12, maxLength: 12 });
  const property = fc.property(tables, queries, (table, cases) => {
    const graph = insertRows(new MemoryGraph(), table);
    for (const [where, order] of cases) {
      const expected = table.rows.filter((a) => where.holds({ a }));
      const match = `MATCH (a:N) WHERE ${where.text} RETURN a.k`;
      expect(graph.query(match).rows.flat().sort(), match).toEqual(expected.map(({ k }) => k));

      const by = `a.${order.key} ${order.descending ? "DESC" : "ASC"} NULLS ${order.nullsFirst ? "FIRST" : "LAST"}`;
      const top = `${match} ORDER BY ${by}, a.k DESC OFFSET ${order.skip} LIMIT 2`;
      const firstFew = expected.toSorted(comparator(order)).slice(order.skip, order.skip + 2);
      expect(graph.query(top).rows.flat(), top).toEqual(firstFew.map(({ k }) => k));
      indexScans += Number(graph.query(`EXPLAIN ${top}`).rows.join().includes("Index scan"));
    }
  });
  fc.assert(property, RUNS);
  expect(indexScans).toBeGreaterThan(RUNS.numRuns);
});
