import type { KeyValueStore, ListOptions, StorageKey } from "./kv.ts";

const PLATFORM_VALUE_BYTES = 2_000_000;

/** Storage in memory, as strict as the platform's: it copies values, and refuses one over 2 MB. */
export class MemoryKv implements KeyValueStore {
  readonly entries: Map<StorageKey, Uint8Array>;
  /** For each open transaction, what its writes replaced. */
  readonly #undo: [key: StorageKey, value: Uint8Array | undefined][][] = [];

  constructor(entries: Iterable<[StorageKey, Uint8Array]> = []) {
    this.entries = new Map(entries);
  }

  get(key: StorageKey): Uint8Array | undefined {
    return this.entries.get(key)?.slice();
  }

  getMany(keys: readonly number[]): [number, Uint8Array][] {
    return keys.flatMap((key) => {
      const value = this.entries.get(key);
      return value === undefined ? [] : [[key, value.slice()]];
    });
  }

  put(key: StorageKey, value: Uint8Array): void {
    // The platform would store all of the buffer, and with it bytes that are not this graph's.
    if (value.byteLength !== value.buffer.byteLength) throw new Error(`The value of ${key} is a view`);
    if (value.length > PLATFORM_VALUE_BYTES) throw new Error(`The value of ${key} is over 2 MB`);
    this.#undo.at(-1)?.push([key, this.entries.get(key)]);
    this.entries.set(key, new Uint8Array(value));
  }

  delete(key: StorageKey): void {
    this.#undo.at(-1)?.push([key, this.entries.get(key)]);
    this.entries.delete(key);
  }

  keysAfter(after: number, limit: number): number[] {
    const keys = [...this.entries.keys()].filter((key): key is number => typeof key === "number" && key > after);
    return keys.sort((a, b) => a - b).slice(0, limit);
  }

  list({ prefix = "", startAfter = "", limit }: ListOptions): string[] {
    const keys = [...this.entries.keys()].filter((key) => typeof key === "string");
    return keys
      .filter((key) => key.startsWith(prefix) && key > startAfter)
      .sort()
      .slice(0, limit);
  }

  transactionSync<T>(work: () => T): T {
    const outer = this.#undo.at(-1);
    const replaced: [StorageKey, Uint8Array | undefined][] = [];
    this.#undo.push(replaced);
    try {
      const result = work();
      for (const entry of replaced) outer?.push(entry);
      return result;
    } catch (error) {
      this.#restore(replaced);
      throw error;
    } finally {
      this.#undo.pop();
    }
  }

  /** Rolls back the transactions that a terminated request left open, as the platform does. */
  abortTransactions(): void {
    for (const replaced of this.#undo.splice(0).reverse()) this.#restore(replaced);
  }

  #restore(replaced: readonly (readonly [StorageKey, Uint8Array | undefined])[]): void {
    for (const [key, value] of replaced.toReversed()) {
      if (value === undefined) this.entries.delete(key);
      else this.entries.set(key, value);
    }
  }
}
