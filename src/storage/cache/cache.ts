import { type LedgerCache, ledger } from "../../common/ledger.ts";

/** Whatever counts an entry's bytes: a queue of the cache, or a transaction. */
export interface Account {
  bytes: number;
  /** Called once `bytes` has changed. */
  grew?(): void;
}

/** Where readers find an entry. */
export interface Home {
  /** The cache stops counting the entry afterwards, and calls this again if a termination came in between. */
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
    const { account } = this;
    this.bytes += bytes;
    if (account === null) return;
    account.bytes += bytes;
    account.grew?.();
  }
}

/** A doubly linked list. No change to it calls a function midway, so a termination never leaves one half made. */
class Queue implements Account {
  bytes = 0;
  oldest: CacheEntry | null = null;
  newest: CacheEntry | null = null;
  readonly grew: () => void;

  constructor(grew: () => void) {
    this.grew = grew;
  }
}

/** Takes an entry out of the queue `from`, and puts it at the end of the queue `to`. */
function move(entry: CacheEntry, from: Queue | null, to: Queue | null): void {
  if (from !== null) {
    if (entry.older === null) from.oldest = entry.newer;
    else entry.older.newer = entry.newer;
    if (entry.newer === null) from.newest = entry.older;
    else entry.newer.older = entry.older;
    from.bytes -= entry.bytes;
  }
  entry.account = to;
  entry.older = entry.newer = null;
  if (to === null) return;
  entry.older = to.newest;
  if (to.newest === null) to.oldest = entry;
  else to.newest.newer = entry;
  to.newest = entry;
  to.bytes += entry.bytes;
}

/** The part of the cache that one scan can displace. It may shrink, but not to less than `SMALLEST_CAPACITY`. */
const PROBATION_SHARE = 0.25;
/** How many evictions are remembered. Each has one place that it can take, so a later one may displace it early. */
const GHOSTS = 32_768;
/** With less than this, a query would read the same few pages again and again. */
const SMALLEST_CAPACITY = 4 * 1024 * 1024;
/** The ledger is asked for room each time that the cache has grown by this much. */
const GROWTH_BYTES = 128 * 1024;
/**
 * A cache that evicts nothing would stay crowded for good. So it is given another try after this many reads of packed
 * adjacency with no page wanted again. Each try that crowds it again doubles the wait for the next.
 */
const QUIET_READS = { first: 2 ** 15, most: 2 ** 26 };

/**
 * Bounds the bytes of pages and automatic indexes, in the manner of S3-FIFO. A new entry waits in a probation queue,
 * and joins the main queue only if a second request uses it, or if it is needed again soon after its eviction. A scan
 * does neither, so it passes through without displacing the main queue. Both queues give a used entry a second round.
 * As in ARC, a queue whose evicted entries are soon needed again takes room from the other.
 */
export class Cache implements LedgerCache {
  /** `cacheBytes`, or less while requests need the memory. */
  capacity = 0;
  /** What the page tables take. Each goes with the last of its pages. */
  tableBytes = 0;
  #limit = 0;
  #nextTrim = 0;
  /** All bytes ever evicted: the clock by which "soon after its eviction" is told. */
  #evictedBytes = 0;
  /** For each remembered eviction: a number that names the entry, and that clock at the time. */
  readonly #ghostNames = new Int32Array(GHOSTS).fill(-1);
  readonly #ghostTimes = new Float64Array(GHOSTS);
  /** And the entry's bytes: as they are if it left the probation queue, and negated if the main one. */
  readonly #ghostBytes = new Int32Array(GHOSTS);
  #probationShare = PROBATION_SHARE;
  #lastReturn = Number.NEGATIVE_INFINITY;
  #quietReads = 0;
  #quietReadsWanted = QUIET_READS.first;
  readonly #probation = new Queue(() => this.trim());
  readonly #main = new Queue(() => this.trim());

  get bytes(): number {
    return this.#probation.bytes + this.#main.bytes + this.tableBytes;
  }

  set limit(bytes: number) {
    if (bytes === this.#limit) return;
    this.#limit = this.capacity = bytes;
    this.#probationShare = PROBATION_SHARE;
    this.#nextTrim = 0;
  }

  /** Whether what it evicts has lately been wanted again. A cache that is only full, of pages long unused, is not. */
  get isCrowded(): boolean {
    return this.#hasRecentReturn && this.#quietReads < this.#quietReadsWanted && this.bytes > this.capacity / 2;
  }

  get #hasRecentReturn(): boolean {
    return this.#evictedBytes - this.#lastReturn < this.capacity;
  }

  /** For a read that more room would have made quicker. */
  notePackedRead(): void {
    if (this.#quietReads < this.#quietReadsWanted) this.#quietReads++;
  }

  admit(entry: CacheEntry, home: Home, proven: boolean): void {
    this.enter(entry, home, proven);
    this.trim();
  }

  /** As `admit`, for a home that files the entry next and then calls `trim`. */
  enter(entry: CacheEntry, home: Home, proven: boolean): void {
    entry.home = home;
    entry.used = false;
    move(entry, null, proven ? this.#main : this.#probation);
  }

  /** Call while the entry is still counted. */
  noteEviction(name: number, { account, bytes }: CacheEntry): void {
    this.#ghostBytes[name % GHOSTS] = account === this.#main ? -bytes : bytes;
    this.#ghostNames[name % GHOSTS] = name;
    this.#ghostTimes[name % GHOSTS] = this.#evictedBytes;
  }

  /** Call as an entry comes in. Gives whether it was evicted only a short while ago. */
  noteArrival(name: number): boolean {
    if (this.#ghostNames[name % GHOSTS] !== name) return false;
    if (!this.#hasRecentReturn) this.#quietReadsWanted = QUIET_READS.first;
    else if (this.#quietReads === this.#quietReadsWanted)
      this.#quietReadsWanted = Math.min(2 * this.#quietReadsWanted, QUIET_READS.most);
    this.#quietReads = 0;
    this.#lastReturn = this.#evictedBytes;
    const evictedSince = this.#evictedBytes - this.#ghostTimes[name % GHOSTS];
    if (evictedSince < this.capacity) {
      const share = this.#probationShare + this.#ghostBytes[name % GHOSTS] / this.capacity;
      this.#probationShare = Math.min(PROBATION_SHARE, Math.max(SMALLEST_CAPACITY / this.capacity, share));
    }
    return evictedSince < this.capacity / 2;
  }

  /** Stops counting an entry, without telling its home. */
  remove(entry: CacheEntry): void {
    if (entry.account instanceof Queue) move(entry, entry.account, null);
    entry.home = null;
  }

  trim(): void {
    if (this.bytes > this.#nextTrim) this.shrinkTo(this.bytes + ledger.freeBytes);
  }

  shrinkTo(bytes: number): void {
    this.capacity = Math.min(this.#limit, Math.max(bytes, SMALLEST_CAPACITY));
    while (this.bytes > this.capacity) {
      const crowded = this.#probation.bytes > this.capacity * this.#probationShare || this.#main.oldest === null;
      const queue = crowded ? this.#probation : this.#main;
      const entry = queue.oldest as CacheEntry;
      const home = entry.home as Home;
      if (entry.used) {
        entry.used = false;
        home.watch?.(entry);
        move(entry, queue, this.#main);
      } else {
        this.#evictedBytes += entry.bytes;
        home.evict(entry);
        this.remove(entry);
      }
    }
    this.#nextTrim = Math.min(this.capacity, this.bytes + GROWTH_BYTES);
  }
}

/** Objects share an isolate's memory, so they share this. It gives no way to look an entry up: only its home does. */
export const isolateCache = ledger.track(new Cache());

ledger.setAside(GHOSTS * (2 * Int32Array.BYTES_PER_ELEMENT + Float64Array.BYTES_PER_ELEMENT));
