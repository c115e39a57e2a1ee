import { invalidQuery } from "../../common/errors.ts";
import { limitExceeded } from "../../common/limits.ts";
import type { ElementKind } from "../../values/value.ts";
import type { StoredIndex } from "../catalog/schema.ts";
import type { ConstraintDefinition, IndexDefinition } from "../graph.ts";
import type { IndexUpdater } from "../indexes/method.ts";
import { INDEX_METHODS } from "../indexes/methods.ts";
import { numberOf } from "../keys.ts";
import { KINDS, spaceOf } from "../pages/spaces.ts";
import { comparePrefix, type TreeEntry } from "../pages/tree-page.ts";
import { idsOf } from "../read/id-cursors.ts";
import type { GraphView } from "../read/view.ts";
import { breaksAlone, checkConstraint, needsIndex } from "./constraints.ts";
import type { Draft } from "./draft.ts";

/** An element's entry in each of the graph's indexes, or null where it has none that a change could touch. */
export type IndexEntries = readonly (TreeEntry | null)[];

/** An index or a constraint. */
type Coverage = Omit<IndexDefinition, "method">;

/** An automatic index never forgets a value, so one that is mostly outdated is cheaper to build again. */
const MOST_ENTRIES_PER_ELEMENT = 2;
const FEW_ENTRIES = 1024;
const ENTRY_STEPS = 6;

/** Keeps indexes right as elements change, and checks constraints. */
export class IndexWriter {
  readonly #view: GraphView;
  readonly #draft: Draft;
  /** By the index's name. */
  readonly #updaters = new Map<string, IndexUpdater>();
  /** The elements that may break a constraint. */
  #suspects: Record<ElementKind, number[]> = { node: [], edge: [] };

  constructor(view: GraphView, draft: Draft) {
    this.#view = view;
    this.#draft = draft;
  }

  get hasSuspects(): boolean {
    return this.#suspects.node.length + this.#suspects.edge.length > 0;
  }

  /** Call before a change, with its property if it has just one. */
  entriesOf(kind: ElementKind, id: number, property: string | null): IndexEntries {
    return this.#view.catalog.indexes.map((index) => this.#entry(index, kind, id, property));
  }

  /** Call after the change. A new element has no entries `before`. */
  update(kind: ElementKind, id: number, property: string | null, before: IndexEntries | null): void {
    const { indexes, constraints } = this.#view.catalog;
    for (let at = 0; at < indexes.length; at++) {
      const old = before?.[at] ?? null;
      const current = this.#entry(indexes[at], kind, id, property);
      if (old !== null && current !== null && comparePrefix(old, current) === 0) continue;
      if (old !== null) this.#change(indexes[at], old, false, indexes.length);
      if (current !== null) this.#change(indexes[at], current, true, indexes.length);
    }
    for (const constraint of constraints) {
      const entry = constraint.rule === "unique" ? null : this.#entry(constraint, kind, id, property);
      if (entry !== null && breaksAlone(constraint, entry, this.#view.pages.budget)) this.#suspects[kind].push(id);
    }
    this.#updateLookups(kind, id, property);
  }

  /** Puts the changes that wait for one index into its pages. */
  settle(name: string): void {
    const constraint = this.#view.catalog.constraints.find((candidate) => candidate.name === name);
    const suspect = constraint && ((id: number): void => void this.#suspects[constraint.kind].push(id));
    this.#updaters.get(name)?.settle(suspect ?? null);
  }

  settleAll(): void {
    for (const name of this.#updaters.keys()) this.settle(name);
  }

  /** A statement may pass through states that break a constraint, as when it swaps two keys. */
  checkConstraints(): void {
    const { constraints } = this.#view.catalog;
    for (const { name } of constraints) this.settle(name);
    if (!this.hasSuspects) return;
    const suspects = this.#suspects;
    this.#suspects = { node: [], edge: [] };
    for (const kind of KINDS) {
      for (const id of new Int32Array(suspects[kind]).sort()) {
        for (const constraint of constraints) this.#check(constraint, kind, id);
      }
    }
  }

  createIndex(index: IndexDefinition): void {
    this.#checkNew(index.name);
    this.#build(index);
  }

  createConstraint(constraint: ConstraintDefinition): void {
    const { name, kind, label, properties, rule } = constraint;
    this.#checkNew(name);
    this.#view.catalog.addConstraint(constraint);
    if (needsIndex(constraint)) this.#build({ name, kind, label, properties, method: "btree" });
    if (rule !== "unique") for (const id of idsOf(this.#view.scanLabel(kind, label))) this.#check(constraint, kind, id);
    this.checkConstraints();
  }

  /** Drops the index and the constraint of this name. */
  drop(name: string): void {
    const schema = this.#view.catalog.editSchema();
    this.settle(name);
    for (const index of schema.indexes.filter((candidate) => candidate.name === name)) {
      for (const key of INDEX_METHODS[index.method].pageKeys(this.#view.pages, index)) {
        this.#draft.free(spaceOf(key), numberOf(key));
        this.#draft.spillIfFull();
      }
    }
    this.#updaters.delete(name);
    schema.indexes = schema.indexes.filter((index) => index.name !== name);
    schema.constraints = schema.constraints.filter((constraint) => constraint.name !== name);
  }

  #build(definition: IndexDefinition): void {
    const index: StoredIndex = {
      ...definition,
      root: INDEX_METHODS[definition.method].create(this.#draft, definition),
    };
    this.#view.catalog.addIndex(index);
    // No other index has changes waiting then, so this one can have all of the memory.
    this.settleAll();
    for (const id of idsOf(this.#view.scanCovered(index))) {
      this.#change(index, this.#view.indexEntry(index, id), true, 1);
    }
    this.settle(index.name);
  }

  #checkNew(name: string): void {
    const { limits } = this.#view.pages.budget;
    const { indexes, constraints } = this.#view.catalog;
    const taken = new Set([...indexes, ...constraints].map((other) => other.name));
    if (taken.has(name)) throw invalidQuery(`An index or a constraint named ${name} exists already`);
    if (taken.size >= limits.indexes) throw limitExceeded("indexes", limits);
  }

  /** `sharers` is how many indexes divide the memory for waiting changes. */
  #change(index: StoredIndex, entry: TreeEntry, adds: boolean, sharers: number): void {
    this.#view.pages.budget.step(ENTRY_STEPS);
    let updater = this.#updaters.get(index.name);
    if (updater === undefined) {
      updater = INDEX_METHODS[index.method].updater(this.#draft, index, this.#view);
      this.#updaters.set(index.name, updater);
    }
    updater.change(entry, adds, this.#draft.memoryBytes / 2 / sharers);
  }

  #updateLookups(kind: ElementKind, id: number, changed: string | null): void {
    const view = this.#view;
    const { lookups } = view.pages.cached;
    for (const index of lookups.all) {
      const { subject } = index;
      const isTouched = subject.kind === kind && (changed === null || subject.properties.includes(changed));
      if (!isTouched || Number.isFinite(index.lastCommit) || !view.hasLabel(kind, id, subject.label)) continue;
      const values = subject.properties.map((property) => view.property(kind, id, property));
      index.add(values, id);
      if (index.size > FEW_ENTRIES + MOST_ENTRIES_PER_ELEMENT * view.idLimit(kind)) lookups.evict(index);
    }
  }

  #check(constraint: ConstraintDefinition, kind: ElementKind, id: number): void {
    const values = this.#entry(constraint, kind, id, null)?.slice(0, -1);
    if (values !== undefined) checkConstraint(this.#view, constraint, id, values);
  }

  /** Null if the index does not cover the element, or not the property that has changed. */
  #entry(index: Coverage, kind: ElementKind, id: number, changed: string | null): TreeEntry | null {
    const isTouched = index.kind === kind && (changed === null || index.properties.includes(changed));
    if (!isTouched) return null;
    const view = this.#view;
    const isCovered =
      view.hasLabel(kind, id, index.label) || index.otherLabels?.some((other) => view.hasLabel(kind, id, other));
    return isCovered ? view.indexEntry(index, id) : null;
  }
}
