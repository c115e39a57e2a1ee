import { GqlError } from "../../common/errors.ts";
import type { Limits } from "../../common/limits.ts";
import type { CachedGraph } from "../cache/page-table.ts";
import type { GraphCatalog } from "../catalog/catalog.ts";
import { ChangeLog } from "./change-log.ts";
import type { Journal } from "./journal.ts";
import type { Records } from "./records.ts";

/** What the readers and the writer of one incarnation of a graph share. */
export class StoredGraph {
  readonly records: Records;
  readonly journal: Journal;
  readonly cached: CachedGraph;
  readonly limits: Limits;
  readonly changes = new ChangeLog();
  /** At the latest commit. Null until the first. */
  catalog: GraphCatalog | null;
  isWriting = false;
  isDropped = false;

  constructor(records: Records, journal: Journal, cached: CachedGraph, catalog: GraphCatalog | null, limits: Limits) {
    this.records = records;
    this.journal = journal;
    this.cached = cached;
    this.catalog = catalog;
    this.limits = limits;
    for (const keys of catalog?.census.recentChanges ?? []) this.changes.add(keys);
  }

  assertNotDropped(): void {
    if (this.isDropped) throw new GqlError("graph_not_found", "The graph was dropped while this request was using it");
  }
}
