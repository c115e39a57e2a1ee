/**
 * A graph's records have integer keys, which are the quickest to find. Text keys lead to a separate store, where format
 * 1 kept everything and where the service keeps its receipts.
 */
export type StorageKey = number | string;

export interface ListOptions {
  readonly prefix?: string;
  readonly startAfter?: string;
  readonly limit: number;
}

/** What a graph needs of a Durable Object's storage. */
export interface KeyValueStore {
  get(key: StorageKey): Uint8Array | undefined;
  /** Those of the keys that have a value, in any order. One call costs less than a `get` for each. */
  getMany(keys: readonly number[]): Iterable<readonly [number, Uint8Array]>;
  put(key: StorageKey, value: Uint8Array): void;
  delete(key: StorageKey): void;
  /** Integer keys, in order. */
  keysAfter(key: number, limit: number): number[];
  /** Text keys, in order. The platform loads their values too, so ask for a few at a time. */
  list(options: ListOptions): string[];
  /** Undoes the work's writes if it throws. */
  transactionSync<T>(work: () => T): T;
}

/** Text keys with this prefix belong to the caller of the store. */
export const EXTRA_PREFIX = "x/";

/** What one request cost. Reads and writes count keys, which is what the platform bills. */
export interface Counters {
  storageReads: number;
  storageWrites: number;
  cacheHits: number;
  /** Set once a query has spilled. Each is among the writes twice, since it is deleted again. */
  spilledKeys?: number;
}

export function newCounters(): Counters {
  return { storageReads: 0, storageWrites: 0, cacheHits: 0 };
}
