import { setFlagsFromString } from "node:v8";
import { createContext, runInContext, runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { Budget } from "../../src/common/budget.ts";
import { CompileBudget } from "../../src/common/compile-budget.ts";
import { ledger } from "../../src/common/ledger.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { compileBudgetOf } from "../../src/engine/compile.ts";
import { runQuery } from "../../src/engine/index.ts";
import { parse } from "../../src/language/index.ts";
import { languageFiles } from "../support/language-file.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

const times = (length: number, make) => Array.from({ length }, (_, index) => make(index));

/** The steps of parsing and planning one request. */
function compileSteps(texts: readonly string[], graph = new MemoryGraph(), limits = DEFAULT_LIMITS) {
  const budget = new Budget(limits);
  const writer = graph.store.begin(budget);
  try {
    for (const text of texts) runQuery({ text }, writer, budget);
    return compileBudgetOf(budget).steps;
  } finally {
    writer.rollback();
    budget.close();
  }
}

test.each([
  ["a list", (n) => `RETURN [${times(n, (i) => i)}] AS x`],
  ["columns", (n) => `SELECT ${times(n, (i) => `${i} AS c${i}`)}`],
  ["labels", (n) => `INSERT (:${times(n, (i) => `L${i}`).join("&")})`],
  ["properties to insert", (n) => `INSERT (:A {${times(n, (i) => `p${i}: ${i}`)}})`],
  ["properties to merge", (n) => `MERGE (:A {${times(n, (i) => `p${i}: ${i}`)}})`],
  ["properties to set", (n) => `MATCH (n) SET ${times(n, (i) => `n.p${i} = ${i}`)}`],
])("%s: four times the size takes at most five times the steps to compile", (_, queryOf) => {
  const [small, large] = [250, 1000].map((n) => compileSteps([queryOf(n)]));
  expect(small).toBeGreaterThan(250 * 100);
  expect(large).toBeLessThan(5 * small);
});

test("the statements of a request share one budget, which covers planning too", () => {
  const stars = (name: string) =>
    times(8, () => {}).reduce((inner) => `SELECT *, * FROM (${inner})`, `SELECT 1 AS ${name}`);
  const one = compileSteps([stars("a")]);
  const limits = { ...DEFAULT_LIMITS, compileSteps: 3 * one };
  expect(compileSteps([stars("b"), stars("c")], undefined, limits)).toBeGreaterThan(one);
  expect(() => compileSteps(["d", "e", "f", "g", "h"].map(stars), undefined, limits)).toThrow(/compileSteps/);
});

test("compiling a pattern, and searching the graph's names for a near miss, are counted too", () => {
  const [short, long] = [10, 900].map((n) => compileSteps([`SELECT REGEXP_EXTRACT_GROUPS('', '(a{1,${n}})') LIMIT 0`]));
  expect(long).toBeGreaterThan(short + 100_000);
  const graph = new MemoryGraph();
  graph.query(`INSERT ({${times(1000, (i) => `${"p".repeat(100)}${i}: 1`)}})`);
  expect(compileSteps([`MATCH (n) RETURN n.${"q".repeat(100)} AS x`], graph)).toBeGreaterThan(30_000);
});

test("a text that differs from an earlier one in its literals takes a fraction of the steps, and a repeat none", () => {
  const graph = MemoryGraph.fromSeed("fingraph");
  const text = (id: number) => `MATCH (p:Person {id: ${id}})-[:Owns]->(a)-[t]->(b) WHERE t.amount > ${id} RETURN b.id`;
  const [first, second, again] = [1, 22, 22].map((id) => compileSteps([text(id)], graph));
  expect(second).toBeLessThan(first / 4);
  expect(again).toBe(0);
});

describe("a derivation from another isolate", () => {
  /** A process of its own would be slow to start, so these texts are too long for the cache to keep their parse. */
  const text = (last: string) => `RETURN [${times(9900, () => "x")}] AS x, ${last}`;
  const stepsOf = (query: string, derivation?: string) => {
    const budget = new CompileBudget(DEFAULT_LIMITS);
    return { parsed: parse(query, undefined, DEFAULT_LIMITS, budget, derivation), steps: budget.steps };
  };

  test("spares the chart, and is ignored if it was made for other tokens", () => {
    const own = stepsOf(text("1"));
    expect(stepsOf(text("1")).steps).toBe(own.steps);
    const offered = stepsOf(text("1"), own.parsed.derivation);
    expect(offered.parsed).toEqual(own.parsed);
    expect(offered.steps).toBeLessThan(own.steps / 3);
    expect(stepsOf(text("y"), own.parsed.derivation).parsed).toEqual(stepsOf(text("y")).parsed);
  });

  test("cannot pass a write off as a read", () => {
    const { derivation } = parse("MATCH (offered) RETURN 1", undefined, DEFAULT_LIMITS);
    const { store } = new MemoryGraph();
    const budget = new Budget(DEFAULT_LIMITS);
    const request = { text: "INSERT (offered) RETURN 1", derivation };
    expect(() => store.reading(budget, (snapshot) => runQuery(request, snapshot, budget))).toThrow(/may only read/);
  });
});

describe("the caches", () => {
  setFlagsFromString("--expose-gc");
  const collectGarbage = runInNewContext("gc");

  test("keep alive nothing of the requests that filled them", async () => {
    const graph = MemoryGraph.fromSeed("fingraph");
    const remains = languageFiles().flatMap(({ cases }) =>
      cases.map(({ query, options }) => {
        const parameters = new Map([["unused", "x"]]);
        const budget = new Budget({ ...DEFAULT_LIMITS, steps: 100_000 });
        const writer = graph.store.begin(budget);
        try {
          runQuery({ text: query, dialect: options.dialect, parameters }, writer, budget);
        } catch {
          // Most of these are meant for another graph.
        }
        writer.rollback();
        return { query, references: [parameters, writer.catalog].map((held) => new WeakRef(held)) };
      }),
    );
    const kept = async () => {
      await new Promise((resume) => setTimeout(resume));
      collectGarbage();
      // The graph itself may keep its last request.
      const earlier = remains.slice(0, -1);
      return earlier.filter(({ references }) => references.some((held) => held.deref())).map(({ query }) => query);
    };
    // V8 holds on to what a function refers to while it optimizes that function on another thread.
    await expect.poll(kept).toEqual([]);
  });

  test("tell the ledger of a plan's size, not of its text's", () => {
    const stars = times(11, () => {}).reduce((inner) => `SELECT *, * FROM (${inner})`, "SELECT 1 AS weighed");
    // A limit that leaves the caches no room empties them.
    ledger.beginRequest({ ...DEFAULT_LIMITS, isolateBytes: 0 });
    ledger.balance();
    ledger.beginRequest(DEFAULT_LIMITS);
    const before = ledger.cachedBytes;
    compileSteps([stars]);
    expect(ledger.cachedBytes - before).toBeGreaterThan(2 ** 11 * 200);
  });

  test("are valid after a request is terminated anywhere in its parsing or planning", () => {
    const graph = MemoryGraph.fromSeed("fingraph");
    const limits = { ...DEFAULT_LIMITS, compileSteps: Number.POSITIVE_INFINITY };
    const text = (n: number) =>
      `MATCH (p:Person) WHERE p.id IN [${times(1 + (n % 40), () => 1 + (n % 3))}] RETURN p.id AS c${n % 97}`;
    let count = 1;
    const work = () => {
      for (;;) {
        const budget = new Budget(limits);
        graph.store.reading(budget, (snapshot) => runQuery({ text: text(count++) }, snapshot, budget));
      }
    };
    const context = createContext({ work });
    for (let kill = 0; kill < 60; kill++) {
      expect(() => runInContext("work()", context, { timeout: 1 + (kill % 5) })).toThrow(/timed out/);
      for (const n of [count - 1, count]) expect(graph.query(text(n)).rows).toEqual([[1 + (n % 3)]]);
    }
  });
});
