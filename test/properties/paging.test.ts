import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DIALECTS } from "../../src/common/dialect.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 300) };
const OPERATORS = ["<", "<=", ">", ">="] as const;
const MIRRORED = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

type Key = number | null;

function graphOf(rows: readonly object[], ...indexes: string[]) {
  const graph = new MemoryGraph();
  graph.batch(indexes.map((properties) => `CREATE INDEX ON NODE Item (${properties})`));
  return graph.import(
    rows.map((properties) => JSON.stringify({ kind: "node", labels: ["Item"], properties })).join("\n"),
  );
}

/** The SQL standard's rule. */
function holds(operator: string, left: readonly Key[], right: readonly Key[]) {
  const at = left.findIndex((value, position) => value === null || value !== right[position]);
  if (at < 0) return operator.endsWith("=");
  return left[at] !== null && right[at] !== null && left[at] < right[at] === operator.startsWith("<");
}

test("a page through a composite index is that part of the sorted rows", () => {
  // Runs of ties are short and long on each property, and any property may be missing.
  const skewed = fc.option(fc.oneof(fc.constant(3), fc.nat(3), fc.nat(40)), { freq: 8 });
  const keys = fc.tuple(skewed, skewed, skewed);
  const rows = fc.sample(keys, { seed: RUNS.seed, numRuns: 2500 });
  const graph = graphOf(
    rows.map(([a, b, c]) => ({ a, b, c })),
    "a, b, c",
  );
  const pages = fc.record({
    dialect: fc.constantFrom(...DIALECTS),
    operator: fc.option(fc.constantFrom(...OPERATORS)),
    isMirrored: fc.boolean(),
    fixesFirst: fc.boolean(),
    width: fc.constantFrom(2, 3),
    cursor: keys,
    descending: fc.boolean(),
    nullsFirst: fc.tuple(fc.boolean(), fc.boolean(), fc.boolean()),
    limit: fc.constantFrom(1, 7, 60, 900),
  });
  const check = ({ dialect, operator, isMirrored, fixesFirst, width, cursor, descending, nullsFirst, limit }) => {
    const columns = fixesFirst ? [1, 2] : [0, 1, 2];
    const compared = columns.slice(0, width);
    const [row, bound] = ["n.", "$"].map((prefix) => `(${compared.map((at) => prefix + "abc"[at])})`);
    const comparison = isMirrored ? `${bound} ${MIRRORED[operator]} ${row}` : `${row} ${operator} ${bound}`;
    const order = columns.map(
      (at) => `n.${"abc"[at]} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst[at] ? "FIRST" : "LAST"}`,
    );
    const query = `MATCH (n:Item) WHERE ${fixesFirst ? "n.a = 3" : "TRUE"} AND ${operator === null ? "TRUE" : comparison}
      RETURN n.a, n.b, n.c ORDER BY ${order} LIMIT ${limit}`;
    const picked = (values: readonly Key[]) => compared.map((at) => values[at]);
    const expected = rows
      .filter(
        (values) =>
          (!fixesFirst || values[0] === 3) && (operator === null || holds(operator, picked(values), picked(cursor))),
      )
      .sort((x, y) => {
        const at = columns.find((column) => x[column] !== y[column]);
        if (at === undefined) return 0;
        if (x[at] === null || y[at] === null) return (x[at] === null) === nullsFirst[at] ? -1 : 1;
        return descending ? y[at] - x[at] : x[at] - y[at];
      });
    const params = { a: cursor[0], b: cursor[1], c: cursor[2] };
    expect(graph.query(query, { dialect, params }).rows, query).toEqual(expected.slice(0, limit));
  };
  fc.assert(fc.property(pages, check), RUNS);
});

describe.each(DIALECTS)("in %s, a page costs the same at any depth", (dialect) => {
  const COUNT = 12_000;
  const row = (id: number) => ({
    id,
    third: Math.floor((3 * id) / COUNT),
    pair: id >> 1,
    price: { $float64: id >> 12 },
  });
  let graph: MemoryGraph;

  test.each(["third", "pair", "price"])("by (%s, id)", (lead) => {
    graph ??= graphOf(
      Array.from({ length: COUNT }, (_, at) => row((at * 7) % COUNT)),
      "third",
      "third, id",
      "pair, id",
      "price, id",
    );
    for (const operator of OPERATORS) {
      const [direction, sign] = operator.startsWith("<") ? ["DESC", -1] : ["ASC", 1];
      const query = `MATCH (n:Item) WHERE (n.${lead}, n.id) ${operator} ($lead, $id)
        RETURN n.id ORDER BY n.${lead} ${direction}, n.id ${direction} LIMIT 20`;
      const page = (id: number) =>
        graph.query(query, { dialect, params: { lead: row(id)[lead].$float64 ?? row(id)[lead], id } });
      page(0);
      for (const id of [30, 2000, 3990, 4010, 6000, COUNT - 30]) {
        const { rows, stats } = page(id);
        const first = operator.endsWith("=") ? id : id + sign;
        expect(rows).toEqual(Array.from({ length: 20 }, (_, at) => [first + sign * at]));
        expect(stats.steps, `${operator} from ${id}`).toBeLessThan(1000);
      }
    }
  });
});

test("a cursor that the index cannot be searched for still gives the rows that it should", () => {
  const day = (number: number) => ({ $date: `2020-01-0${number}` });
  const graph = graphOf(
    [
      { a: 1, b: day(1) },
      { a: 1, b: day(3) },
      { a: 2, b: day(2) },
      { a: 3, b: day(1) },
    ],
    "a, b",
  );
  const after = (a: number, b: unknown) =>
    graph.query("MATCH (n:Item) WHERE (n.a, n.b) > ($a, $b[0]) RETURN n.a ORDER BY n.a, n.b LIMIT 2", {
      params: { a, b: [b, 0, ""] },
    }).rows;
  expect(after(1, "2020-01-02")).toEqual([[1], [2]]);
  expect(after(1, null)).toEqual([[2], [3]]);
  expect(after(0, "never")).toEqual([[1], [1]]);
  expect(() => after(1, "never")).toThrow(expect.objectContaining({ code: "runtime_error" }));
});

test("Cypher's NaN stays last, which an index puts first", () => {
  const graph = graphOf(
    [1.5, "NaN", 0.5, 2.5].map((a, b) => ({ a: { $float64: a }, b })),
    "a, b",
  );
  const top = (condition: string) =>
    graph.query(`CYPHER MATCH (n:Item) WHERE ${condition} RETURN n.b ORDER BY n.a DESC, n.b DESC LIMIT 2`).rows.flat();
  expect(top("TRUE")).toEqual([1, 3]);
  expect(top("(n.a, n.b) < (2.5, 3)")).toEqual([0, 2]);
});

test("a page is as cheap in SQL, by a time sent as text, and beside a wider bound", () => {
  const at = (id: number) => new Date(Date.UTC(2020, 0, 1 + (id >> 10))).toISOString();
  const graph = graphOf(
    Array.from({ length: 4000 }, (_, id) => ({ id, at: { $timestamp: at(id) } })),
    "at, id",
  );
  const params = { start: at(0), at: at(2500), id: 2500 };
  for (const query of [
    "SELECT id FROM Item WHERE at >= @start AND (at, id) > (@at, @id) ORDER BY at, id LIMIT 2",
    `MATCH (n:Item) FILTER (n.at, n.id) > ('${params.at}', 2500) LET t = n.at RETURN n.id AS id ORDER BY t, id LIMIT 2`,
  ]) {
    graph.query(query, { params });
    const { rows, stats } = graph.query(query, { params });
    expect(rows).toEqual([[2501], [2502]]);
    expect(stats.steps, query).toBeLessThan(1000);
  }
});
