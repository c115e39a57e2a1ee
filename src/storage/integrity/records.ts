import { type ErrorCode, GqlError } from "../../common/errors.ts";
import { compareBytes } from "../../values/bytes.ts";
import { DamageError } from "../damage.ts";
import { EXTRA_PREFIX } from "../durable/kv.ts";
import { isOldPageKey, MARKER_KEY, textKeys } from "../format-1/keys.ts";
import { INDEX_METHODS } from "../indexes/methods.ts";
import { describeKey, SPACE_IDS, spaceIdOf } from "../keys.ts";
import type { Page } from "../pages/page.ts";
import type { Space } from "../pages/space.ts";
import {
  CHUNKS,
  EDGE_IDS,
  EDGES,
  INCOMING,
  LEAVES,
  NODE_IDS,
  NODES,
  OUTGOING,
  pageKey,
  SEGMENTS,
} from "../pages/spaces.ts";
import type { Pages } from "../read/pages.ts";
import { markerFor, ROOT_KEYS } from "../root.ts";
import type { SharedState } from "../shared-state.ts";
import { KeySet } from "./key-set.ts";

const NOT_FAULTS: readonly ErrorCode[] = ["limit_exceeded", "unavailable", "graph_not_found"];

/**
 * Follows every pointer from the catalogue, to find records that are missing or fail their checksum, and stray keys.
 */
export class RecordCheck {
  keyCount = 0;
  readonly #state: SharedState;
  readonly #pages: Pages;
  readonly #reached = new KeySet();
  #isAllReached = true;

  constructor(state: SharedState, pages: Pages) {
    this.#state = state;
    this.#pages = pages;
  }

  /** Gives each problem, and null after each record. */
  *run(): Generator<string | null> {
    const { records, journal } = this.#state;
    const { catalog, counters } = this.#pages;
    for (const key of [...ROOT_KEYS, ...journal.stored.commits.keys()]) {
      // A reader that ends during a pause takes its journal records with it.
      if (!ROOT_KEYS.includes(key) && !journal.stored.commits.has(key)) continue;
      yield* this.#reach(key, () => records.require(key, counters));
    }
    for (const space of [NODES, EDGES]) {
      for (const number of catalog.pageMap.numbers(space.id)) {
        const columns = (yield* this.#read(space, number))?.columns ?? [];
        for (const { page } of columns.flatMap((column) => column.segments)) yield* this.#read(SEGMENTS, page);
      }
    }
    for (const space of [OUTGOING, INCOMING]) {
      for (const number of catalog.pageMap.numbers(space.id)) {
        for (const leaf of (yield* this.#read(space, number))?.leaves ?? []) yield* this.#readLeaf(leaf);
      }
    }
    for (const space of [NODE_IDS, EDGE_IDS]) {
      for (const number of catalog.pageMap.numbers(space.id)) yield* this.#read(space, number);
    }
    for (const index of catalog.indexes) {
      try {
        for (const key of INDEX_METHODS[index.method].pageKeys(this.#pages, index)) yield* this.#reach(key, () => key);
      } catch (error) {
        yield this.#fault(error);
      }
    }
    yield* this.#checkKeys();
    yield* this.#checkTextKeys();
  }

  *#readLeaf(number: number): Generator<string | null> {
    for (const { chunks } of (yield* this.#read(LEAVES, number))?.hubs.values() ?? []) {
      for (const { page } of chunks) yield* this.#read(CHUNKS, page);
    }
  }

  #read<P extends Page>(space: Space<P>, number: number): Generator<string | null, P | null> {
    return this.#reach(pageKey(space, number), () => this.#pages.peek(space, number));
  }

  *#reach<Result>(key: number, read: () => Result): Generator<string | null, Result | null> {
    const before = this.#reached.bytes;
    this.#reached.add(key);
    this.#pages.budget.carry(this.#reached.bytes - before);
    try {
      const result = read();
      yield null;
      return result;
    } catch (error) {
      yield this.#fault(error);
      return null;
    }
  }

  /** What lies behind a page that cannot be read is never reached, and is no further fault. */
  #fault(error: unknown): string {
    this.#isAllReached = false;
    return faultOf(error);
  }

  *#checkKeys(): Generator<string | null> {
    const { records, journal } = this.#state;
    for (const key of records.keys(this.#pages.counters)) {
      // These belong to queries under way.
      if (spaceIdOf(key) === SPACE_IDS.scratch) continue;
      this.keyCount++;
      // An unfinished transaction's new pages have no owner yet.
      const isStray = this.#isAllReached && !this.#reached.has(key) && !journal.isOverwritten(key);
      yield isStray ? stray(describeKey(key)) : null;
    }
  }

  *#checkTextKeys(): Generator<string | null> {
    const { kv } = this.#state.records;
    const { name, upgrade } = this.#pages.catalog.totals;
    if (compareBytes(kv.get(MARKER_KEY) ?? new Uint8Array(0), markerFor(name)) !== 0)
      yield "The marker of the graph's format is missing or has changed";
    for (const key of textKeys(kv, "", this.#pages.counters)) {
      this.keyCount++;
      const isOwned = key === MARKER_KEY || key.startsWith(EXTRA_PREFIX) || (upgrade !== null && isOldPageKey(key));
      yield isOwned ? null : stray(key);
    }
  }
}

function stray(key: string): string {
  return `The key ${key} belongs to nothing`;
}

/** A limit, or the end of the graph, says nothing about what is stored, and is thrown again. */
export function faultOf(error: unknown): string {
  if (error instanceof DamageError) return error.fault;
  if (error instanceof GqlError && NOT_FAULTS.includes(error.code)) throw error;
  return `A record cannot be read: ${error instanceof Error ? error.message : error}`;
}
