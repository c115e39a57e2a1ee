import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { Records } from "../../src/storage/durable/records.ts";
import { GraphStore, MemoryKv, newCounters } from "../../src/storage/index.ts";
import { keyOf, SPACE_IDS } from "../../src/storage/keys.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { contents, edgeLine, keysIn, nodeLine, pageSpaces, repeated, seededRandom, unlimited } from "./support.ts";

const graph = new MemoryGraph().import(
  repeated(1000, (at) => nodeLine(`n${at}`, { one: 1, k: at, v: [at, 1], text: `text ${at * 7919}` })) +
    nodeLine("huge", { blob: "z".repeat(1_010_000) }, "Huge") +
    repeated(1500, (at) => edgeLine(at < 600 ? "n0" : `n${at % 1000}`, `n${(at * 7) % 1000}`, { w: at })),
);
graph.query("CREATE INDEX ON NODE N (text)");
graph.query("CREATE VECTOR INDEX near ON N (v) OPTIONS (distance_type = 'EUCLIDEAN')");
graph.query("CREATE SEARCH INDEX words ON N (text)");
graph.query("MATCH (n {_id: 'n5'}) SET n.k = -5 INSERT (n)-[:E {_id: 'e'}]->(n)");

const QUERIES = [
  "MATCH (n:N) RETURN SUM(n.one), SUM(n.k), MAX(n.text)",
  "MATCH (n:Huge) RETURN LENGTH(n.blob), IFERROR(n._id, 'absorbed')",
  "MATCH (a:N)-[e]-(b) RETURN COUNT(*), SUM(e.w), SUM(b.k)",
  "MATCH ({_id: 'n7'})<-{1,4}(b) RETURN COUNT(DISTINCT b)",
  "MATCH (n:N) WHERE n.text >= 'text' RETURN n.k ORDER BY n.text LIMIT 900",
  "FOR k IN GENERATE_ARRAY(0, 999, 3) MATCH (n {_id: 'n' || CAST(k AS STRING)})-[e]-(m) RETURN SUM(m.k), SUM(e.w)",
  "MATCH (a)-[{_id: 'e'}]->() RETURN a.k",
  "MATCH (n:N) RETURN n.k ORDER BY APPROX_EUCLIDEAN_DISTANCE(n.v, [500.2, 1]) LIMIT 3",
  "MATCH (n:N) WHERE SEARCH(n.text, 'text 1*') RETURN SUM(SCORE(n.text, 'text 1*'))",
];
const READS = [...QUERIES.map((query) => (each) => each.query(query).rows), (each) => contents(each.store)];
const ANSWERS = READS.map((read) => read(graph));

const random = seededRandom(1);
const DAMAGES = {
  deleted: (kv: MemoryKv, key) => kv.delete(key),
  "one bit off": (kv: MemoryKv, key) => {
    const value = kv.get(key);
    value[random(value.length)] ^= 1 << random(8);
    kv.put(key, value);
  },
  "cut short": (kv: MemoryKv, key) => kv.put(key, kv.get(key).slice(0, random(kv.get(key).length))),
};

const DAMAGE = {
  code: "internal",
  message: expect.stringMatching(/^The graph test is damaged.*restored from a backup/),
};

/** Gives how many reads were refused. */
function expectNoWrongAnswer(kv: MemoryKv, label: string) {
  return READS.filter((read, at) => {
    try {
      const answer = read(new MemoryGraph(DEFAULT_LIMITS, kv));
      expect(JSON.stringify(answer) === JSON.stringify(ANSWERS[at]), `${label}: read ${at}`).toBe(true);
      return false;
    } catch (error) {
      expect(error, label).toMatchObject(DAMAGE);
      return true;
    }
  }).length;
}

test("the graph has every kind of page", () => {
  const lasting = Object.keys(SPACE_IDS).filter(
    (name) => !/^(old|unpacked|root|journal|sortedRuns|scratch)/.test(name),
  );
  expect(new Set(pageSpaces(graph.kv))).toEqual(new Set(lasting));
  expect(ANSWERS[0][0][0]).toBe(1000);
});

describe.each(Object.entries(DAMAGES))("when each stored value in turn is %s", (_, damage) => {
  test("no answer is wrong, and the integrity check finds it", () => {
    let refusals = 0;
    for (const key of graph.kv.entries.keys()) {
      const kv = new MemoryKv(graph.kv.entries);
      damage(kv, key);
      refusals += Number(expectNoWrongAnswer(kv, `${key}`) > 0);
      const store = new GraphStore(kv, DEFAULT_LIMITS);
      expect(store.checkIntegrity().ok, `${key}`).toBe(false);
      expect(store.hasRemains).toBe(true);
    }
    expect(refusals, "Some read needs every key but the marker").toBe(graph.kv.entries.size - 1);
  });

  test("the integrity check finds it under a graph that is awake, with every page cached", () => {
    for (const key of graph.kv.entries.keys()) {
      const awake = new MemoryGraph(DEFAULT_LIMITS, new MemoryKv(graph.kv.entries));
      READS[0](awake);
      damage(awake.kv, key);
      expect(awake.store.checkIntegrity().ok, `${key}`).toBe(false);
    }
  });

  test("a journal record of an unfinished transaction is missed", () => {
    const dying = new MemoryGraph({ ...DEFAULT_LIMITS, transactionBytes: 20_000 }, new MemoryKv(graph.kv.entries));
    const writer = dying.store.begin(unlimited(dying.limits));
    for (let node = 0; node < 1000; node++) writer.setProperty("node", node, "one", 2);
    expect(keysIn(dying.kv, "journal")).not.toEqual([]);
    for (const key of keysIn(dying.kv, "journal")) {
      const kv = new MemoryKv(dying.kv.entries);
      damage(kv, key);
      expect(expectNoWrongAnswer(kv, `${key}`)).toBe(READS.length);
    }
  });
});

test("a sound value under another key is damage", () => {
  const kv = new MemoryKv(graph.kv.entries);
  const [first, second] = keysIn(kv, "leaves");
  kv.put(first, kv.get(second));
  expect(expectNoWrongAnswer(kv, "moved")).toBeGreaterThan(0);
});

test("a write or an import that meets damage reports it, and changes nothing", () => {
  const damaged = new MemoryGraph(DEFAULT_LIMITS, new MemoryKv(graph.kv.entries));
  for (const key of keysIn(damaged.kv, "leaves")) damaged.kv.delete(key);
  const before = new Map(damaged.kv.entries);
  const link = "MATCH (n {_id: 'n9'}) INSERT (n)-[:E]->(n)";
  expect(() => damaged.query(link)).toThrow(expect.objectContaining(DAMAGE));
  expect(() => damaged.import(edgeLine("n1", "n2"))).toThrow(expect.objectContaining(DAMAGE));
  expect([...damaged.kv.entries].every(([key, value]) => before.get(key) === value)).toBe(true);
});

test.each(["stray", "np/0000000", "segments/999", "leaves/999", "trees/999", "sortedRuns/1", "nodes/7"])(
  "the integrity check notices that nothing owns %s",
  (name) => {
    const kv = new MemoryKv(graph.kv.entries);
    const [space, number] = name.split("/");
    if (space in SPACE_IDS)
      new Records(kv).write(keyOf(SPACE_IDS[space], Number(number)), Uint8Array.of(0), newCounters());
    else kv.put(name, Uint8Array.of(0));
    expect(new GraphStore(kv, DEFAULT_LIMITS).checkIntegrity().problems).toEqual([
      `The key ${name} belongs to nothing`,
    ]);
  },
);

test.each(["nodeIds", "leaves", "trees", "nodes"])(
  "the integrity check notices a sound but outdated page of %s",
  (space) => {
    const changed = new MemoryGraph(DEFAULT_LIMITS, new MemoryKv(graph.kv.entries));
    changed.query("MATCH (n {_id: 'n9'}) INSERT (n)-[:E]->(:N {_id: 'new', text: 'new'})");
    const key = keysIn(changed.kv, space).find((each) => changed.kv.entries.get(each) !== graph.kv.entries.get(each));
    changed.kv.put(key, graph.kv.get(key));
    expect(changed.store.checkIntegrity().ok).toBe(false);
  },
);
