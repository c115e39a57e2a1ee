import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { MemoryKv } from "../../src/storage/index.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 10) };

/** A column of each encoding, and some that are sparse. */
function loaded(size) {
  const graph = new MemoryGraph();
  graph.query(`FOR k IN GENERATE_ARRAY(0, ${size - 1}) LET text = CAST(k AS STRING) INSERT ({
    _id: 'id' || text, k: k, secret: 'secret <' || text || '>', kind: 'kind ' || CAST(MOD(k, 3) AS STRING), list: [k, text],
    rare: CASE WHEN MOD(k, 40) = 0 THEN k / 7 END, long: CASE WHEN MOD(k, 100) = 1 THEN REPEAT(text, 3000) END
  })`);
  return graph;
}

const original = loaded(4500);
const everything = (graph, where = "TRUE") => graph.query(`MATCH (n) WHERE ${where} RETURN n`).rows;

test("deleting many nodes leaves the others whole, whatever was changed before and however little memory there is", () => {
  const choices = fc.oneof(
    fc.tuple(fc.integer({ min: 2, max: 60 }), fc.constantFrom("=", "<>")).map(([by, is]) => `n.k % ${by} ${is} 0`),
    fc.tuple(fc.nat(4500), fc.nat(4500)).map(([from, count]) => `n.k BETWEEN ${from} AND ${from + count}`),
  );
  const memories = fc.constantFrom(DEFAULT_LIMITS.transactionBytes, 128 * 1024);
  fc.assert(
    fc.property(choices, memories, (chosen, transactionBytes) => {
      const copy = () => new MemoryGraph({ ...DEFAULT_LIMITS, transactionBytes }, new MemoryKv(original.kv.entries));
      const [changed, deleted] = [copy(), copy()];
      const change = "MATCH (n) WHERE n.k % 211 = 0 SET n.kind = NULL, n.rare = 'now text', n.added = 1";
      changed.query(change);
      deleted.batch([change, `MATCH (n) WHERE ${chosen} DELETE n`]);
      deleted.store.forget();
      expect(JSON.stringify(everything(deleted))).toBe(JSON.stringify(everything(changed, `NOT (${chosen})`)));
      expect(deleted.store.checkIntegrity().problems).toEqual([]);
    }),
    RUNS,
  );
});

test("the values of many deleted nodes leave storage", () => {
  const graph = new MemoryGraph(DEFAULT_LIMITS, new MemoryKv(original.kv.entries));
  graph.query("MATCH (n) WHERE n.k % 2 = 1 DELETE n");
  const stored = Buffer.concat([...graph.kv.entries.values()]).toString("latin1");
  expect([stored.includes("3002>"), stored.includes("3001>")]).toEqual([true, false]);
});

test.each(["DETACH DELETE n", "SET n.k = n.k + 1"])(
  "%s on half of the nodes takes a few steps for each, at any size",
  (write) => {
    for (const size of [3000, 12_000]) {
      const { stats } = loaded(size).query(`MATCH (n) WHERE n.k % 2 = 0 ${write}`);
      expect(stats.steps / (size / 2)).toBeLessThan(90);
    }
  },
);
