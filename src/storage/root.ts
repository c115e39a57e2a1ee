import { checkFormat, FORMAT_VERSION, GraphCatalog } from "./catalog/catalog.ts";
import { Schema } from "./catalog/schema.ts";
import { pack, unpack } from "./codec/msgpack.ts";
import { DamageError, missingRecord } from "./damage.ts";
import type { Counters } from "./durable/kv.ts";
import { type OldCatalog, upgradedCatalog } from "./format-1/catalog.ts";
import { MARKER_KEY, oldKey } from "./format-1/keys.ts";
import { CATALOG_KEY, JOURNAL_INDEX_KEY, SCHEMA_KEY, SCRATCH_MARKER_KEY } from "./keys.ts";
import { pageKey, TREES } from "./pages/spaces.ts";
import { TreePage } from "./pages/tree-page.ts";
import type { SharedState } from "./shared-state.ts";

/**
 * The records from which all others are found: the catalogue, the schema and the journal's index. A marker in the text
 * keys says that there is a graph, and in which format. It tells a lost catalogue from a graph that never was.
 */

export const ROOT_KEYS: readonly number[] = [CATALOG_KEY, SCHEMA_KEY, JOURNAL_INDEX_KEY];

export function markerFor(name: string): Uint8Array {
  return pack([FORMAT_VERSION, name]);
}

/**
 * Reads a graph's catalogue into a new state, undoes an unfinished transaction, and begins an upgrade if one is due.
 */
export function openRoot(state: SharedState, counters: Counters): void {
  try {
    const root = state.records.readMany([...ROOT_KEYS, SCRATCH_MARKER_KEY], counters);
    // The marker is nearly always missing, and then adds no row to the call.
    if (root.has(SCRATCH_MARKER_KEY)) state.scratch.sweep(counters);
    else counters.storageReads--;
    if (root.has(CATALOG_KEY)) openCurrent(state, root, counters);
    else openOther(state, root, counters);
  } catch (error) {
    if (!(error instanceof DamageError) || state.catalog !== null) throw error;
    const marker = state.records.kv.get(MARKER_KEY);
    const name = marker && unpack<unknown[]>(marker)[1];
    throw new DamageError(typeof name === "string" ? name : null, error.fault);
  }
}

/** Call inside a commit, before the state has its new catalogue. */
export function writeRoot(state: SharedState, catalog: GraphCatalog, counters: Counters): void {
  const { records, journal, oldRecords } = state;
  records.write(CATALOG_KEY, catalog.encode(), counters);
  if (catalog.schema !== state.catalog?.schema) records.write(SCHEMA_KEY, pack(catalog.schema.packed), counters);
  if (state.catalog !== null) return;
  journal.stored.writeIndex(counters, true);
  oldRecords.write(MARKER_KEY, markerFor(catalog.totals.name), counters);
}

function openCurrent(state: SharedState, root: ReadonlyMap<number, Uint8Array>, counters: Counters): void {
  const required = (key: number): Uint8Array => {
    const bytes = root.get(key);
    if (bytes === undefined) throw missingRecord(null, key);
    return bytes;
  };
  const catalog = GraphCatalog.decode(required(CATALOG_KEY), () => Schema.decode(unpack(required(SCHEMA_KEY))));
  state.journal.stored.open(required(JOURNAL_INDEX_KEY));
  state.adopt(catalog);
  state.journal.recover(catalog.totals.commit, counters);
}

function openOther(state: SharedState, root: ReadonlyMap<number, Uint8Array>, counters: Counters): void {
  const { journal, oldRecords } = state;
  const marker = oldRecords.read(MARKER_KEY, counters);
  const old = marker && unpack<OldCatalog>(marker);
  if (old !== null && old[0] !== 1) checkFormat(old[0]);
  if ((old !== null && old[0] !== 1) || root.has(SCHEMA_KEY)) throw missingRecord(null, CATALOG_KEY);
  // An import that was creating the graph may have died, in either format.
  journal.stored.open(root.get(JOURNAL_INDEX_KEY));
  journal.recover(0, counters);
  oldRecords.recover(old?.[1].commit ?? 0, counters);
  if (old !== null) beginUpgrade(state, upgradedCatalog(old), counters);
}

/** One small atomic step, after which the graph is of this format, and format 1's code refuses it. */
function beginUpgrade(state: SharedState, catalog: GraphCatalog, counters: Counters): void {
  const { records, oldRecords } = state;
  records.atomically(() => {
    // Format 1 had no key for the root of an empty tree.
    for (const { root } of catalog.indexes) {
      if (oldRecords.read(oldKey("t", root), counters) !== null) continue;
      records.write(pageKey(TREES, root), TreePage.of([], null).encode(), counters);
    }
    writeRoot(state, catalog, counters);
  });
  state.adopt(catalog);
}
