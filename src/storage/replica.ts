import type { Budget } from "../common/budget.ts";
import type { Limits } from "../common/limits.ts";
import type { ElementKind } from "../values/value.ts";
import { openGraphBytes } from "./awake-graphs.ts";
import { isolateCache } from "./cache/cache.ts";
import type { LookupIndex } from "./cache/lookup-index.ts";
import { CachedGraph } from "./cache/page-table.ts";
import { GraphCatalog, type Version } from "./catalog/catalog.ts";
import { type PackedSchema, Schema } from "./catalog/schema.ts";
import type { PageImage } from "./durable/journal-records.ts";
import { ABSENT, type IdCursor, type NearestQuery } from "./graph.ts";
import type { Page } from "./pages/page.ts";
import { decodePage, groupsOf, spaceOf } from "./pages/spaces.ts";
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

const MOST_GUESSES = 16;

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

  /** A run that lacks pages goes on as if the `_id` matched, and so learns what else it lacks one pull sooner. */
  protected override hasGivenId(kind: ElementKind, id: number, externalId: string | null): boolean {
    return super.hasGivenId(kind, id, externalId) || this.missing.size > 0;
  }

  /** With pages missing, no distance is known and no cutoff would end the search. A few candidates show what to pull. */
  override nearest(name: string, query: NearestQuery): IdCursor {
    const ids = super.nearest(name, query);
    let guesses = 0;
    return { next: () => (this.missing.size > 0 && ++guesses > MOST_GUESSES ? ABSENT : ids.next()) };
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
    isolateCache.limit = limits.cacheBytes;
  }

  get version(): Version | null {
    return this.#catalog?.version ?? null;
  }

  /** Its memory, apart from cached pages. */
  get bytes(): number {
    return openGraphBytes(this.#catalog);
  }

  /** `known` is the version that the update was asked for. False, and ignored, if the replica has moved since. */
  advance(known: Version | null, { catalog, changed }: ReplicaUpdate): boolean {
    if (!sameVersion(known, this.version)) return false;
    if (catalog === null) return true;
    const earlier = this.#catalog?.schema;
    // With no version, a replica that is left half way by a termination serves nothing, and then starts over.
    this.#catalog = null;
    if (changed === null || known === null) this.#cached.clear();
    for (const key of changed ?? []) this.#cached.replace(key, null);
    const spaces = new Set(changed?.map(spaceOf));
    // Any change to an element changes its group's page.
    this.#cached.lookups.dropWhere(({ subject }) => spaces.has(groupsOf(subject.kind)));
    this.#catalog = GraphCatalog.decode(catalog, (packed) =>
      earlier !== undefined && earlier.stamp === packed?.[0] ? earlier : Schema.decode(packed as PackedSchema),
    );
    return true;
  }

  /** Ignored unless the replica is still at `version`. */
  install(version: Version, pages: readonly PageImage[]): void {
    if (!sameVersion(version, this.version)) return;
    for (const [key, bytes] of pages) {
      // A page that is gone was either freed since it was asked for, or lost, which is the object's to report.
      if (bytes !== null || spaceOf(key).numbering === "unrecorded") this.#cached.replace(key, decodePage(key, bytes));
    }
  }

  read(budget: Budget): ReplicaReader | null {
    return this.#catalog && new ReplicaReader(this.#catalog, this.#cached, budget);
  }

  forget(): void {
    this.#catalog = null;
    this.#cached.clear();
  }
}
