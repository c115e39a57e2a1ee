import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { contents, nodeLine, repeated } from "./support.ts";

const list = (count: number, item: (index: number) => string) =>
  Array.from({ length: count }, (_, at) => item(at)).join(", ");

/** `use` asks for an amount of what the limit counts. `under` fits, and `over` does not. */
const CASES = [
  {
    limit: "elementBytes",
    under: 2 ** 20 - 16,
    over: 2 ** 20,
    use: (g, n) => g.query(`INSERT ({v: REPEAT('x', ${n})})`),
  },
  { limit: "idLength", under: 1024, over: 1025, use: (g, n) => g.query(`INSERT ({_id: REPEAT('x', ${n})})`) },
  { limit: "nameLength", under: 256, over: 257, use: (g, n) => g.query(`INSERT (:${"L".repeat(n)})`) },
  { limit: "nameLength", under: 256, over: 257, use: (g, n) => g.query(`INSERT ({${"p".repeat(n)}: 1})`) },
  {
    limit: "labelSets",
    under: 2048,
    over: 2049,
    use: (g, n) => g.import(repeated(n, (at) => nodeLine(null, {}, `L${at}`))),
  },
  {
    limit: "propertyNames",
    value: 300,
    under: 300,
    over: 301,
    use: (g, n) => g.import(repeated(n, (at) => nodeLine(null, { [`p${at}`]: 1 }))),
  },
  {
    limit: "schemaBytes",
    value: 2000,
    under: 12,
    over: 15,
    use: (g, n) => g.query(`INSERT ({${list(n, (at) => `${"p".repeat(110)}${at}: 1`)}})`),
  },
  {
    limit: "indexKeyBytes",
    under: 1900,
    over: 4096,
    setUp: "CREATE INDEX ON NODE N (v)",
    use: (g, n) => g.query(`INSERT (:N {v: REPEAT('x', ${n})})`),
  },
  {
    limit: "importLineBytes",
    value: 200,
    under: 200,
    over: 201,
    use: (g, n) => g.import(`${nodeLine("a").trim().padEnd(n)}\n`),
  },
  { limit: "planSize", value: 100, under: 100, over: 101, use: (g, n) => g.query(`SELECT ${list(n, () => "1")}`) },
];

test.each(CASES)(
  "$limit allows $under, refuses $over by name, and changes nothing",
  ({ limit, value, under, over, setUp, use }) => {
    const graph = new MemoryGraph({ ...DEFAULT_LIMITS, [limit]: value ?? DEFAULT_LIMITS[limit] });
    if (setUp) graph.query(setUp);
    const before = contents(graph.store);
    expect(() => use(graph, over)).toThrow(expect.objectContaining({ code: "limit_exceeded", limit }));
    expect(contents(graph.store)).toBe(before);
    use(graph, under);
    expect(graph.store.checkIntegrity().problems).toEqual([]);
  },
);

test("indexes allows its number of indexes, and no more", () => {
  const graph = new MemoryGraph();
  const create = (number: number) => graph.query(`CREATE INDEX i${number} ON NODE N (v)`);
  for (let number = 0; number < DEFAULT_LIMITS.indexes; number++) create(number);
  expect(() => create(DEFAULT_LIMITS.indexes)).toThrow(expect.objectContaining({ limit: "indexes" }));
  expect(graph.query("SHOW INDEXES").rows).toHaveLength(DEFAULT_LIMITS.indexes);
});
