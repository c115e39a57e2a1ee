import type { KeyValueStore, ListOptions } from "./kv.ts";

const PLATFORM_VALUE_BYTES = 2_000_000;

/** Storage in memory, as strict as the platform's: it copies values, and refuses one over 2 MB. */
export class MemoryKv implements KeyValueStore {
  readonly entries: Map<string, Uint8Array>;
  /** For each open transaction, what its writes replaced. */
  readonly #undo: [key: string, value: Uint8Array | undefined][][] = [];

  constructor(entries: Iterable<[string, Uint8Array]> = []) {
    this.entries = new Map(entries);
  }

  get(key: string): Uint8Array | undefined {
    return this.entries.get(key)?.slice();
  }

  put(key: string, value: Uint8Array): void {
    // The platform would store all of the buffer, and with it bytes that are not this graph's.
    if (value.byteLength !== value.buffer.byteLength) throw new Error(`The value of ${key} is a view`);
    if (key.length + value.length > PLATFORM_VALUE_BYTES) throw new Error(`The value of ${key} is over 2 MB`);
    this.#undo.at(-1)?.push([key, this.entries.get(key)]);
    this.entries.set(key, new Uint8Array(value));
  }

  delete(key: string): void {
    this.#undo.at(-1)?.push([key, this.entries.get(key)]);
    this.entries.delete(key);
  }

  list({ prefix = "", startAfter = "", limit }: ListOptions): [string, Uint8Array][] {
    return [...this.entries]
      .filter(([key]) => key.startsWith(prefix) && key > startAfter)
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .slice(0, limit)
      .map(([key, value]) => [key, value.slice()]);
  }

  transactionSync<T>(work: () => T): T {
    const outer = this.#undo.at(-1);
    const replaced: [string, Uint8Array | undefined][] = [];
    this.#undo.push(replaced);
    try {
      const result = work();
      for (const entry of replaced) outer?.push(entry);
      return result;
    } catch (error) {
      for (const [key, value] of replaced.reverse()) {
        if (value === undefined) this.entries.delete(key);
        else this.entries.set(key, value);
      }
      throw error;
    } finally {
      this.#undo.pop();
    }
  }
}
