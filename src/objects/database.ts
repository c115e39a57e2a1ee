import type { KeyValueStore } from "../storage/index.ts";

/** What a graph's object keeps in its database. That is SQLite on the platform, and memory in `durable-gql/local`. */
export interface Database {
  readonly records: KeyValueStore;
  readonly uploads: PartTable;
  /** The size of all that the object stores. */
  readonly bytes: number;
  /** How much of that is old images of pages. */
  journalBytes(): number;
}

/** The numbered parts of uploads. Dropping the graph empties it at any time. */
export interface PartTable {
  get(part: number): Uint8Array | undefined;
  put(part: number, bytes: Uint8Array): void;
  delete(part: number): void;
  clear(): void;
}
