import type { LookupSubject } from "../graph.ts";
import type { Cache, CacheEntry, Home } from "./cache.ts";
import type { LookupIndex } from "./lookup-index.ts";

/** Every write visits the list. */
const MOST_INDEXES = 64;

/** The automatic indexes of one graph. */
export class LookupIndexes implements Home {
  /** Replaced rather than changed, since adding to one index can evict another during a walk of the list. */
  all: readonly LookupIndex[] = [];
  readonly #cache: Cache;

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  find({ kind, label, properties }: LookupSubject, commit: number): LookupIndex | null {
    for (const index of this.all) {
      const { subject } = index;
      if (subject.label !== label || subject.kind !== kind || subject.properties.length !== properties.length) continue;
      if (subject.properties.some((property, at) => property !== properties[at])) continue;
      if (commit < index.firstCommit || commit > index.lastCommit) continue;
      index.used = true;
      return index;
    }
    return null;
  }

  add(index: LookupIndex): void {
    if (this.all.length === MOST_INDEXES) {
      this.evict(this.all.find(({ lastCommit }) => Number.isFinite(lastCommit)) ?? this.all[0]);
    }
    this.all = [...this.all, index];
    this.#cache.admit(index, this, true);
  }

  dropWhere(unwanted: (index: LookupIndex) => boolean): void {
    for (const index of this.all) if (unwanted(index)) this.evict(index);
  }

  evict(entry: CacheEntry): void {
    this.#cache.remove(entry);
    this.all = this.all.filter((index) => index !== entry);
  }
}
