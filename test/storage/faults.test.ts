import { describe, expect, test } from "vitest";
import { GraphStore, MemoryKv } from "../../src/storage/index.ts";
import { NdjsonReader } from "../../src/transfer/ndjson-reader.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { FaultyKv, succeeds } from "./faulty-kv.ts";
import { CRAMPED, contents, edgeLine, keysIn, nodeLine, repeated } from "./support.ts";

const LIMITS = { ...CRAMPED, cacheBytes: 4_000_000, transactionBytes: 200_000 };

const text = (index: number) => `${index}`.padEnd(900, "x");
const nodes = (from: number, count: number) =>
  repeated(count, (at) => nodeLine(`n${from + at}`, { k: at, text: text(at) }));

const base = new MemoryGraph(LIMITS).import(nodes(0, 300) + repeated(600, (at) => edgeLine("n0", `n${at % 150}`)));
base.query("CREATE INDEX by_k ON NODE N (k)");

function load(store: GraphStore, mode: "insert" | "upsert", ndjson: string) {
  const importer = store.beginImport(mode, "test");
  try {
    const lines = new NdjsonReader(LIMITS, (record, line) => importer.add(record, line));
    lines.push(ndjson);
    lines.end();
    importer.commit();
  } finally {
    importer.rollback();
  }
}

const WRITE = `MATCH (hub {_id: 'n0'}), (old {_id: 'n7'}) SET hub.k = -1, hub.blob = REPEAT('b', 5000)
  INSERT (hub)-[:E {_id: 'e'}]->(:N {k: 3}) DETACH DELETE old`;
const IMPORT = nodes(250, 200) + repeated(40, (at) => edgeLine(`n${at * 7}`, "n0"));

const OPERATIONS = [
  { name: "a write", spills: false, run: (graph) => graph.query(WRITE) },
  { name: "an upserting import", spills: true, run: (graph) => load(graph.store, "upsert", IMPORT) },
  { name: "an index build", spills: true, run: (graph) => graph.query("CREATE INDEX by_text ON NODE N (text, k)") },
];

function start(entries = base.kv.entries) {
  const kv = new FaultyKv(entries);
  const graph = new MemoryGraph(LIMITS, kv);
  kv.calls = 0;
  return { kv, graph };
}

function expectState(store: GraphStore, expected: string, call: number) {
  expect(contents(store) === expected, `The contents after a fault at call ${call}`).toBe(true);
  expect(store.checkIntegrity().problems).toEqual([]);
}

const journalKeys = (kv: MemoryKv) => keysIn(kv, "journal");

describe.each(OPERATIONS)("$name", ({ run, spills }) => {
  const before = contents(base.store);
  const clean = start();
  run(clean.graph);
  const calls = Array.from({ length: clean.kv.calls }, (_, call) => call);
  const after = contents(clean.graph.store);

  test("changes the graph, and takes the path that it is here to test", () => {
    expect(after).not.toBe(before);
    expect(clean.kv.journalled).toBe(spills);
  });

  test("that fails at any one call is undone, unseen by an open reader, and can be run again", () => {
    for (const call of calls) {
      const { kv, graph } = start();
      const reader = graph.store.read();
      kv.failsAt = (current) => current === call;
      const applied = succeeds(() => run(graph));
      kv.failsAt = () => false;
      expectState(graph.store, applied ? after : before, call);
      if (!applied) run(graph);
      expect(contents({ exists: true, read: () => reader }) === before).toBe(true);
      expect(contents(graph.store) === after).toBe(true);
    }
  });

  test("that dies at any call leaves the state before or after, even if storage heals under it", () => {
    for (const call of calls) {
      const { kv, graph } = start();
      kv.failsAt = (current) => current >= call;
      const expected = succeeds(() => run(graph)) ? after : before;
      const restarted = start(kv.entries);
      expectState(restarted.graph.store, expected, call);
      expect(journalKeys(restarted.kv)).toEqual([]);

      // The rollback failed too, so reads go through the journal until the next writer finishes it.
      kv.failsAt = () => false;
      expect(contents(graph.store) === expected).toBe(true);
      graph.query("MATCH (n {_id: 'nobody'}) SET n.k = 0");
      expectState(start(kv.entries).graph.store, expected, call);
    }
  });
});

test("a recovery that dies at any call is finished by the next", () => {
  const { kv, graph } = start();
  const importer = graph.store.beginImport("upsert");
  new NdjsonReader(LIMITS, (record, line) => importer.add(record, line)).push(IMPORT);
  expect(journalKeys(kv).length).toBeGreaterThan(1);
  for (let call = 0, done = false; !done; call++) {
    const dying = new FaultyKv(kv.entries);
    dying.failsAt = (current) => current >= call;
    done = succeeds(() => new GraphStore(dying, LIMITS).exists);
    expectState(start(dying.entries).graph.store, contents(base.store), call);
  }
});

test("an import that creates its graph and dies at any call leaves no key, or the whole graph", () => {
  for (let call = 0, done = false; !done; call++) {
    const kv = new FaultyKv();
    kv.failsAt = (current) => current >= call;
    done = succeeds(() => load(new GraphStore(kv, LIMITS), "insert", nodes(0, 300)));
    const healthy = new MemoryKv(kv.entries);
    const store = new GraphStore(healthy, LIMITS);
    expect(store.exists).toBe(done);
    if (done) expect(store.checkIntegrity()).toMatchObject({ ok: true, nodeCount: 300 });
    else expect([...healthy.entries.keys()]).toEqual([]);
  }
});
