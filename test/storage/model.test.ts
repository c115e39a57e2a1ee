import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { GraphStore, isolateCache, MemoryKv, type Transaction } from "../../src/storage/index.ts";
import { assertLookup, assertMatches, INDEX, KINDS, Model } from "./model.ts";
import { CRAMPED, pageSpaces, seededRandom, unlimited } from "./support.ts";

const FIRST_SEED = Number(process.env.SEED ?? 1);
const SEEDS = Array.from({ length: Number(process.env.RUNS ?? 2) }, (_, index) => FIRST_SEED + index);
const TRANSACTIONS = 24;
const LABELS = [["A"], ["A"], ["B"], ["A", "B"], []];

/** Makes the same random changes to a transaction and to a model. */
class Changes {
  constructor(writer: Transaction, model: Model, random: (bound: number) => number) {
    Object.assign(this, { writer, model, random });
  }

  pick(items) {
    return items[this.random(items.length)];
  }

  some(kind, most: number) {
    const all = [...this.model[kind].keys()];
    const start = this.random(all.length);
    return all.slice(start, start + 1 + this.random(most));
  }

  /** Long texts make the index deep, and `blob` makes a column of many segments. */
  properties() {
    const { random } = this;
    const text = `${random(1000)}`.padEnd(this.pick([4, 200, 900]), "x");
    const all = { k: random(8), text, blob: random(12) === 0 ? "é".repeat(random(30_000)) : null };
    return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== null && random(5) > 0));
  }

  newId(kind) {
    const freed = this.model.freed.findIndex(([other]) => other === kind);
    if (freed >= 0 && this.random(2) === 0) return this.model.freed.splice(freed, 1)[0][1];
    return `${this.random(2 ** 30)}-${this.random(2 ** 30)}`.padEnd(this.pick([1, 150]), "_");
  }

  addNodes() {
    for (let count = this.random(120); count >= 0; count--) {
      const node = {
        id: this.random(3) ? this.newId("node") : null,
        labels: this.pick(LABELS),
        properties: this.properties(),
      };
      this.model.node.set(this.writer.createNode(node.id, node.labels, Object.entries(node.properties)), node);
    }
  }

  /** Uses up numbers, so that later elements fall in further groups. */
  skipIds() {
    const nodes = Array.from({ length: this.random(3000) }, () => this.writer.createNode(null, [], []));
    for (const node of nodes) this.writer.deleteNode(node);
  }

  /** Most go to or from one of the first nodes, which become hubs of several chunks. */
  addEdges() {
    const nodes = [...this.model.node.keys()];
    const [hub, labels, outwards] = [this.pick(nodes.slice(0, 2)), this.pick(LABELS), this.random(2) === 0];
    for (let count = nodes.length > 0 ? this.pick([1, 30, 600, 2200]) : 0; count > 0; count--) {
      const ends = [this.random(10) ? hub : this.pick(nodes), this.pick(nodes)];
      const [source, target] = outwards ? ends : ends.reverse();
      const isRich = this.random(20) === 0;
      const [id, properties] = isRich ? [this.newId("edge"), this.properties()] : [null, {}];
      const number = this.writer.createEdge(id, labels, source, target, Object.entries(properties));
      this.model.edge.set(number, { id, labels, properties, source, target });
    }
  }

  update() {
    const kind = this.pick(KINDS);
    for (const number of this.some(kind, 40)) {
      const old = this.model[kind].get(number);
      const [properties, labels] = [this.properties(), this.pick(LABELS)];
      const id = this.random(4) === 0 ? this.newId(kind) : old.id;
      for (const name of ["k", "text", "blob"]) this.writer.setProperty(kind, number, name, properties[name] ?? null);
      this.writer.setLabels(kind, number, labels);
      if (id !== old.id) this.writer.setProperty(kind, number, "_id", id);
      if (id !== old.id && old.id !== null) this.model.freed.push([kind, old.id]);
      this.model[kind].set(number, { ...old, id, labels, properties });
    }
  }

  deleteEdges() {
    for (const edge of this.some("edge", 1500)) this.remove("edge", edge);
  }

  deleteNodes() {
    const nodes = new Set(this.some("node", 30));
    for (const [edge, { source, target }] of this.model.edge) {
      if (nodes.has(source) || nodes.has(target)) this.remove("edge", edge);
    }
    for (const node of nodes) this.remove("node", node);
  }

  remove(kind, number: number) {
    const { id } = this.model[kind].get(number);
    if (kind === "node") this.writer.deleteNode(number);
    else this.writer.deleteEdge(number);
    this.model[kind].delete(number);
    if (id !== null) this.model.freed.push([kind, id]);
  }

  toggleIndex() {
    if (!this.model.indexed) this.writer.createIndex(INDEX);
    else if (this.random(3) === 0) this.writer.dropIndex(INDEX.name);
    this.model.indexed = this.writer.catalog.indexes.length > 0;
  }

  lookUp() {
    assertLookup(this.writer, this.model, this.pick(KINDS), this.random(8));
  }

  makeOne() {
    this[
      this.pick(
        "addNodes addNodes skipIds addEdges update update deleteEdges deleteNodes toggleIndex lookUp".split(" "),
      )
    ]();
  }
}

const SETTINGS = { cramped: CRAMPED, roomy: DEFAULT_LIMITS };
const CASES = SEEDS.flatMap((seed) => Object.keys(SETTINGS).map((memory) => ({ seed, memory })));

test.each(CASES)(
  "storage follows a model through commits, rollbacks and restarts ($memory, $seed)",
  ({ seed, memory }) => {
    const [random, limits, kv] = [seededRandom(seed), SETTINGS[memory], new MemoryKv()];
    const store = new GraphStore(kv, limits);
    store.create("g");
    let committed = new Model();
    const open = [];
    const closeOldest = () => {
      const { snapshot, model } = open.shift();
      assertMatches(snapshot, model, random(8));
      snapshot.close();
    };

    for (let round = 0; round < TRANSACTIONS; round++) {
      const writer = store.begin(unlimited(limits));
      const changes = new Changes(writer, committed.copy(), random);
      for (let count = 1 + random(5); count > 0; count--) {
        changes.makeOne();
        // A reader that starts while the transaction has pages in storage.
        if (random(6) === 0) open.push({ snapshot: store.read(), model: committed });
        if (open.length > 0 && random(3) === 0) assertLookup(open[0].snapshot, open[0].model, "node", random(8));
        if (open.length > 2) closeOldest();
      }
      if (random(4) === 0) assertMatches(writer, changes.model, random(8));
      if (random(4) > 0) {
        writer.commit();
        committed = changes.model;
      }
      writer.rollback();
      expect(isolateCache.bytes).toBeLessThanOrEqual(limits.cacheBytes);
      if (random(8) > 0) continue;
      while (open.length > 0) closeOldest();
      store.forget();
    }

    open.push({ snapshot: store.read(), model: committed });
    while (open.length > 0) closeOldest();
    expect(store.checkIntegrity().problems).toEqual([]);

    const writer = store.begin(unlimited(limits));
    const changes = new Changes(writer, committed, random);
    for (const kind of ["edge", "node"]) for (const number of [...committed[kind].keys()]) changes.remove(kind, number);
    writer.commit();
    expect(pageSpaces(kv), "Only an index's root outlives the last element").toEqual(
      committed.indexed ? ["trees"] : [],
    );
    store.forget();
    expect(isolateCache.bytes, "Every cached byte is accounted for").toBe(0);
  },
);
