import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { GraphStore, MemoryKv } from "../../src/storage/index.ts";
import { pack, unpack } from "../../src/storage/pages/msgpack.ts";
import { SPACES } from "../../src/storage/pages/spaces.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

/**
 * What format 1 wrote, as JSON of keys and base64 values. It must never be made again: a new format adds a sample.
 * Its nodes are 100 Items, a hub with 600 edges to them, and one node with a value of every type. The process died
 * during a later transaction that had set `k` to -1 everywhere.
 */
function sample(name = "format-1") {
  const entries = JSON.parse(gunzipSync(readFileSync(new URL(`samples/${name}.json.gz`, import.meta.url))).toString());
  return new MemoryKv(entries.map(([key, value]) => [key, Uint8Array.from(Buffer.from(value, "base64"))]));
}

const open = (kv = sample()) => new MemoryGraph(DEFAULT_LIMITS, kv);

test("the sample holds every kind of key", () => {
  const prefixes = new Set([...sample().entries.keys()].map((key) => key.split("/")[0]));
  expect(prefixes).toEqual(new Set(["catalog", "j", ...SPACES.map(({ prefix }) => prefix)]));
});

test("the sample opens, without its unfinished transaction", () => {
  const graph = open();
  const rows = (query: string) => graph.query(query).rows;
  expect(graph.store.checkIntegrity()).toMatchObject({ problems: [], nodeCount: 102, edgeCount: 601 });
  expect(rows("MATCH ({_id: 'hub'})-[e:Has]->(i) RETURN COUNT(*), SUM(e.n), SUM(i.k)")).toEqual([[600, 179700, 29700]]);
  expect(rows("MATCH (i:Item) WHERE i.text >= '98' RETURN i._id ORDER BY i.text")).toEqual([["item98"], ["item99"]]);
  expect(rows("MATCH (a)-[{_id: 'link'}]->(b) RETURN a._id, LABELS(b), LENGTH(b.long)")).toEqual([
    ["hub", ["Odd", "Typed"], 2000],
  ]);
  const { columns, rows: values } = graph.query("MATCH (t:Typed) RETURN t.* EXCEPT (long)");
  expect(columns.map(({ name, type }, at) => [name, type, values[0][at]])).toEqual([
    ["big", "INT64", "9223372036854775807"],
    ["bytes", "BYTES", "aGk="],
    ["civil", "DATETIME", "2020-01-02T03:04:05"],
    ["clock", "TIME", "03:04:05.5"],
    ["day", "DATE", "2020-01-02"],
    ["exact", "NUMERIC", "1.25"],
    ["flag", "BOOL", true],
    ["instant", "TIMESTAMP", "2020-01-02T03:04:05Z"],
    ["json", "JSON", { a: [1, null] }],
    ["marked", "STRING", "\ufeffa"],
    ["record", "STRUCT<list ARRAY<FLOAT64>>", { list: [1, 0.5] }],
    ["span", "INTERVAL", "P1DT2H"],
  ]);
  expect(() => graph.query("INSERT (:Item {k: 7})")).toThrow(expect.objectContaining({ code: "constraint_violation" }));
});

test("a sample with several pages of each fixed size opens", () => {
  const graph = open(sample("format-1-pages"));
  expect(graph.store.checkIntegrity()).toMatchObject({ problems: [], nodeCount: 4200, edgeCount: 1100 });
  const rightEdges = "MATCH (a:N)-[e:E]->(b:N) WHERE a.k = e.k * 3 AND b.k = 4199 - e.k RETURN COUNT(*)";
  expect(graph.query(rightEdges).rows).toEqual([[1100]]);
  expect(graph.query("MATCH (n {_id: 'n4193'})<-[e]-() RETURN n.k, e.k").rows).toEqual([[4193, 6]]);
});

test("a newer format is refused, and left as it is", () => {
  const kv = sample();
  kv.put("catalog", pack([2, ...unpack(kv.get("catalog")).slice(1)]));
  const before = new Map(kv.entries);
  expect(() => new GraphStore(kv, DEFAULT_LIMITS).exists).toThrow(expect.objectContaining({ code: "unsupported" }));
  expect(kv.entries).toEqual(before);
});

test.each(SPACES.map(({ prefix }) => prefix))("the integrity check notices a lost or a garbled %s page", (prefix) => {
  const garble = (kv, key) => kv.put(key, kv.get(key).slice(0, 9));
  // Properties that no id or index repeats are stored once, so their loss leaves nothing to disagree with.
  for (const damage of prefix === "ep" ? [garble] : [garble, (kv, key) => kv.delete(key)]) {
    const { kv, store } = open();
    const last = [...kv.entries.keys()].sort().findLast((key) => key.startsWith(`${prefix}/`));
    damage(kv, last);
    expect(store.checkIntegrity().ok, last).toBe(false);
  }
});

test.each(["stray", "h/0000999", "v/0000999", "t/0000999"])(
  "the integrity check notices that nothing owns %s",
  (key) => {
    const { kv, store } = open();
    const like = [...kv.entries.keys()].find((other) => other.startsWith(key.slice(0, 2))) ?? "catalog";
    kv.put(key, kv.get(like));
    expect(store.checkIntegrity().problems).toEqual([`The key ${key} belongs to nothing`]);
  },
);
