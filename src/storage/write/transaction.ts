import type { Budget } from "../../common/budget.ts";
import type { ElementKind, Value } from "../../values/value.ts";
import type { LookupIndex } from "../cache/lookup-index.ts";
import type { GraphCatalog, Version } from "../catalog/catalog.ts";
import { ScratchBlocks } from "../durable/scratch.ts";
import type { ConstraintDefinition, GraphWriter, IndexDefinition, Scratch } from "../graph.ts";
import type { SharedState } from "../shared-state.ts";
import { Draft } from "./draft.ts";
import { ElementWriter } from "./element-writer.ts";

/** The one writer of a graph, from its start until `commit` or `rollback`. */
export class Transaction extends ElementWriter implements GraphWriter {
  readonly #state: SharedState;
  readonly #base: GraphCatalog;
  #open = true;
  #scratch: ScratchBlocks | undefined;
  #hasAdded = false;

  constructor(state: SharedState, base: GraphCatalog, budget: Budget) {
    super(new Draft(state, base, budget));
    if (state.isWriting) throw new Error("Expected one writer at a time");
    // A rollback that storage refused earlier has left its pages to this one.
    state.journal.undo(this.counters);
    state.isWriting = true;
    this.#state = state;
    this.#base = base;
  }

  override get scratch(): Scratch {
    this.#scratch ??= new ScratchBlocks(this.#state, this.pages.budget, this.counters);
    return this.#scratch;
  }

  protected keepLookup(index: LookupIndex): void {
    this.#state.cached.lookups.add(index);
  }

  /** False if it has only deleted and removed things, which a graph that is full must still allow. */
  get hasAdded(): boolean {
    const { nodesCreated, edgesCreated, labelsAdded } = this.counts;
    return this.#hasAdded || nodesCreated + edgesCreated + labelsAdded > 0;
  }

  override setProperty(kind: ElementKind, id: number, name: string, value: Value): void {
    this.#hasAdded ||= value !== null;
    super.setProperty(kind, id, name, value);
  }

  createIndex(index: IndexDefinition): void {
    this.#hasAdded = true;
    this.indexes.createIndex(index);
  }

  dropIndex(name: string): void {
    this.indexes.drop(name);
  }

  createConstraint(constraint: ConstraintDefinition): void {
    this.#hasAdded = true;
    this.indexes.createConstraint(constraint);
  }

  dropConstraint(name: string): void {
    this.indexes.drop(name);
  }

  /** Whether `endStatement` is known to have something to check. A unique index is searched only when it is called. */
  get hasSuspects(): boolean {
    return this.indexes.hasSuspects;
  }

  endStatement(): void {
    this.indexes.checkConstraints();
  }

  /** `alongside` writes the caller's own keys in the same atomic step. */
  commit(alongside: (version: Version) => void = () => {}): Version {
    const state = this.#state;
    if (!this.#open) throw new Error("Expected an open transaction");
    this.#scratch?.close();
    const { schema, totals } = this.catalog;
    const isUnchanged =
      this.draft.isEmpty && schema === this.#base.schema && totals.upgrade === this.#base.totals.upgrade;
    if (isUnchanged && state.catalog !== null) {
      state.checkAlive();
      state.records.atomically(() => alongside(this.#base.version));
      this.rollback();
      return this.#base.version;
    }
    this.draft.commit(
      () => this.settle(),
      () => alongside(this.version),
    );
    this.#open = false;
    state.isWriting = false;
    return this.version;
  }

  /** Does nothing after a commit, and never throws. */
  rollback(): void {
    if (!this.#open) return;
    this.#scratch?.close();
    this.#open = false;
    // An index built after a change lacks the value that the change replaced. With no change, it fits the base too.
    const { lookups } = this.#state.cached;
    const builtHere = (index: LookupIndex): boolean => index.firstCommit === this.catalog.totals.commit;
    if (this.draft.isEmpty) for (const index of lookups.all.filter(builtHere)) index.firstCommit--;
    else lookups.dropWhere(builtHere);
    // Not before, so that the next writer starts afresh if this was terminated with such an index still there.
    this.#state.isWriting = false;
    try {
      this.#state.journal.undo(this.counters);
    } catch {
      // Readers get the old pages from the journal meanwhile. The next writer, or the next start, undoes the rest.
    }
  }
}
