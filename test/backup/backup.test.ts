import { readFileSync } from "node:fs";
import { create, toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../src/common/budget.ts";
import { GqlError } from "../../src/common/errors.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { renewIncarnation } from "../../src/storage/catalog/generated-ids.ts";
import { Schema } from "../../src/storage/catalog/schema.ts";
import { GraphStore } from "../../src/storage/index.ts";
import { exactJson } from "../../src/values/wire/index.ts";
import { CRAMPED, edgeLine, nodeLine, repeated, sample, seededRandom } from "../storage/support.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { SEEDED, storableValues } from "../values/arbitraries.ts";
import { backupOf, forged, restored, stateOf, unsealed } from "./support.ts";

function descriptorsOf(file: object) {
  return toBinary(FileDescriptorSetSchema, create(FileDescriptorSetSchema, { file: [file] }));
}

const DESCRIPTORS = descriptorsOf({
  name: "shop.proto",
  package: "shop",
  syntax: "proto3",
  messageType: [{ name: "Price", field: [{ name: "cents", number: 1, type: 3, label: 1 }] }],
  enumType: [{ name: "Size", value: ["SMALL", "LARGE"].map((name, number) => ({ name, number })) }],
});

/** A little of everything that a graph can hold. */
function shop() {
  const graph = new MemoryGraph().registerProtos(DESCRIPTORS);
  graph.import(
    nodeLine(
      "hat",
      { sku: 1, price: { $proto: { type: "shop.Price", value: { cents: "250" } } }, never: null },
      "Item",
    ) + nodeLine(null, { sku: 2, size: { $enum: { type: "shop.Size", value: "LARGE" } } }, "Item"),
  );
  graph.batch([
    "CREATE CONSTRAINT has_sku FOR (i:Item) REQUIRE i.sku IS NOT NULL",
    "CREATE INDEX by_name FOR (b:Buyer) ON (b.name, b.age)",
    "CREATE CONSTRAINT one_sku FOR (i:Item) REQUIRE i.sku IS UNIQUE",
    "CREATE INDEX by_day FOR ()-[b:Bought]-() ON (b.day)",
    "INSERT (:Gone {only: [1.5]})-[:Gone]->(), (:Buyer&Admin {name: 'Zoë', at: {x: 1.0}})",
    "MATCH (b:Buyer), (i:Item) INSERT (b)-[:Bought {day: DATE '2020-01-02'}]->(i)",
    "MATCH (n:Gone) DETACH DELETE n",
  ]);
  return graph;
}

function expectEqual(copy: MemoryGraph, original: { store: GraphStore }) {
  expect(stateOf(copy)).toEqual(stateOf(original));
  expect(copy.store.checkIntegrity().problems).toEqual([]);
}

function renew({ store }: { store: GraphStore }) {
  const transaction = store.begin(new Budget(DEFAULT_LIMITS));
  renewIncarnation(transaction.catalog);
  transaction.commit();
}

test("a restored graph has the same elements, ids, names, indexes, constraints and protos", () => {
  const original = shop();
  const copy = restored([backupOf(original)]);
  expectEqual(copy, original);
  expect(() => copy.query("INSERT (:Item {sku: 1})")).toThrow("one_sku");
  expect(() => copy.query("INSERT (:Item)")).toThrow("has_sku");
  expect(copy.store.read().catalog.protos.descriptors).toEqual(original.store.read().catalog.protos.descriptors);
  expect(() => copy.registerProtos(descriptorsOf({ name: "other.proto" }))).toThrow("shop.Price is gone");
});

test("every member of the schema has a place in a backup", () => {
  // `storedProtoTypes` is found again from the types and the values. A new member needs a row in `CONTENTS`.
  expect(Object.keys(new Schema(null))).toEqual([
    "node",
    "edge",
    "indexes",
    "constraints",
    "protos",
    "storedProtoTypes",
  ]);
});

test("a backup of version 1 restores", () => {
  const read = (name: string) => readFileSync(new URL(`samples/${name}`, import.meta.url), "utf8");
  expect(stateOf(restored([read("version-1.ndjson")]))).toMatchObject(JSON.parse(read("version-1-state.json")));
});

test("an empty graph restores", () => {
  const original = new MemoryGraph();
  expectEqual(restored([backupOf(original)]), original);
});

test("every value comes back exactly", () => {
  const original = new MemoryGraph();
  const transaction = original.store.begin(new Budget(DEFAULT_LIMITS));
  // The generator's messages and enums are of types that no graph has.
  const values = fc.sample(storableValues, SEEDED).filter((value) => !/"\$(?:proto|enum)"/.test(exactJson(value)));
  for (const value of values) transaction.createNode(null, [], [["v", value]]);
  transaction.commit();
  expectEqual(restored([backupOf(original)]), original);
});

test.each(["format-1", "format-1-groups", "format-2"])("the stored sample %s is backed up whole", (name) => {
  const original = { store: new GraphStore(sample(name), DEFAULT_LIMITS) };
  const before = stateOf(original);
  renew(original);
  expect(stateOf(original)).toEqual(before);
  expectEqual(restored([backupOf(original)]), original);
});

test("a backup can be cut into parts at any line, in a transaction's least memory", () => {
  const random = seededRandom(1);
  const original = new MemoryGraph().import(
    repeated(9000, (at) => nodeLine(`n${at}`, { k: at, text: "x".repeat(random(200)) })) +
      repeated(9000, () => edgeLine(`n${random(9000)}`, `n${random(9000)}`)),
  );
  original.batch([
    "CREATE CONSTRAINT FOR (n:N) REQUIRE n.k IS UNIQUE",
    "MATCH (n) WHERE n.k BETWEEN 4000 AND 8300 OR n.k > 8990 DETACH DELETE n",
  ]);
  expectEqual(restored(backupOf(original).split("\n"), CRAMPED), original);
});

test("generated ids keep working in a copy of a copy, and new ones are nobody else's", () => {
  const ids = (graph: MemoryGraph) => graph.query("MATCH (n) RETURN n._id").rows.flat();
  const graphs = [new MemoryGraph()];
  for (let generation = 0; generation < 3; generation++) {
    graphs[generation].query("INSERT ()");
    graphs.push(restored([backupOf(graphs[generation])]));
  }
  graphs[0].query("INSERT ()");
  const last = graphs[3];
  expect(ids(last)).toEqual(ids(graphs[2]));
  for (const id of ids(last)) {
    expect(last.query("MATCH (n {_id: $id}) RETURN n._id", { params: { id } }).rows).toEqual([[id]]);
    expect(() => last.import(nodeLine(id))).toThrow("Another node");
  }
  last.import(nodeLine(ids(graphs[0])[1]));
  expect(new Set(ids(last)).size).toBe(4);
});

test("an element may have been given the id that another once generated", () => {
  const original = new MemoryGraph();
  original.query("INSERT ({k: 0}), ({k: 1}), ({k: 2}), ({k: 3}), ({k: 4})");
  const { incarnation } = original.store.version;
  original.batch([
    "MATCH (n) WHERE n.k IN [1, 3] DELETE n",
    `MATCH (n {k: 0}) SET n._id = '${incarnation}-n3'`,
    `MATCH (n {k: 4}) SET n._id = '${incarnation}-n1'`,
  ]);
  expectEqual(restored([backupOf(original)]), original);
});

test("a graph of very many deleted elements is numbered anew, under the same ids", () => {
  const original = new MemoryGraph();
  original.query("INSERT (a {k: 1})-[:E]->({_id: 'given'})");
  const transaction = original.store.begin(new Budget(DEFAULT_LIMITS));
  for (const kind of ["node", "edge"]) transaction.catalog.totals[kind].idLimit += 2 ** 24 + 1;
  transaction.createEdge(null, ["E"], transaction.createNode(null, [], []), 0, []);
  transaction.commit();
  const copy = restored([backupOf(original)]);
  expectEqual(copy, original);
  expect(copy.store.read().idLimit("node")).toBe(3);
});

test("an element that no restore would take fails the backup, by name", () => {
  const original = new MemoryGraph();
  original.query("INSERT ({_id: 'wide', list: GENERATE_ARRAY(1, 20000)})");
  const store = new GraphStore(original.kv, { ...DEFAULT_LIMITS, parameterValues: 10_000 });
  expect(() => backupOf({ store })).toThrow(/The node wide could not be restored.*parameterValues/);
});

test("a backup that is cut anywhere, or has any byte changed, is refused", () => {
  const graph = new MemoryGraph();
  graph.query("INSERT (:A {k: 'é'})-[:B]->()");
  const backup = Buffer.from(backupOf(graph));
  for (let at = 0; at < backup.length; at++) {
    expect(() => restored([backup.subarray(0, at)]), `cut at ${at}`).toThrow(GqlError);
    const changed = Buffer.from(backup);
    changed[at] ^= 1 << (at % 8);
    expect(() => restored([changed]), `changed at ${at}`).toThrow(GqlError);
  }
});

test("a line that is lost, repeated or moved is refused, and other line endings are not", () => {
  const original = shop();
  const [first, graph, nodes, edges, end] = backupOf(original).split("\n");
  for (const lines of [
    [first, graph, nodes, end],
    [first, graph, nodes, edges, edges, end],
    [first, graph, edges, nodes, end],
    [first, graph, nodes, edges, end, end],
  ])
    expect(() => restored([lines.join("\n")])).toThrow(/altered|nothing after/);
  expectEqual(restored([[first, graph, nodes, edges, end, ""].join("\r\n")]), original);
});

test.each([
  ["a repeated key", "one_sku", ([, { nodes }]) => (nodes[1][3] = 1)],
  ["a missing key", "has_sku", ([, { nodes }]) => nodes[1].splice(2, 2)],
  ["a repeated _id", "Another node", ([, { nodes }]) => (nodes[1][1] = "hat")],
  [
    "an earlier element's generated _id",
    "Two nodes",
    ([{ graph }, { nodes }]) => (nodes[3][1] = `${graph.node.prefixes[0][0]}-n1`),
  ],
  [
    "a later element's generated _id",
    "Two nodes",
    ([{ graph }, { nodes }]) => (nodes[0][1] = `${graph.node.prefixes[0][0]}-n1`),
  ],
  ["an edge to a deleted node", "no node", ([, , { edges }]) => (edges[1][3] = 2)],
  ["a vast gap", "the gaps", ([{ graph }]) => (graph.node.gaps = 2 ** 30)],
  ["fewer elements than it counts", "Expected 9 edges", ([{ graph }]) => (graph.edge.count = 9)],
  ["a message that breaks its type", "Property price", ([, { nodes }]) => (nodes[0][5].$proto.value = { no: 1 })],
  ["content of a later release", "cannot restore", ([{ graph }]) => (graph.triggers = [])],
  ["an index of a later release", "cannot restore", ([{ graph }]) => (graph.indexes[0].method = "ivf")],
])("a forged backup with %s is refused", (_, words, forge) => {
  const lines = unsealed(backupOf(shop()));
  restored([forged(lines)]);
  forge(lines);
  expect(() => restored([forged(lines)])).toThrow(words);
});

test("a backup of a later version says so", () => {
  expect(() => restored([backupOf(shop()).replace('"version":1', '"version":2')])).toThrow(/version 2.*cannot restore/);
});

test("a backup forged at random is refused, or gives a sound graph", () => {
  const random = seededRandom(Number(process.env.SEED ?? 1));
  const lines = unsealed(backupOf(shop()));
  const odd = [
    null,
    true,
    -1,
    0,
    1,
    2,
    1.5,
    2 ** 31,
    "",
    "_id",
    "Item",
    "sku",
    "NODE",
    "STRING",
    "\ud800",
    [],
    [[]],
    {},
  ];
  const places = (json) =>
    Object.keys(json).flatMap((key) => {
      const value = json[key];
      return value === undefined ? [] : [[json, key], ...(typeof value === "object" && value ? places(value) : [])];
    });
  let accepted = 0;
  for (let run = 0; run < Number(process.env.RUNS ?? 400); run++) {
    const changed = structuredClone(lines);
    for (let count = 1 + random(2); count > 0; count--) {
      const all = changed.flatMap(places);
      const [[parent, key], [other, otherKey]] = [all[random(all.length)], all[random(all.length)]];
      if (random(5) === 0 && Array.isArray(parent)) parent.splice(Number(key), 1);
      else parent[key] = structuredClone(random(3) === 0 ? other[otherKey] : odd[random(odd.length)]);
    }
    let graph: MemoryGraph;
    try {
      graph = restored([forged(changed)]);
    } catch (error) {
      expect(error, JSON.stringify(changed)).toBeInstanceOf(GqlError);
      expect(error.code).not.toBe("internal");
      continue;
    }
    accepted++;
    expectEqual(restored([backupOf(graph)]), graph);
    expect(graph.store.checkIntegrity().problems).toEqual([]);
    expect(graph.query("MATCH (n) RETURN COUNT(*) = COUNT(DISTINCT n._id), COLLECT_LIST(n)").rows[0][0]).toBe(true);
  }
  expect(accepted).toBeGreaterThan(15);
});

test("a forged backup pays for what its labels and constraints make of each short row", () => {
  const labels = Array.from({ length: 1000 }, (_, at) => `L${1000 + at}`);
  const [{ graph }, end] = unsealed(backupOf(new MemoryGraph()));
  graph.node.count = 1000;
  graph.names.node = { labelSets: [labels], types: [null, ...labels].map((label) => [label, []]) };
  const backup = () => forged([{ graph }, { nodes: labels.map(() => [0, null]) }, end]);
  const limits = { ...DEFAULT_LIMITS, importSteps: 1_000_000 };
  expect(restored([backup()], limits).store.summary().nodeCount).toBe(1000);
  const constraint = { kind: "node", label: "Other", properties: ["k"], rule: "notNull" };
  graph.indexes = labels.slice(0, 100).map((name) => ({ name, ...constraint }));
  expect(() => restored([backup()], limits)).toThrow("importSteps");
});
