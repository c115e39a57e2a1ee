export interface ListOptions {
  readonly prefix?: string;
  readonly startAfter?: string;
  readonly limit: number;
}

/** What a graph needs of a Durable Object's storage. */
export interface KeyValueStore {
  get(key: string): Uint8Array | undefined;
  put(key: string, value: Uint8Array): void;
  delete(key: string): void;
  /** In key order. */
  list(options: ListOptions): Iterable<[string, Uint8Array]>;
  /** Undoes the work's writes if it throws. */
  transactionSync<T>(work: () => T): T;
}

/** Keys with this prefix belong to the caller of the store. */
export const EXTRA_PREFIX = "x/";

/** What one request cost. Reads and writes count keys, which is what the platform bills. */
export interface Counters {
  storageReads: number;
  storageWrites: number;
  cacheHits: number;
}

export function newCounters(): Counters {
  return { storageReads: 0, storageWrites: 0, cacheHits: 0 };
}
