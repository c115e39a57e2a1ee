import { GqlError, invalidQuery } from "../../common/errors.ts";
import { limitExceeded } from "../../common/limits.ts";
import { sizeOf } from "../../values/size.ts";
import { excerpt } from "../../values/strings.ts";
import type { ElementKind, Value } from "../../values/value.ts";
import { exactJson } from "../../values/wire/index.ts";
import type { StoredIndex } from "../catalog/schema.ts";
import { ABSENT, type ConstraintDefinition, type IndexDefinition } from "../graph.ts";
import type { Cells } from "../pages/property-page.ts";
import { comparePrefix, type TreeEntry } from "../pages/tree-page.ts";
import { readCells } from "../read/cells.ts";
import { idsOf } from "../read/id-cursors.ts";
import { entriesStartingWith } from "../read/tree-scan.ts";
import type { GraphView } from "../read/view.ts";
import type { Draft } from "./draft.ts";
import { TreeWriter } from "./tree-writer.ts";

/** An element before or after a change. */
export interface ElementState {
  readonly labels: readonly string[];
  readonly cells: Cells;
}

/** An automatic index never forgets a value, so one that is mostly outdated is cheaper to build again. */
const MOST_ENTRIES_PER_ELEMENT = 2;
const FEW_ENTRIES = 1024;

/** Keeps indexes right as elements change, and checks constraints. */
export class IndexWriter {
  readonly #view: GraphView;
  readonly #draft: Draft;
  readonly #trees: TreeWriter;
  readonly #unchecked = { node: new Set<number>(), edge: new Set<number>() };

  constructor(view: GraphView, draft: Draft) {
    this.#view = view;
    this.#draft = draft;
    this.#trees = new TreeWriter(draft);
  }

  /** Null is no element. */
  update(kind: ElementKind, id: number, before: ElementState | null, after: ElementState | null): void {
    const { catalog } = this.#view;
    for (const index of catalog.indexes) {
      const [old, current] = [before, after].map((state) => this.#entry(index, kind, id, state));
      if (old !== null && current !== null && comparePrefix(old, current) === 0) continue;
      if (old !== null) this.#trees.remove(index.root, old);
      if (current !== null) this.#insert(index, current);
    }
    if (after === null) return;
    if (catalog.constraints.length > 0) this.#unchecked[kind].add(id);
    const { lookups } = this.#view.pages.cached;
    for (const index of lookups.all) {
      const { label, property } = index.subject;
      const valueIn = (state: ElementState | null): Value =>
        state !== null && (label === null || state.labels.includes(label))
          ? this.#valueOf(kind, state, property)
          : null;
      if (index.subject.kind !== kind || Number.isFinite(index.lastCommit) || valueIn(after) === valueIn(before))
        continue;
      index.add(valueIn(after), id);
      if (index.size > FEW_ENTRIES + MOST_ENTRIES_PER_ELEMENT * this.#view.idLimit(kind)) lookups.evict(index);
    }
  }

  /** A statement may pass through states that break a constraint, as when it swaps two keys. */
  checkConstraints(): void {
    for (const constraint of this.#view.catalog.constraints) {
      for (const id of this.#unchecked[constraint.kind]) this.#check(constraint, id);
    }
    if (this.#unchecked.node.size > 0) this.#unchecked.node.clear();
    if (this.#unchecked.edge.size > 0) this.#unchecked.edge.clear();
  }

  createIndex({ name, kind, label, properties }: IndexDefinition): void {
    this.#checkNew(name);
    const index = { name, kind, label, properties, root: this.#trees.newPage() };
    const schema = this.#view.catalog.editSchema();
    schema.indexes = [...schema.indexes, index];
    for (const id of idsOf(this.#view.scanLabel(kind, label))) {
      this.#insert(index, this.#entry(index, kind, id, this.#stateOf(kind, id)) as TreeEntry);
      this.#draft.relieve();
    }
  }

  createConstraint({ name, kind, label, properties, rule }: ConstraintDefinition): void {
    const constraint = { name, kind, label, properties, rule };
    if (rule === "unique") this.createIndex(constraint);
    else this.#checkNew(name);
    const schema = this.#view.catalog.editSchema();
    schema.constraints = [...schema.constraints, constraint];
    for (const id of idsOf(this.#view.scanLabel(kind, label))) this.#check(constraint, id);
  }

  /** Drops the index and the constraint of this name. */
  drop(name: string): void {
    const schema = this.#view.catalog.editSchema();
    for (const index of schema.indexes) if (index.name === name) this.#trees.destroy(index.root);
    schema.indexes = schema.indexes.filter((index) => index.name !== name);
    schema.constraints = schema.constraints.filter((constraint) => constraint.name !== name);
  }

  #checkNew(name: string): void {
    const { limits } = this.#view.pages.budget;
    const { indexes, constraints } = this.#view.catalog;
    const taken = new Set([...indexes, ...constraints].map((other) => other.name));
    if (taken.has(name)) throw invalidQuery(`An index or a constraint named ${name} exists already`);
    if (taken.size >= limits.indexes) throw limitExceeded("indexes", limits);
  }

  #insert(index: StoredIndex, entry: TreeEntry): void {
    const { limits } = this.#view.pages.budget;
    if (sizeOf(entry) > limits.indexKeyBytes) throw limitExceeded("indexKeyBytes", limits);
    this.#trees.insert(index.root, entry);
  }

  #check(constraint: ConstraintDefinition, id: number): void {
    const { name, kind, label, properties, rule } = constraint;
    if (this.#view.labelSetOf(kind, id) === ABSENT) return;
    const values = this.#entry(constraint, kind, id, this.#stateOf(kind, id))?.slice(0, -1);
    if (values === undefined) return;
    const violation = (fault: string): GqlError =>
      new GqlError("constraint_violation", `${fault}, against the constraint ${name}`);
    const missing = properties[values.indexOf(null)];
    if (rule === "notNull" && missing !== undefined) throw violation(`A ${label} ${kind} would have no ${missing}`);
    if (rule === "notNull" || missing !== undefined) return;
    const { root } = this.#view.catalog.indexes.find((index) => index.name === name) as StoredIndex;
    if (entriesStartingWith(this.#view.pages, root, values).drop(1).next().done) return;
    const key = properties.map((property, at) => `${property} ${excerpt(exactJson(values[at]))}`).join(" and ");
    throw violation(`Two ${label} ${kind}s would have ${key}`);
  }

  #stateOf(kind: ElementKind, id: number): ElementState {
    return { labels: this.#view.labels(kind, id), cells: readCells(this.#view.pages, kind, id) };
  }

  /** Null if the index does not cover the element. */
  #entry(index: IndexDefinition, kind: ElementKind, id: number, state: ElementState | null): TreeEntry | null {
    if (index.kind !== kind || state === null || !state.labels.includes(index.label)) return null;
    return [...index.properties.map((property) => this.#valueOf(kind, state, property)), id];
  }

  #valueOf(kind: ElementKind, { cells }: ElementState, property: string): Value {
    const column = this.#view.catalog.schema.names(kind).columnOf(property);
    return column === undefined ? null : (cells.get(column) ?? null);
  }
}
