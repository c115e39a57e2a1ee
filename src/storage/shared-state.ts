import { GqlError } from "../common/errors.ts";
import type { Limits } from "../common/limits.ts";
import { openGraphBytes } from "./awake-graphs.ts";
import { isolateCache } from "./cache/cache.ts";
import { CachedGraph } from "./cache/page-table.ts";
import type { GraphCatalog } from "./catalog/catalog.ts";
import { Journal } from "./durable/journal.ts";
import type { Records } from "./durable/records.ts";
import { ScratchSpace } from "./durable/scratch.ts";
import { OldRecords } from "./format-1/keys.ts";
import { Translator } from "./format-1/translator.ts";

/** How many changed keys are remembered for replicas. One that is further behind starts over. */
const MOST_LOGGED_KEYS = 8192;
const LOGGED_KEY_BYTES = 16;

/** `interrupted`: a request was terminated during a write, so the graph is opened afresh, as after a crash. */
export type Ending = "dropped" | "interrupted";

/** What the readers and the writer of one incarnation of a graph have in common. */
export class SharedState {
  /** The latest commit's. Null until the graph's first commit. */
  catalog: GraphCatalog | null = null;
  isWriting = false;
  /** Set from a commit's last write until the catalogue and the cache show it. */
  isPublishing = false;
  readonly cached = new CachedGraph(isolateCache);
  readonly records: Records;
  readonly oldRecords: OldRecords;
  readonly journal: Journal;
  readonly scratch: ScratchSpace;
  readonly limits: Limits;
  #ending: Ending | null = null;
  /** The keys that each of the last few commits changed, oldest first. */
  readonly #log: (readonly number[])[] = [];
  #loggedKeys = 0;

  constructor(records: Records, limits: Limits) {
    isolateCache.limit = limits.cacheBytes;
    this.records = records;
    this.oldRecords = new OldRecords(records);
    this.journal = new Journal(records, limits.snapshotBytes);
    this.scratch = new ScratchSpace(records);
    this.limits = limits;
  }

  /** Its memory, apart from cached pages. */
  get bytes(): number {
    return openGraphBytes(this.catalog) + this.#loggedKeys * LOGGED_KEY_BYTES;
  }

  /** Whether this may disagree with storage. Outside a write, that means that the last one never finished. */
  get isTorn(): boolean {
    return this.isPublishing || this.journal.isMidStep;
  }

  get hasEnded(): boolean {
    return this.#ending !== null;
  }

  /** Keeps a view that outlived its graph from reading or writing the next one. */
  checkAlive(): void {
    if (this.#ending === "dropped") throw new GqlError("graph_not_found", "The graph has been dropped");
    if (this.#ending !== null) throw interrupted();
  }

  /** As `checkAlive`, for a reader, which never runs in the middle of a write's step. */
  checkReadable(): void {
    this.checkAlive();
    if (this.isTorn) throw interrupted();
  }

  end(ending: Ending): void {
    this.#ending ??= ending;
    this.journal.abandon();
    this.scratch.abandon();
    this.cached.clear();
  }

  /** Takes a catalogue that is in storage for the latest. */
  adopt(catalog: GraphCatalog): void {
    const { name, upgrade } = catalog.totals;
    this.catalog = catalog;
    this.records.graphName = name;
    this.records.earlierFormat = upgrade && new Translator(this.oldRecords, upgrade);
    this.journal.stored.keepsIndex = true;
  }

  /** As `adopt`, for the next commit, which changed these keys. */
  advance(catalog: GraphCatalog, keys: readonly number[]): void {
    if (catalog.schema !== this.catalog?.schema) catalog.schema.detach();
    this.adopt(catalog);
    this.#log.push(keys);
    this.#loggedKeys += keys.length + 1;
    while (this.#loggedKeys > MOST_LOGGED_KEYS) this.#loggedKeys -= (this.#log.shift()?.length ?? 0) + 1;
  }

  /** Null if the log does not reach back that far. */
  changedSince(commit: number): Set<number> | null {
    const behind = (this.catalog?.totals.commit ?? 0) - commit;
    return behind < 0 || behind > this.#log.length ? null : new Set(this.#log.slice(this.#log.length - behind).flat());
  }
}

function interrupted(): GqlError {
  return new GqlError("unavailable", "The graph was restarted, because another request was stopped while it wrote");
}
