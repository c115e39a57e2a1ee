import { firstReached } from "../storage/search.ts";

/** The transactions of one object, which span all of its tables. */
export class UndoLog {
  /** Null outside a transaction. */
  #steps: (() => void)[] | null = null;

  record(undo: () => void): void {
    this.#steps?.push(undo);
  }

  /** Undoes the work's writes if it throws. Transactions may nest. */
  transaction<Result>(work: () => Result): Result {
    const outer = this.#steps;
    const steps = outer ?? [];
    const start = steps.length;
    this.#steps = steps;
    try {
      return work();
    } catch (error) {
      for (const undo of steps.splice(start).reverse()) undo();
      throw error;
    } finally {
      this.#steps = outer;
    }
  }
}

/** An ordered map of bytes that knows its size. It takes and gives copies, as storage does. */
export class Table<Key extends number | string> {
  bytes = 0;
  readonly #log: UndoLog;
  readonly #values = new Map<Key, Uint8Array>();
  readonly #keys: Key[] = [];

  constructor(log: UndoLog) {
    this.#log = log;
  }

  get(key: Key): Uint8Array | undefined {
    return this.#values.get(key)?.slice();
  }

  put(key: Key, value: Uint8Array): void {
    this.#write(key, new Uint8Array(value));
  }

  delete(key: Key): void {
    this.#write(key, undefined);
  }

  clear(): void {
    for (const key of this.#keys.toReversed()) this.delete(key);
  }

  /** In order, from the first that has been `reached`. */
  keysFrom(reached: (key: Key) => boolean, limit = Number.POSITIVE_INFINITY): Key[] {
    const start = this.#positionOf(reached);
    return this.#keys.slice(start, start + limit);
  }

  bytesWhere(matches: (key: Key) => boolean): number {
    return this.#values.entries().reduce((sum, [key, value]) => sum + (matches(key) ? value.length : 0), 0);
  }

  #write(key: Key, value: Uint8Array | undefined): void {
    const replaced = this.#values.get(key);
    this.#log.record(() => this.#set(key, replaced));
    this.#set(key, value);
  }

  #set(key: Key, value: Uint8Array | undefined): void {
    const replaced = this.#values.get(key);
    const position = this.#positionOf((other) => other >= key);
    this.bytes += (value?.length ?? 0) - (replaced?.length ?? 0);
    if (value === undefined) {
      if (this.#values.delete(key)) this.#keys.splice(position, 1);
      return;
    }
    if (replaced === undefined) this.#keys.splice(position, 0, key);
    this.#values.set(key, value);
  }

  #positionOf(reached: (key: Key) => boolean): number {
    return firstReached(0, this.#keys.length, (position) => reached(this.#keys[position]));
  }
}
