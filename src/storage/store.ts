import { Budget } from "../common/budget.ts";
import { GqlError } from "../common/errors.ts";
import type { Limits } from "../common/limits.ts";
import { noteUse, type Sleeper } from "./awake-graphs.ts";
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
import { type Ending, SharedState } from "./shared-state.ts";
import { Importer, type ImportMode } from "./write/importer.ts";
import { Transaction } from "./write/transaction.ts";

/** `waiting`: an open reader still needs the keys of the earlier format. */
export type UpgradeStatus = "more" | "waiting" | "done";

/** One graph in a key-value store. It reads nothing until it is used, and then only the catalogue. */
export class GraphStore implements Sleeper {
  readonly #kv: KeyValueStore;
  readonly #limits: Limits;
  readonly #onUpgradeDue: () => void;
  readonly #weakly = new WeakRef(this);
  #state: SharedState | null = null;
  /** The snapshot of `reading`. One that is still here when another request comes was never closed. */
  #brief: Snapshot | null = null;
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
    this.#end("dropped");
  }

  sleep(): void {
    const state = this.#state;
    if (state !== null && !state.isWriting && !state.journal.hasReadersBefore(Number.POSITIVE_INFINITY)) {
      this.#end("interrupted");
    }
  }

  /** The latest commit. It must be closed, since commits keep old pages for it until then. */
  read(budget = this.#unlimited()): Snapshot {
    return this.#charged(new Snapshot(this.#openForWork(), this.#catalog(), budget));
  }

  /** As `read`, for work with no await. Its snapshot is closed even if the request is terminated. */
  reading<Result>(budget: Budget, work: (snapshot: Snapshot) => Result): Result {
    this.#closeBrief();
    const snapshot = this.read(budget);
    this.#brief = snapshot;
    try {
      return work(snapshot);
    } finally {
      this.#closeBrief();
    }
  }

  /**
   * The caller keeps writers in turn, so a transaction that is still open was terminated, and is undone. With
   * `createAs`, a missing graph comes to exist when this commits.
   */
  begin(budget: Budget, createAs?: string): Transaction {
    const state = this.#openForWriting();
    const base = createAs === undefined || this.exists ? this.#catalog() : GraphCatalog.empty(createAs);
    return this.#charged(new Transaction(state, base, budget));
  }

  beginImport(mode: ImportMode, createAs?: string, tenant?: string): Importer {
    const budget = new Budget(this.#limits, { stepLimit: "importSteps", spansAwaits: true, tenant });
    const transaction = this.begin(budget, createAs);
    const state = this.#open();
    return new Importer(transaction, new Snapshot(state, state.catalog ?? GraphCatalog.empty(""), budget), mode);
  }

  /** Takes one bounded step of an upgrade. It is a write, so the caller keeps it in turn with others. */
  upgrade(): UpgradeStatus {
    const { catalog, journal, oldRecords } = this.#openForWriting();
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

  /** Runs `integrityCheck` to its end. */
  checkIntegrity(): IntegrityReport {
    const check = this.integrityCheck(this.#unlimited());
    for (let step = check.next(); ; step = check.next()) if (step.done) return step.value;
  }

  /** It yields wherever its caller may let other readers run. No writer may run until it has ended. */
  *integrityCheck(budget: Budget): Generator<void, IntegrityReport> {
    const damage = this.#damageOnOpening();
    if (damage !== null) return { ok: false, problems: [damage.fault], nodeCount: 0, edgeCount: 0, keys: 0 };
    const snapshot = this.read(budget);
    try {
      // What matters is what storage holds.
      this.#open().cached.clear();
      return yield* checkIntegrity(snapshot, this.#open());
    } finally {
      snapshot.close();
      budget.close();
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
      const bytes = this.#openForWork().journal.read(key, null, counters);
      pages.push([key, bytes]);
      total += bytes?.length ?? 0;
    }
    return pages;
  }

  #openForWriting(): SharedState {
    if (this.#state?.isWriting) this.#end("interrupted");
    this.#closeBrief();
    return this.#openForWork();
  }

  /** As `#open`, for more than a look at the catalogue. Only such a look can come from inside a commit. */
  #openForWork(): SharedState {
    if (this.#state?.isTorn) this.#end("interrupted");
    const state = this.#open();
    noteUse(this.#weakly, state.bytes);
    return state;
  }

  #open(): SharedState {
    if (this.#state?.isPublishing || this.#state?.hasEnded) this.#end("interrupted");
    if (this.#state !== null) return this.#state;
    const counters = newCounters();
    const state = new SharedState(new Records(this.#kv), this.#limits);
    openRoot(state, counters);
    this.#openingCost = counters;
    this.#state = state;
    noteUse(this.#weakly, state.bytes);
    if (state.catalog?.totals.upgrade) this.#onUpgradeDue();
    return state;
  }

  #end(ending: Ending): void {
    this.#state?.end(ending);
    this.#state = null;
  }

  #closeBrief(): void {
    this.#brief?.close();
    this.#brief = null;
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
