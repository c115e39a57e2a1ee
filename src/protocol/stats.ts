import type { Budget } from "../common/budget.ts";
import type { GraphReader, GraphWriter, WriteCounts } from "../storage/graph.ts";
import { type Counters, newCounters } from "../storage/index.ts";

export type ServedBy = "object" | "edge";

export interface Stats extends Counters, Partial<WriteCounts> {
  rows: number;
  steps: number;
  servedBy: ServedBy;
}

const NO_COUNTERS = newCounters();

/** All that a request has done so far. */
export function statsOf(
  graph: GraphReader | GraphWriter | null,
  budget: Budget,
  rows: number,
  servedBy: ServedBy,
): Stats {
  const { storageReads, storageWrites, cacheHits, spilledKeys } = graph?.counters ?? NO_COUNTERS;
  const stats: Stats = { rows, steps: budget.steps, storageReads, storageWrites, cacheHits, servedBy };
  if (spilledKeys !== undefined) stats.spilledKeys = spilledKeys;
  return graph !== null && "counts" in graph ? { ...stats, ...graph.counts } : stats;
}

export function statsSince(earlier: Stats | undefined, later: Stats): Stats {
  if (earlier === undefined) return later;
  const difference = { ...later };
  for (const name of Object.keys(later) as (keyof Stats)[]) {
    if (name !== "servedBy") difference[name] = (later[name] ?? 0) - (earlier[name] ?? 0);
  }
  return difference;
}
