import fc from "fast-check";
import type { MemoryGraph } from "../support/memory-graph.ts";

/** A node labelled N. `k` is its position, and NULL only in the padding of an outer join. */
export interface Row {
  k: number | null;
  x: number | null;
  y: number | null;
}

type Rows = Record<string, Row>;

/** A condition as a query writes it, and as plain code that says whether it is TRUE. */
export interface Condition {
  text: string;
  holds(rows: Rows): boolean;
}

const cell = fc.constantFrom(0, 1, 2, 3, null);

/** With `floats`, a 2 is stored as 2.0, so that its property has no one type. */
export const tables = fc.record({
  rows: fc
    .array(fc.tuple(cell, cell), { minLength: 5, maxLength: 9 })
    .map((cells): Row[] => [[0, 0], ...cells].map(([x, y], k) => ({ k, x, y }))),
  floats: fc.boolean(),
  indexes: fc.subarray(["x", "y", "x, y"]),
});

export function insertRows(graph: MemoryGraph, { rows, floats, indexes }) {
  const text = (value: number | null) => (floats && value === 2 ? "2.0" : String(value));
  graph.query(`INSERT ${rows.map(({ k, x, y }) => `(:N {k: ${k}, x: ${text(x)}, y: ${text(y)}})`)}`);
  for (const properties of indexes) graph.query(`CREATE INDEX ON N (${properties})`);
  return graph;
}

const OPERATORS = {
  "=": (a, b) => a === b,
  "<>": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

function termsOf(name: string) {
  const property = (key: "x" | "y") => ({ text: `${name}.${key}`, of: (rows: Rows) => rows[name][key] });
  return [
    property("x"),
    property("x"),
    property("y"),
    { text: `${name}.x + 1`, of: (rows: Rows) => (rows[name].x === null ? null : rows[name].x + 1) },
    { text: `COALESCE(${name}.y, 0)`, of: (rows: Rows) => rows[name].y ?? 0 },
  ];
}

/** A few conditions on these variables, joined by AND. A constant stands on either side of a comparison. */
export function conditions(names: string[]): fc.Arbitrary<Condition> {
  const term = fc.constantFrom(...names.flatMap(termsOf));
  const constant = fc.constantFrom(1, 2).map((value) => ({ text: String(value), of: () => value }));
  const sides = fc.oneof(
    fc.tuple(term, term),
    fc.tuple(term, term),
    fc.tuple(term, constant),
    fc.tuple(constant, term),
  );
  const comparison = fc
    .tuple(sides, fc.constantFrom("=", "=", ...Object.keys(OPERATORS)))
    .map(([[left, right], operator]) => ({
      text: `${left.text} ${operator} ${right.text}`,
      holds(rows: Rows) {
        const [a, b] = [left.of(rows), right.of(rows)];
        return a !== null && b !== null && OPERATORS[operator](a, b);
      },
    }));
  const isNull = term.map(({ text, of }) => ({ text: `${text} IS NULL`, holds: (rows: Rows) => of(rows) === null }));
  const isIn = term.map(({ text, of }) => ({
    text: `${text} IN (2, 0, 2)`,
    holds: (rows: Rows) => [0, 2].includes(of(rows)),
  }));
  const part = fc.oneof({ arbitrary: comparison, weight: 5 }, isNull, isIn);
  return fc.array(part, { minLength: 1, maxLength: 2 }).map((parts) => ({
    text: parts.map(({ text }) => text).join(" AND "),
    holds: (rows) => parts.every(({ holds }) => holds(rows)),
  }));
}
