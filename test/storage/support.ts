import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { Budget } from "../../src/common/budget.ts";
import { DEFAULT_LIMITS, type Limits } from "../../src/common/limits.ts";
import { recordKeyOf } from "../../src/storage/durable/records.ts";
import { elementRecords, type GraphStore, type GraphView, MemoryKv } from "../../src/storage/index.ts";
import { describeKey } from "../../src/storage/keys.ts";
import { ndjsonLine } from "../../src/transfer/ndjson-writer.ts";

/** So small that a few hundred elements spill, evict, and move old pages to storage. */
export const CRAMPED: Limits = { ...DEFAULT_LIMITS, cacheBytes: 60_000, transactionBytes: 40_000, snapshotBytes: 8000 };

export function unlimited(limits: Limits) {
  return new Budget({ ...limits, steps: Number.POSITIVE_INFINITY });
}

/** What a release wrote, from JSON of keys and base64 values. */
export function sample(name: string) {
  const entries = JSON.parse(gunzipSync(readFileSync(new URL(`samples/${name}.json.gz`, import.meta.url))).toString());
  return new MemoryKv(entries.map(([key, value]) => [key, Uint8Array.from(Buffer.from(value, "base64"))]));
}

/** Such as `segments`. A text key gives its prefix. */
export function spaceNameOf(key: number | string) {
  return (typeof key === "string" ? key : describeKey(recordKeyOf(key))).split("/")[0];
}

export function keysIn(kv: MemoryKv, space: string) {
  return [...kv.entries.keys()].filter((key) => spaceNameOf(key) === space);
}

/** The space of each key but the few that every graph has. */
export function pageSpaces(kv: MemoryKv) {
  return [...kv.entries.keys()].map(spaceNameOf).filter((space) => space !== "root" && space !== "catalog");
}

export function exported(view: GraphView) {
  return Array.from(elementRecords(view), ndjsonLine).join("");
}

export function digestOf(view: GraphView) {
  return createHash("sha256").update(exported(view)).digest("hex");
}

/** The graph as it would be exported, or null if there is none. */
export function contents(store: GraphStore) {
  if (!store.exists) return null;
  const snapshot = store.read();
  try {
    const schema = JSON.stringify([snapshot.catalog.indexes, snapshot.catalog.constraints]);
    return `${schema}\n${exported(snapshot).replaceAll(snapshot.version.incarnation, "generated")}`;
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
