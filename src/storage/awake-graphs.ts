import { IsolateLru } from "../common/lru.ts";
import type { GraphCatalog } from "./catalog/catalog.ts";

/** Enough for over a thousand graphs with schemas of the usual size. */
const CAPACITY_BYTES = 8 * 1024 * 1024;

/** The objects of a graph with an empty schema, and what a schema takes for each character of its text. */
const GRAPH_BYTES = 6 * 1024;
const SCHEMA_BYTES_PER_CHARACTER = 16;

export function openGraphBytes(catalog: GraphCatalog | null): number {
  return GRAPH_BYTES + (catalog?.schema.text.length ?? 0) * SCHEMA_BYTES_PER_CHARACTER;
}

/** A graph that keeps its catalogue and its page tables in memory between requests. */
export interface Sleeper {
  /** Lets go of them, unless they are in use. */
  sleep(): void;
}

/** Nothing says when the platform evicts an object, so its entry is weak, and stays counted until it is the oldest. */
const awake = new IsolateLru<WeakRef<Sleeper>, WeakRef<Sleeper>>(CAPACITY_BYTES, (graph) => {
  // The request under way may be in the middle of using its graph.
  if (graph !== latest) graph.deref()?.sleep();
});

let latest: WeakRef<Sleeper> | null = null;

/** Call before each use of a graph. Any number of objects can share an isolate, and each has a catalogue. */
export function noteUse(graph: WeakRef<Sleeper>, bytes: number): void {
  latest = graph;
  if (awake.get(graph) === undefined || awake.weightOf(graph) < bytes) awake.set(graph, graph, bytes);
}
