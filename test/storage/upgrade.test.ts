import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { pack } from "../../src/storage/codec/msgpack.ts";
import { GraphStore, MemoryKv } from "../../src/storage/index.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { FaultyKv, succeeds } from "./faulty-kv.ts";
import { contents, digestOf, edgeLine, nodeLine, sample, seededRandom } from "./support.ts";

/**
 * The SHA-256 of each sample's export, as the release that wrote it gave it. `format-1-groups` has 12,500 node numbers
 * with the second 4,096 deleted, hubs in both directions, a value beyond one key, and a deep index and an empty one.
 */
const EXPORTS = {
  "format-1": "c587034f5ca4e220c3b2a7bd8122f42c9936b10e1c6091fbf3f05fa6fd211329",
  "format-1-pages": "3b2719d8033a9bdd05bbfe69e94bdd057356a23181ff4db0a9a61ff98f46f3cc",
  "format-1-groups": "0d969506f5423b22ec31719f882813d555f36052739258e1e6fd0ee46167ac42",
};

/** Small enough that an upgrade of a sample takes many steps, and that some of them spill. */
const LIMITS = { ...DEFAULT_LIMITS, upgradeSteps: 20_000, transactionBytes: 60_000, snapshotBytes: 8000 };

const STEP_SIZES = { "format-1": 3000, "format-1-pages": 50_000, "format-1-groups": 250_000 };

function digest(store: GraphStore) {
  const snapshot = store.read();
  try {
    return digestOf(snapshot);
  } finally {
    snapshot.close();
  }
}

function finish(store: GraphStore) {
  while (store.upgrade() !== "done");
}

function expectUpgraded(kv: MemoryKv, name: string) {
  const store = new GraphStore(kv, DEFAULT_LIMITS);
  expect(store.summary()).toMatchObject({ formatVersion: 2, upgrading: false });
  expect(digest(store)).toBe(EXPORTS[name]);
  expect(store.checkIntegrity().problems).toEqual([]);
}

test.each(Object.keys(EXPORTS))("%s exports the same after every step of its upgrade", (name) => {
  const kv = sample(name);
  const store = new GraphStore(kv, { ...DEFAULT_LIMITS, upgradeSteps: STEP_SIZES[name] });
  let steps = 0;
  do {
    expect(store.summary().upgrading).toBe(true);
    expect(digest(store)).toBe(EXPORTS[name]);
    expect(store.checkIntegrity().problems).toEqual([]);
    steps++;
  } while (store.upgrade() !== "done");
  expect(steps).toBeGreaterThan(4);
  expectUpgraded(kv, name);
  expect([...kv.entries.keys()].filter((key) => typeof key === "string")).toEqual(["catalog"]);
});

/** Kills one step of an upgrade at each of its calls in turn, and gives each different state that is left. */
function* survivors(entries: MemoryKv["entries"], limits) {
  const seen = new Set<string>();
  for (let call = 0, isDone = false; !isDone; call++) {
    const kv = new FaultyKv(entries);
    const store = new GraphStore(kv, limits);
    kv.failsAt = (current) => current >= call;
    isDone = succeeds(() => store.upgrade());
    kv.failsAt = () => false;
    // Most calls are inside an atomic step, and so leave just what an earlier one left.
    const left = Array.from(kv.entries, ([key, value]) => `${key} ${value.length}`).sort();
    if (seen.size === seen.add(left.join()).size) continue;
    const restarted = new MemoryKv(kv.entries);
    yield { kv, store };
    yield { kv: restarted, store: new GraphStore(restarted, limits) };
  }
}

test.each(["format-1", "format-1-pages"])(
  "an upgrade of %s that fails or dies at any call goes on from there",
  (name) => {
    const limits = { ...LIMITS, upgradeSteps: STEP_SIZES[name], transactionBytes: 150_000 };
    const clean = sample(name);
    let states = 0;
    do {
      for (const { kv, store } of survivors(clean.entries, limits)) {
        expect(digest(store)).toBe(EXPORTS[name]);
        finish(store);
        expectUpgraded(kv, name);
        states++;
      }
    } while (new GraphStore(clean, limits).upgrade() !== "done");
    expect(states).toBeGreaterThan(20);
  },
);

test("a reader that began before the upgrade keeps the old keys until it ends", () => {
  const kv = sample("format-1-groups");
  const store = new GraphStore(kv, {
    ...LIMITS,
    upgradeSteps: 200_000,
    transactionBytes: 1_000_000,
    cacheBytes: 2_000_000,
  });
  const reader = store.read();
  while (store.upgrade() === "more");
  expect(store.upgrade()).toBe("waiting");
  reader.pages.cached.clear();
  expect(digestOf(reader)).toBe(EXPORTS["format-1-groups"]);
  reader.close();
  finish(store);
  expectUpgraded(kv, "format-1-groups");
});

test("a graph whose schema is past the limit upgrades, and takes writes that add no name", () => {
  const graph = new MemoryGraph({ ...DEFAULT_LIMITS, schemaBytes: 100 }, sample("format-1"));
  finish(graph.store);
  expect(graph.query("MATCH (i:Item {k: 7}) SET i.k = 700 RETURN i.k").rows).toEqual([[700]]);
  expect(() => graph.query("INSERT (:Another)")).toThrow(expect.objectContaining({ limit: "schemaBytes" }));
});

test("what a first import of format 1 left when it died is cleared away", () => {
  // The journal record says that the page n/0000000 did not exist.
  const kv = new MemoryKv([
    ["n/0000000", sample("format-1").get("n/0000000")],
    ["j/1/0", pack([[0, null]])],
  ]);
  expect(new GraphStore(kv, LIMITS).exists).toBe(false);
  expect([...kv.entries.keys()]).toEqual([]);
});

test.each([Number(process.env.SEED ?? 1)])("writes during an upgrade end as they do after it (%d)", (seed) => {
  const random = seededRandom(seed);
  const during = new MemoryGraph({ ...LIMITS, upgradeSteps: 8000 }, sample("format-1-groups"));
  const after = new MemoryGraph(DEFAULT_LIMITS, sample("format-1-groups"));
  finish(after.store);
  const anyNode = () => `n${random(2) === 0 ? random(30) : random(12_500)}`;
  const statements = [
    "MATCH (n {_id: $a}) SET n.k = $k, n.text = 'changed' RETURN n",
    "MATCH (n {_id: $a}) REMOVE n.text, n.long SET n:N RETURN n",
    "MATCH (n {_id: $a}) SET n._id = $b RETURN n",
    "MATCH (n {_id: $a}) WHERE n._id <> 'n1' DETACH DELETE n RETURN n.k",
    "INSERT (n:N {_id: $a, k: $k}) RETURN n",
    "MATCH (a {_id: $a}), (b {_id: 'n1'}) INSERT (b)-[e:E {w: $k}]->(a), (a)-[:F {w: 1}]->(b) RETURN e",
    "MATCH ({_id: 'n1'})-[e:F {w: MOD($k, 40)}]->() SET e.w = e.w + 1, e:G RETURN COUNT(*)",
    "MATCH ({_id: $a})-[e]-() WHERE $a <> 'n1' DELETE e",
    "MATCH (n:N) WHERE n.text >= 't5' AND n.text < 't6' RETURN COUNT(*), SUM(n.k)",
    "MATCH (n:M {k: $k})-[e]-(m) RETURN COUNT(*)",
  ];
  const outcome = (work: () => unknown) => {
    try {
      return work();
    } catch (error) {
      if (error.code !== "constraint_violation" && error.code !== "bad_request") throw error;
      return error.message;
    }
  };
  let rounds = 0;
  do {
    for (const query of statements.filter(() => random(2) === 0)) {
      const params = { a: anyNode(), b: anyNode(), k: random(3000) };
      const rowsIn = (graph: MemoryGraph) => outcome(() => graph.query(query, { params }).rows);
      expect(rowsIn(during), query).toEqual(rowsIn(after));
    }
    const lines = nodeLine(anyNode()) + edgeLine(anyNode(), "n1");
    expect(outcome(() => void during.import(lines))).toEqual(outcome(() => void after.import(lines)));
    if (random(4) === 0) during.store.forget();
    if (++rounds % 16 === 0) expect(during.store.checkIntegrity().problems).toEqual([]);
  } while (during.store.upgrade() !== "done");
  expect(rounds).toBeGreaterThan(30);
  expect(contents(during.store) === contents(after.store)).toBe(true);
  expect(during.store.checkIntegrity().problems).toEqual([]);
});
