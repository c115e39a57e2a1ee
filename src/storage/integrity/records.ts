import { compareBytes } from "../../values/bytes.ts";
import { DamageError } from "../damage.ts";
import { EXTRA_PREFIX } from "../durable/kv.ts";
import { isOldPageKey, MARKER_KEY, textKeys } from "../format-1/keys.ts";
import { INDEX_METHODS } from "../indexes/methods.ts";
import { describeKey } from "../keys.ts";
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

/**
 * Follows every pointer from the catalogue, to find records that are missing or fail their checksum, and stray keys.
 */
export class RecordCheck {
  readonly problems: string[] = [];
  keyCount = 0;
  readonly #state: SharedState;
  readonly #pages: Pages;
  readonly #reached = new Set<number>();

  constructor(state: SharedState, pages: Pages) {
    this.#state = state;
    this.#pages = pages;
  }

  run(): void {
    const { records, journal } = this.#state;
    const { catalog, counters } = this.#pages;
    for (const key of [...ROOT_KEYS, ...journal.stored.commits.keys()]) {
      this.#reached.add(key);
      this.#attempt(() => records.require(key, counters));
    }
    for (const group of [NODES, EDGES].values().flatMap((space) => this.#placed(space))) {
      for (const { page } of group.columns.flatMap((column) => column.segments)) this.#read(SEGMENTS, page);
    }
    for (const directory of [OUTGOING, INCOMING].values().flatMap((space) => this.#placed(space))) {
      for (const leaf of directory.leaves) this.#readLeaf(leaf);
    }
    for (const space of [NODE_IDS, EDGE_IDS]) {
      for (const number of catalog.pageMap.numbers(space.id)) this.#read(space, number);
    }
    for (const index of catalog.indexes) {
      this.#attempt(() => {
        for (const key of INDEX_METHODS[index.method].pageKeys(this.#pages, index)) this.#reached.add(key);
      });
    }
    this.#checkKeys();
    this.#checkTextKeys();
  }

  *#placed<P extends Page>(space: Space<P>): Generator<P> {
    for (const number of this.#pages.catalog.pageMap.numbers(space.id)) {
      const page = this.#read(space, number);
      if (page !== null) yield page;
    }
  }

  #readLeaf(number: number): void {
    for (const { chunks } of this.#read(LEAVES, number)?.hubs.values() ?? []) {
      for (const { page } of chunks) this.#read(CHUNKS, page);
    }
  }

  #read<P extends Page>(space: Space<P>, number: number): P | null {
    this.#reached.add(pageKey(space, number));
    return this.#attempt(() => this.#pages.peek(space, number));
  }

  #attempt<Result>(read: () => Result): Result | null {
    try {
      return read();
    } catch (error) {
      this.problems.push(faultOf(error));
      return null;
    }
  }

  #checkKeys(): void {
    const { records, journal } = this.#state;
    // What lies behind a page that cannot be read has not been reached, and is no further fault.
    const isAllReached = this.problems.length === 0;
    for (const key of records.keys(this.#pages.counters)) {
      this.keyCount++;
      // An unfinished transaction's new pages have no owner yet.
      if (isAllReached && !this.#reached.has(key) && !journal.isOverwritten(key)) this.#stray(describeKey(key));
    }
  }

  #checkTextKeys(): void {
    const { kv } = this.#state.records;
    const { name, upgrade } = this.#pages.catalog.totals;
    this.#attempt(() => {
      if (compareBytes(kv.get(MARKER_KEY) ?? new Uint8Array(0), markerFor(name)) !== 0)
        this.problems.push("The marker of the graph's format is missing or has changed");
      for (const key of textKeys(kv, "", this.#pages.counters)) {
        this.keyCount++;
        const isOwned = key === MARKER_KEY || key.startsWith(EXTRA_PREFIX) || (upgrade !== null && isOldPageKey(key));
        if (!isOwned) this.#stray(key);
      }
    });
  }

  #stray(key: string): void {
    this.problems.push(`The key ${key} belongs to nothing`);
  }
}

export function faultOf(error: unknown): string {
  if (error instanceof DamageError) return error.fault;
  return `A record cannot be read: ${error instanceof Error ? error.message : error}`;
}
