import { Budget } from "../common/budget.ts";
import { GqlError } from "../common/errors.ts";
import type { Limits } from "../common/limits.ts";
import { GraphCatalog, type Version } from "./catalog/catalog.ts";
import { type GraphSummary, summarize } from "./catalog/summary.ts";
import { DamageError } from "./damage.ts";
import type { PageImage } from "./durable/journal-records.ts";
import { type Counters, type KeyValueStore, newCounters } from "./durable/kv.ts";
import { Records } from "./durable/records.ts";
import { moveSome, sweepSome } from "./format-1/upgrade.ts";
import { checkIntegrity, type IntegrityReport } from "./integrity/index.ts";
import { Snapshot } from "./read/snapshot.ts";
import { type ReplicaUpdate, sameVersion } from "./replica.ts";
import { openRoot } from "./root.ts";
import { SharedState } from "./shared-state.ts";
import { Importer, type ImportMode } from "./write/importer.ts";
import { Transaction } from "./write/transaction.ts";

/** `waiting`: an open reader still needs the keys of the earlier format. */
export type UpgradeStatus = "more" | "waiting" | "done";

/** One graph in a key-value store. It reads nothing until it is used, and then only the catalogue. */
export class GraphStore {
  readonly #kv: KeyValueStore;
  readonly #limits: Limits;
  readonly #onUpgradeDue: () => void;
  #state: SharedState | null = null;
  /** What opening cost, until a request is charged with it. */
  #openingCost: Counters | null = null;

  /** `onUpgradeDue` is called on opening a graph that needs calls of `upgrade`. It answers with or without them. */
  constructor(kv: KeyValueStore, limits: Limits, onUpgradeDue: () => void = () => {}) {
    this.#kv = kv;
    this.#onUpgradeDue = onUpgradeDue;
    this.#limits = limits;
  }

  get exists(): boolean {
    return this.#open().catalog !== null;
  }

  /** As `exists`, but true of a graph that is too damaged to open, which can still be dropped. */
  get hasRemains(): boolean {
    return this.#damageOnOpening() !== null || this.exists;
  }

  /** As it was spelled when the graph was made. Null if there is no graph, or it is too damaged to open. */
  get name(): string | null {
    return this.#damageOnOpening() === null ? (this.#open().catalog?.totals.name ?? null) : null;
  }

  get version(): Version {
    return this.#catalog().version;
  }

  summary(): GraphSummary {
    return summarize(this.#catalog());
  }

  /** False if the graph was there already. */
  create(name: string): boolean {
    if (this.exists) return false;
    const transaction = this.begin(this.#unlimited(), name);
    try {
      transaction.commit();
    } finally {
      transaction.rollback();
    }
    return true;
  }

  /** Lets go of all that is cached, as after storage has been emptied. Open views fail from now on. */
  forget(): void {
    this.#state?.drop();
    this.#state = null;
  }

  /** The latest commit. It must be closed, since commits keep old pages for it until then. */
  read(budget = this.#unlimited()): Snapshot {
    return this.#charged(new Snapshot(this.#open(), this.#catalog(), budget));
  }

  /** The caller keeps writers in turn. With `createAs`, a missing graph comes to exist when this commits. */
  begin(budget: Budget, createAs?: string): Transaction {
    const base = createAs === undefined || this.exists ? this.#catalog() : GraphCatalog.empty(createAs);
    return this.#charged(new Transaction(this.#open(), base, budget));
  }

  beginImport(mode: ImportMode, createAs?: string): Importer {
    const budget = new Budget(this.#limits, { stepLimit: "importSteps" });
    const transaction = this.begin(budget, createAs);
    const state = this.#open();
    return new Importer(transaction, new Snapshot(state, state.catalog ?? GraphCatalog.empty(""), budget), mode);
  }

  /** Takes one bounded step of an upgrade. It is a write, so the caller keeps it in turn with others. */
  upgrade(): UpgradeStatus {
    const { catalog, journal, oldRecords } = this.#open();
    const upgrade = catalog?.totals.upgrade ?? null;
    if (upgrade === null) return "done";
    if (upgrade.finishedAt !== null && journal.hasReadersBefore(upgrade.finishedAt)) return "waiting";
    const transaction = this.begin(this.#unlimited());
    try {
      (upgrade.finishedAt === null ? moveSome : sweepSome)(transaction, oldRecords);
      transaction.commit();
    } finally {
      transaction.rollback();
    }
    return transaction.catalog.totals.upgrade === null ? "done" : "more";
  }

  checkIntegrity(): IntegrityReport {
    const damage = this.#damageOnOpening();
    if (damage !== null) return { ok: false, problems: [damage.fault], nodeCount: 0, edgeCount: 0, keys: 0 };
    const snapshot = this.read();
    try {
      // What matters is what storage holds.
      this.#open().cached.clear();
      return checkIntegrity(snapshot, this.#open());
    } finally {
      snapshot.close();
    }
  }

  changesSince(known: Version | null): ReplicaUpdate {
    const catalog = this.#catalog();
    const { version } = catalog;
    if (sameVersion(known, version)) return { version, catalog: null, changed: [] };
    const changed = known?.incarnation === version.incarnation ? this.#open().changedSince(known.commit) : null;
    return { version, catalog: catalog.encode({ withSchema: true }), changed: changed && [...changed] };
  }

  /** The latest commit's pages, until they pass `maxBytes`. */
  pullPages(keys: readonly number[], maxBytes: number, counters: Counters): PageImage[] {
    const pages: PageImage[] = [];
    let total = 0;
    for (const key of keys) {
      if (total > maxBytes) break;
      const bytes = this.#open().journal.read(key, null, counters);
      pages.push([key, bytes]);
      total += bytes?.length ?? 0;
    }
    return pages;
  }

  #open(): SharedState {
    if (this.#state !== null) return this.#state;
    const counters = newCounters();
    const state = new SharedState(new Records(this.#kv), this.#limits);
    openRoot(state, counters);
    this.#openingCost = counters;
    this.#state = state;
    if (state.catalog?.totals.upgrade) this.#onUpgradeDue();
    return state;
  }

  #damageOnOpening(): DamageError | null {
    try {
      this.#open();
      return null;
    } catch (error) {
      if (error instanceof DamageError) return error;
      throw error;
    }
  }

  #catalog(): GraphCatalog {
    const { catalog } = this.#open();
    if (catalog === null) throw new GqlError("graph_not_found", "The graph does not exist");
    return catalog;
  }

  #charged<View extends { readonly counters: Counters }>(view: View): View {
    view.counters.storageReads += this.#openingCost?.storageReads ?? 0;
    view.counters.storageWrites += this.#openingCost?.storageWrites ?? 0;
    this.#openingCost = null;
    return view;
  }

  #unlimited(): Budget {
    return new Budget({ ...this.#limits, steps: Number.POSITIVE_INFINITY });
  }
}
