import { Budget } from "../../src/common/budget.ts";
import { DEFAULT_LIMITS, type Limits } from "../../src/common/limits.ts";
import { elementRecords, type GraphStore } from "../../src/storage/index.ts";
import { ndjsonLine } from "../../src/transfer/ndjson-writer.ts";

/** So small that a few hundred elements spill, evict, and move old pages to storage. */
export const CRAMPED: Limits = { ...DEFAULT_LIMITS, cacheBytes: 60_000, transactionBytes: 40_000, snapshotBytes: 8000 };

export function unlimited(limits: Limits) {
  return new Budget({ ...limits, steps: Number.POSITIVE_INFINITY });
}

/** The graph as it would be exported, or null if there is none. */
export function contents(store: GraphStore) {
  if (!store.exists) return null;
  const snapshot = store.read();
  try {
    const schema = JSON.stringify([snapshot.catalog.indexes, snapshot.catalog.constraints]);
    const text = Array.from(elementRecords(snapshot), ndjsonLine).join("");
    return `${schema}\n${text.replaceAll(snapshot.version.incarnation, "generated")}`;
  } finally {
    snapshot.close();
  }
}

export function nodeLine(id: string | null, properties = {}, label = "N") {
  return `${JSON.stringify({ kind: "node", ...(id !== null && { id }), labels: [label], properties })}\n`;
}

export function edgeLine(source: string, target: string, properties = {}) {
  return `${JSON.stringify({ kind: "edge", labels: ["E"], source, target, properties })}\n`;
}

export function repeated(count: number, line: (index: number) => string) {
  return Array.from({ length: count }, (_, index) => line(index)).join("");
}

/** Gives whole numbers below a bound, the same ones for the same seed. */
export function seededRandom(seed: number) {
  let state = seed * 7919 + 1;
  return (bound: number) => {
    state = (state * 48271) % 2147483647;
    return Math.floor((state / 2147483647) * bound);
  };
}
