import TinyQueue from "tinyqueue";
import { pack, unpackCopying } from "../codec/msgpack.ts";
import { type Packed, packValue, unpackValue } from "../codec/value-codec.ts";
import { PackedPage } from "../pages/page.ts";
import { SORTED_RUNS } from "../pages/spaces.ts";
import { comparePrefix, entryMemory, type TreeEntry } from "../pages/tree-page.ts";
import type { Draft } from "../write/draft.ts";

/** A merge holds one page of each run, so this many runs fit in the memory that one took to sort. */
const PAGES_PER_RUN = 32;
/** A run's pages may be billed, twice each. */
const SMALLEST_PAGE = 32 * 1024;

interface RunHead {
  readonly entry: TreeEntry;
  readonly rest: Iterator<TreeEntry>;
}

/**
 * An external merge sort. Entries are sorted in memory until they fill their share of it, and then packed as one sorted
 * run into pages of the draft, which keeps or spills them like any others. At the end the runs are merged.
 */
export class ExternalSort {
  readonly #draft: Draft;
  #entries: TreeEntry[] = [];
  #bytes = 0;
  /** The page numbers of each run. */
  #runs: number[][] = [];

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  get isEmpty(): boolean {
    return this.#entries.length === 0 && this.#runs.length === 0;
  }

  add(entry: TreeEntry, memoryBytes: number): void {
    this.#entries.push(entry);
    const bytes = entryMemory(entry);
    this.#bytes += bytes;
    this.#draft.memory.waitingBytes += bytes;
    if (this.#bytes > memoryBytes) this.#writeRun(Math.max(memoryBytes / PAGES_PER_RUN, SMALLEST_PAGE));
  }

  /** Gives every entry in order, and is empty afterwards. */
  drain(): Iterable<TreeEntry> {
    const runs = this.#runs.map((run) => this.#readRun(run));
    this.#runs = [];
    const last = this.#takeSorted();
    return runs.length === 0 ? last : this.#merge([...runs, last.values()]);
  }

  #takeSorted(): TreeEntry[] {
    const entries = this.#entries;
    this.#draft.pages.budget.step(Math.ceil((this.#bytes / 128) * Math.log2(entries.length + 1)));
    this.#entries = [];
    this.#draft.memory.waitingBytes -= this.#bytes;
    this.#bytes = 0;
    return entries.sort((a, b) => comparePrefix(a, b));
  }

  #writeRun(pageBytes: number): void {
    const draft = this.#draft;
    const entries = this.#takeSorted();
    const run: number[] = [];
    for (let start = 0, end = 0; start < entries.length; start = end) {
      for (let bytes = 0; end < entries.length && bytes < pageBytes; end++) bytes += entryMemory(entries[end]);
      const packed = pack(entries.slice(start, end).map((entry) => entry.map(packValue)));
      draft.pages.budget.step(4 * (end - start));
      run.push(draft.allocate(SORTED_RUNS));
      draft.put(SORTED_RUNS, run[run.length - 1], new PackedPage(packed));
      draft.spillIfFull();
    }
    this.#runs.push(run);
  }

  *#readRun(run: readonly number[]): Generator<TreeEntry> {
    for (const number of run) {
      const { packed } = this.#draft.pages.peek(SORTED_RUNS, number);
      this.#draft.free(SORTED_RUNS, number);
      for (const entry of unpackCopying<Packed[][]>(packed as Uint8Array)) yield entry.map(unpackValue);
    }
  }

  *#merge(runs: readonly Iterator<TreeEntry>[]): Generator<TreeEntry> {
    const heads = new TinyQueue<RunHead>([], (a, b) => comparePrefix(a.entry, b.entry));
    const advance = (rest: Iterator<TreeEntry>): void => {
      const { done, value } = rest.next();
      if (!done) heads.push({ entry: value, rest });
    };
    runs.forEach(advance);
    const steps = 3 + Math.ceil(Math.log2(runs.length));
    for (let head = heads.pop(); head !== undefined; head = heads.pop()) {
      this.#draft.pages.budget.step(steps);
      yield head.entry;
      advance(head.rest);
    }
  }
}
