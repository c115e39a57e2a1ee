import { readFileSync } from "node:fs";
import { create, toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { backupOf, forged, restored, unsealed } from "../backup/support.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { DESCRIPTOR_SET } from "../support/protos.ts";
import { nodeLine, sample } from "./support.ts";

/** Both samples are one graph as it was first written, and must never be made again. Its `stock` once held a STRING. */
const stored = () => new MemoryGraph(DEFAULT_LIMITS, sample("format-2-type-constraints"));
const BACKUP = readFileSync(new URL("../backup/samples/version-1-type-constraints.ndjson", import.meta.url), "utf8");

const violation = (more = {}) => expect.objectContaining({ code: "constraint_violation", ...more });

test.each([
  ["in storage", stored],
  ["in a backup", () => restored([BACKUP])],
  ["in a new backup", () => restored([backupOf(stored())])],
])("type constraints %s are listed, checked, and give their properties a type", (_, open) => {
  const graph = open();
  expect(graph.query("SHOW CONSTRAINTS").rows).toEqual([
    ["counted", "node", "Part", ["stock"], "TYPED INT64"],
    ["tagged", "node", "Part", ["tags"], "TYPED ARRAY<STRING NOT NULL>"],
    ["measured", "edge", "Fits", ["gap"], "TYPED INT64 | FLOAT64"],
  ]);
  expect(graph.query("MATCH (p:Part) RETURN p.stock ORDER BY p.stock")).toMatchObject({
    columns: [{ type: "INT64" }],
    rows: [[0], [7]],
  });
  const { constraints, labels, properties } = graph.store.summary();
  expect(constraints[2]).toEqual({
    name: "measured",
    kind: "edge",
    label: "Fits",
    properties: ["gap"],
    rule: "type",
    type: "INT64 | FLOAT64",
  });
  expect([labels[0].properties[0], properties[0]]).toMatchObject(Array(2).fill({ name: "stock", type: "INT64" }));
  expect(() => graph.query("INSERT (:Part {tags: [NULL]})")).toThrow(violation());
  expect(graph.store.checkIntegrity().problems).toEqual([]);
  const snapshot = graph.store.read();
  expect(snapshot.catalog.totals.requires).toEqual(["type constraints"]);
  snapshot.close();
});

test("an import that breaks one names its line, and leaves nothing", () => {
  const graph = stored();
  const lines = [1, null, "many", 4].map((stock) => nodeLine(null, { stock }, "Part"));
  expect(() => graph.import(lines.join(""))).toThrow(violation({ place: { line: 3 } }));
  expect(graph.store.summary().nodeCount).toBe(2);
});

test.each([
  ["its elements break it", { types: [{ type: { kind: "STRING" } }] }, "against the constraint counted"],
  ["it has no types", { types: [] }, "some types"],
  ["it has two properties", { properties: ["stock", "tags"] }, "one property"],
  ["a number refuses items", { types: [{ type: { kind: "INT64" }, refusesNullItems: true }] }, "only a list"],
])("a backup with a type constraint is refused if %s", (_, change, phrase) => {
  const lines = unsealed(BACKUP);
  Object.assign(lines[0].graph.indexes[0], change);
  expect(() => restored([forged(lines)])).toThrow(phrase);
});

test("new descriptors must keep a type that a constraint names", () => {
  const graph = new MemoryGraph().registerProtos(DESCRIPTOR_SET);
  graph.query("CREATE CONSTRAINT FOR (s:Shelf) REQUIRE s.books IS :: ARRAY<library.Book>");
  const others = toBinary(
    FileDescriptorSetSchema,
    create(FileDescriptorSetSchema, { file: [{ name: "other.proto", messageType: [{ name: "Other" }] }] }),
  );
  expect(() => graph.registerProtos(others)).toThrow("library.Book");
});
