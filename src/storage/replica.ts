import type { Budget } from "../common/budget.ts";
import type { Limits } from "../common/limits.ts";
import { isolateCache } from "./cache/cache.ts";
import type { LookupIndex } from "./cache/lookup-index.ts";
import { CachedGraph } from "./cache/page-table.ts";
import { GraphCatalog, type Version } from "./catalog/catalog.ts";
import type { Page } from "./pages/page.ts";
import { decodePage, layoutOf, OVERFLOW, type PageImage, spaceOf } from "./pages/spaces.ts";
import { type PageSource, Pages } from "./read/pages.ts";
import { GraphView } from "./read/view.ts";

/** What a replica needs to move to the latest commit. */
export interface ReplicaUpdate {
  readonly version: Version;
  /** Null if the replica is at that commit already. */
  readonly catalog: Uint8Array | null;
  /** The keys of the pages that differ. Null if any may. */
  readonly changed: readonly number[] | null;
}

export function sameVersion(a: Version | null, b: Version | null): boolean {
  return a?.commit === b?.commit && a?.incarnation === b?.incarnation;
}

/** A page that has not been pulled reads as empty, so that one run finds many of the pages that it lacks. */
class MissingPages implements PageSource {
  readonly keys = new Set<number>();
  readonly #empty = new Map<number, Page>();

  own(key: number): Page | undefined {
    return this.keys.has(key) ? this.#empty.get(spaceOf(key).id) : undefined;
  }

  load(key: number): undefined {
    const { id } = spaceOf(key);
    this.keys.add(key);
    if (!this.#empty.has(id)) this.#empty.set(id, decodePage(key, null));
  }
}

/** Used without an await. If it ends with pages `missing`, its rows and its errors mean nothing. */
export class ReplicaReader extends GraphView {
  readonly missing: ReadonlySet<number>;

  constructor(catalog: GraphCatalog, cached: CachedGraph, budget: Budget) {
    const source = new MissingPages();
    super(new Pages(catalog, cached, budget, source));
    this.missing = source.keys;
  }

  protected keepLookup(index: LookupIndex): void {
    if (this.missing.size === 0) this.pages.cached.lookups.add(index);
  }
}

/** Some pages of one commit of a graph, kept outside its object. */
export class Replica {
  readonly #cached = new CachedGraph(isolateCache);
  #catalog: GraphCatalog | null = null;

  constructor(limits: Limits) {
    isolateCache.capacity = limits.cacheBytes;
  }

  get version(): Version | null {
    return this.#catalog?.version ?? null;
  }

  /** `known` is the version that the update was asked for. False, and ignored, if the replica has moved since. */
  advance(known: Version | null, { catalog, changed }: ReplicaUpdate): boolean {
    if (!sameVersion(known, this.version)) return false;
    if (catalog === null) return true;
    this.#catalog = GraphCatalog.decode(catalog, this.#catalog);
    if (changed === null) this.#cached.clear();
    for (const key of changed ?? []) this.#cached.replace(key, null);
    const spaces = new Set(changed?.map(spaceOf));
    this.#cached.lookups.dropWhere(({ subject }) => {
      const { elements, properties } = layoutOf(subject.kind);
      return spaces.has(elements) || spaces.has(properties) || spaces.has(OVERFLOW);
    });
    return true;
  }

  /** Ignored unless the replica is still at `version`. */
  install(version: Version, pages: readonly PageImage[]): void {
    if (!sameVersion(version, this.version)) return;
    for (const [key, bytes] of pages) this.#cached.replace(key, decodePage(key, bytes));
  }

  read(budget: Budget): ReplicaReader | null {
    return this.#catalog && new ReplicaReader(this.#catalog, this.#cached, budget);
  }

  forget(): void {
    this.#catalog = null;
    this.#cached.clear();
  }
}
