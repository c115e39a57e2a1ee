import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { ABSENT } from "../../src/storage/graph.ts";
import type { GraphView } from "../../src/storage/index.ts";
import { idsOf } from "../../src/storage/read/id-cursors.ts";
import { orderValues } from "../../src/values/compare.ts";

export interface Element {
  readonly id: string | null;
  readonly labels: readonly string[];
  readonly properties: Readonly<Record<string, unknown>>;
  readonly source?: number;
  readonly target?: number;
}

export const KINDS = ["node", "edge"] as const;

/** A graph as two maps. Elements are replaced, never changed, so a copy is cheap. */
export class Model {
  node = new Map<number, Element>();
  edge = new Map<number, Element>();
  /** Ids that were given and are free again. */
  freed: [kind: "node" | "edge", id: string][] = [];
  indexed = false;

  copy() {
    const { node, edge, freed, indexed } = this;
    return Object.assign(new Model(), { node: new Map(node), edge: new Map(edge), freed: freed.slice(-20), indexed });
  }
}

export const INDEX = { name: "by_text", kind: "node", label: "A", properties: ["text", "k"], method: "btree" } as const;

/** Reads the view in every way that storage offers, and compares each with the model. */
export function assertMatches(view: GraphView, model: Model, key: number) {
  for (const kind of KINDS) {
    deepStrictEqual([...idsOf(view.scan(kind, null))], [...model[kind].keys()]);
    equal(view.catalog.count(kind), model[kind].size);
    for (const [number, { id, labels, properties, source, target }] of model[kind]) {
      deepStrictEqual(view.labels(kind, number), labels);
      deepStrictEqual(Object.fromEntries(view.properties(kind, number)), properties);
      equal(view.givenId(kind, number), id);
      equal(view.findById(kind, view.externalId(kind, number)), number);
      if (kind === "edge") deepStrictEqual([view.edgeSource(number), view.edgeTarget(number)], [source, target]);
    }
    assertLookup(view, model, kind, key);
  }
  for (const [kind, id] of model.freed) equal(view.findById(kind, id), ABSENT);
  assertAdjacency(view, model, "out");
  assertAdjacency(view, model, "in");
  equal(view.catalog.indexes.length, Number(model.indexed));
  if (model.indexed) assertIndex(view, model);
}

export function assertLookup(view: GraphView, model: Model, kind: "node" | "edge", key: number) {
  const found = new Set(idsOf(view.lookup({ kind, label: "A", properties: ["k"] }, [key])));
  for (const number of found) ok(model[kind].has(number), `The look-up gave the missing ${kind} ${number}`);
  for (const [number, { labels, properties }] of model[kind]) {
    if (labels.includes("A") && properties.k === key) ok(found.has(number), `The look-up missed ${kind} ${number}`);
  }
}

function assertAdjacency(view: GraphView, model: Model, direction: "out" | "in") {
  const [near, far] = direction === "out" ? ["source", "target"] : ["target", "source"];
  const labelled = Uint8Array.from(view.catalog.labelSets("edge"), ({ labels }) => Number(labels.includes("A")));
  for (const filter of [null, labelled]) {
    const edges = [...model.edge].filter(([, { labels }]) => filter === null || labels.includes("A"));
    const byNode = Map.groupBy(edges, ([, edge]) => edge[near]);
    const cursor = view.adjacency(direction, filter);
    const listed = () => {
      const pairs = [];
      while (cursor.nextRun()) {
        for (let at = cursor.start; at < cursor.end; at++) pairs.push([cursor.edges[at], cursor.neighbours[at]]);
      }
      return pairs.sort(([a], [b]) => a - b);
    };
    for (const node of model.node.keys()) {
      const expected = (byNode.get(node) ?? []).map(([number, edge]) => [number, edge[far]]);
      equal(cursor.degree(node), expected.length);
      cursor.seek(node);
      deepStrictEqual(listed(), expected);
      const neighbour = expected[expected.length >> 1]?.[1] ?? 0;
      cursor.seekNeighbour(node, neighbour);
      deepStrictEqual(
        listed(),
        expected.filter((pair) => pair[1] === neighbour),
      );
    }
  }
}

function assertIndex(view: GraphView, model: Model) {
  const covered = [...model.node].filter(([, { labels }]) => labels.includes("A"));
  const entries = covered.map(([number, { properties }]) => [properties.text ?? null, properties.k ?? null, number]);
  entries.sort(orderValues);
  const scan = (range) => [
    ...idsOf(view.scanIndex(INDEX.name, { equal: [], descending: false, nullsFirst: true, ...range })),
  ];
  deepStrictEqual(
    scan({}),
    entries.map((entry) => entry[2]),
  );
  const [lower, upper] = [
    { values: ["2"], inclusive: true },
    { values: ["6"], inclusive: false },
  ];
  const within = entries.filter(([text]) => text !== null && text >= lower.values[0] && text < upper.values[0]);
  deepStrictEqual(scan({ lower, upper, descending: true }), within.map((entry) => entry[2]).reverse());
}
