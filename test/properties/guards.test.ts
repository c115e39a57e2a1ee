import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";
import { insertRows, type Row, tables } from "./conditions.ts";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 250) };

class DivisionByZero extends Error {}

function divide(dividend: number, divisor: number | null) {
  if (divisor === 0) throw new DivisionByZero();
  return divisor === null ? Number.NaN : Math.trunc(dividend / divisor);
}

/** There is an edge from a to b where a.y = b.k, so a node whose y is NULL has none. */
const successors = (all: Row[], a: Row) => all.filter((b) => b.k === a.y);

/** A statement, and what it makes of one row. `v` is the variable that it reads, and `fresh` one that it may bind. */
type Statement = (v: string, fresh: string) => { text: string; binds?: boolean; run(row, all: Row[]): object[] };

const filter = (text: string, holds) => ({ text: `FILTER ${text}`, run: (row, all) => (holds(row, all) ? [row] : []) });
const binding = (text: string, fresh: string, find) => ({
  text,
  binds: true,
  run: (row, all) => find(row, all).map((found) => ({ ...row, [fresh]: found })),
});

const GUARDS: Statement[] = [
  (v) => filter(`${v}.x > 0`, (row) => row[v].x > 0),
  (v) => filter(`COALESCE(${v}.x, 0) <> 0`, (row) => row[v].x),
  (v) => filter(`EXISTS { (${v})-[]->() }`, (row, all) => successors(all, row[v]).length > 0),
  (v, w) => binding(`MATCH (${v})-[]->(${w})`, w, (row, all) => successors(all, row[v])),
  (v, w) => binding(`MATCH (${v})<-[]-(${w})`, w, (row, all) => all.filter((b) => b.y === row[v].k)),
  (v, w) => binding(`MATCH (${w}:N) FILTER ${w}.k < ${v}.x`, w, (row, all) => all.filter((b) => b.k < row[v].x)),
  (v, w) => ({ text: `FOR ${w}_ IN GENERATE_ARRAY(1, ${v}.x)`, run: (row) => Array(row[v].x ?? 0).fill(row) }),
  (v, w) => ({ text: `LET ${w}_ = ${v}.x * 2 FILTER ${w}_ > 0`, run: (row) => (row[v].x > 0 ? [row] : []) }),
  () => ({ text: "RETURN * NEXT", run: (row) => [row] }),
];

const DIVISIONS: Statement[] = [
  (v) => filter(`DIV(6, ${v}.x) > 2`, (row) => divide(6, row[v].x) > 2),
  (v) => filter(`DIV(3, a.x) = DIV(3, ${v}.x)`, (row) => divide(3, row.a.x) === divide(3, row[v].x)),
  (v, w) =>
    binding(`MATCH (${w}:N {k: DIV(3, ${v}.x)})`, w, (row, all) => all.filter((b) => b.k === divide(3, row[v].x))),
  (v, w) =>
    binding(`MATCH (${w}:N) WHERE ${w}.k + 1 = DIV(3, ${v}.x)`, w, (row, all) =>
      all.filter((b) => b.k + 1 === divide(3, row[v].x)),
    ),
];

const choice = (statements: Statement[]) => fc.tuple(fc.constantFrom(...statements), fc.nat(3));
const programs = fc.tuple(fc.array(choice(GUARDS), { minLength: 1, maxLength: 3 }), choice(DIVISIONS));

/** The query's text, and the keys of `a` from running one statement at a time: null if that divides by zero. */
function build(choices: [Statement, number][], all: Row[]) {
  const names = ["a"];
  const statements = choices.map(([make, pick], index) => {
    const statement = make(names[pick % names.length], `n${index}`);
    if (statement.binds) names.push(`n${index}`);
    return statement;
  });
  const text = `MATCH (a:N) ${statements.map((statement) => statement.text).join(" ")}`;
  try {
    const start = all.map((a) => ({ a }));
    const rows = statements.reduce((table, { run }) => table.flatMap((row) => run(row, all)), start);
    return { text, keys: rows.map(({ a }) => a.k) };
  } catch (error) {
    if (error instanceof DivisionByZero) return { text, keys: null };
    throw error;
  }
}

test("a query fails just when running its statements one at a time would", () => {
  const outcomes = { answered: 0, failed: 0 };
  const property = fc.property(tables, programs, (table, [guards, division]) => {
    const graph = insertRows(new MemoryGraph(), { ...table, floats: false });
    graph.query("MATCH (a:N), (b:N {k: a.y}) INSERT (a)-[:R]->(b)");
    const { text, keys } = build([...guards, division], table.rows);
    outcomes[keys === null ? "failed" : "answered"]++;
    if (keys === null) {
      expect(() => graph.query(`${text} RETURN a.k`), text).toThrow("division by zero");
      return;
    }
    for (const optimize of [true, false]) {
      expect(graph.query(`${text} RETURN a.k`, { optimize }).rows.flat().sort(), text).toEqual(keys);
    }
    expect(graph.query(`${text} RETURN COUNT(*)`).rows, text).toEqual([[keys.length]]);
    expect(graph.query(`${text} RETURN DISTINCT a.k`).rows.flat().sort(), text).toEqual([...new Set(keys)]);
  });
  fc.assert(property, RUNS);
  expect(Math.min(outcomes.answered, outcomes.failed)).toBeGreaterThan(RUNS.numRuns / 5);
});
