/** Whatever counts an entry's bytes: a queue of the cache, or a transaction. */
export interface Account {
  charge(bytes: number): void;
}

/** Where readers find an entry. */
export interface Home {
  evict(entry: CacheEntry): void;
  /** Makes sure that the entry's next use sets `used`. */
  watch?(entry: CacheEntry): void;
}

export class CacheEntry {
  /** Estimated memory, on and off the heap. */
  bytes: number;
  used = false;
  account: Account | null = null;
  home: Home | null = null;
  older: CacheEntry | null = null;
  newer: CacheEntry | null = null;

  constructor(bytes: number) {
    this.bytes = bytes;
  }

  /** This may evict the entry. An evicted entry stays valid for whoever still holds it. */
  grow(bytes: number): void {
    this.bytes += bytes;
    this.account?.charge(bytes);
  }
}

class Queue implements Account {
  bytes = 0;
  oldest: CacheEntry | null = null;
  #newest: CacheEntry | null = null;
  readonly #onGrowth: () => void;

  constructor(onGrowth: () => void) {
    this.#onGrowth = onGrowth;
  }

  charge(bytes: number): void {
    this.bytes += bytes;
    this.#onGrowth();
  }

  push(entry: CacheEntry): void {
    entry.account = this;
    entry.older = this.#newest;
    if (this.#newest === null) this.oldest = entry;
    else this.#newest.newer = entry;
    this.#newest = entry;
    this.bytes += entry.bytes;
  }

  remove(entry: CacheEntry): void {
    if (entry.older === null) this.oldest = entry.newer;
    else entry.older.newer = entry.newer;
    if (entry.newer === null) this.#newest = entry.older;
    else entry.newer.older = entry.older;
    entry.account = entry.older = entry.newer = null;
    this.bytes -= entry.bytes;
  }
}

/** The part of the cache that one scan can displace. */
const PROBATION_SHARE = 0.25;
/** How many evictions are remembered. Each has one place that it can take, so a later one may displace it early. */
const GHOSTS = 32_768;

/**
 * Bounds the bytes of pages and automatic indexes, in the manner of S3-FIFO. A new entry waits in a probation queue,
 * and joins the main queue only if a second request uses it, or if it is needed again soon after its eviction. A scan
 * does neither, so it passes through without displacing the main queue. Both queues give a used entry a second round.
 */
export class Cache {
  capacity = 0;
  /** All bytes ever evicted: the clock by which "soon after its eviction" is told. */
  #evictedBytes = 0;
  /** For each remembered eviction: a number that names the entry, and that clock at the time. */
  readonly #ghostNames = new Int32Array(GHOSTS).fill(-1);
  readonly #ghostTimes = new Float64Array(GHOSTS);
  #lastReturn = Number.NEGATIVE_INFINITY;
  readonly #probation = new Queue(() => this.#trim());
  readonly #main = new Queue(() => this.#trim());

  get bytes(): number {
    return this.#probation.bytes + this.#main.bytes;
  }

  /** Whether what it evicts has lately been wanted again. A cache that is only full, of pages long unused, is not. */
  get isCrowded(): boolean {
    return this.#evictedBytes - this.#lastReturn < this.capacity && this.bytes > this.capacity / 2;
  }

  admit(entry: CacheEntry, home: Home, proven: boolean): void {
    entry.home = home;
    entry.used = false;
    (proven ? this.#main : this.#probation).push(entry);
    this.#trim();
  }

  noteEviction(name: number): void {
    this.#ghostNames[name % GHOSTS] = name;
    this.#ghostTimes[name % GHOSTS] = this.#evictedBytes;
  }

  /** Call as an entry comes in. Gives whether it was evicted only a short while ago. */
  noteArrival(name: number): boolean {
    if (this.#ghostNames[name % GHOSTS] !== name) return false;
    this.#lastReturn = this.#evictedBytes;
    return this.#evictedBytes - this.#ghostTimes[name % GHOSTS] < this.capacity / 2;
  }

  /** Stops counting an entry, without telling its home. */
  remove(entry: CacheEntry): void {
    if (entry.account instanceof Queue) entry.account.remove(entry);
    entry.home = null;
  }

  #trim(): void {
    while (this.bytes > this.capacity) {
      const crowded = this.#probation.bytes > this.capacity * PROBATION_SHARE || this.#main.oldest === null;
      const queue = crowded ? this.#probation : this.#main;
      const entry = queue.oldest as CacheEntry;
      const home = entry.home as Home;
      queue.remove(entry);
      if (entry.used) {
        entry.used = false;
        home.watch?.(entry);
        this.#main.push(entry);
      } else {
        this.#evictedBytes += entry.bytes;
        entry.home = null;
        home.evict(entry);
      }
    }
  }
}

/** Objects share an isolate's memory, so they share this. It gives no way to look an entry up: only its home does. */
export const isolateCache = new Cache();
