import { NULL, type Type } from "../../values/type.ts";
import type { ElementKind } from "../../values/value.ts";
import type { ConstraintDefinition, IndexDefinition } from "../graph.ts";

/**
 * The numbers of the columns that are not properties. An `_id` is stored only if it was given rather than generated.
 */
export const ID_COLUMN = 0;
export const SOURCE_COLUMN = 1;
export const TARGET_COLUMN = 2;
/** During an upgrade: TRUE for an element that a write has moved to this format ahead of its turn. */
export const MOVED_COLUMN = 3;
export const FIRST_PROPERTY_COLUMN = 4;

/** A key of `INDEX_METHODS`. */
export type IndexMethodName = "btree";

export interface StoredIndex extends IndexDefinition {
  readonly method: IndexMethodName;
  /** The page from which its method finds all the others. */
  readonly root: number;
}

type PropertyTypes = Map<string, Type>;

interface StoredNames {
  readonly labelSets: string[][];
  readonly types: [label: string | null, properties: [name: string, type: Type][]][];
}

interface StoredSchema {
  readonly node: StoredNames;
  readonly edge: StoredNames;
  readonly indexes: readonly StoredIndex[];
  readonly constraints: readonly ConstraintDefinition[];
}

export type PackedSchema = [stamp: string, text: string];

const NO_NAMES: StoredNames = { labelSets: [], types: [[null, []]] };
const EMPTY: StoredSchema = { node: NO_NAMES, edge: NO_NAMES, indexes: [], constraints: [] };

/** The labels and property names of one kind of element. Names are only ever added, so their positions hold. */
export class Names {
  readonly labelSets: (readonly string[])[];
  /** By label, in first-seen order. Under null are all of them. */
  readonly types: Map<string | null, PropertyTypes>;
  readonly properties: string[] = [];
  readonly #columns = new Map<string, number>();
  readonly #labelSetIds = new Map<string, number>();

  constructor(stored: StoredNames) {
    this.labelSets = [];
    this.types = new Map(stored.types.map(([label, properties]) => [label, new Map(properties)]));
    for (const labels of stored.labelSets) this.addLabelSet(labels);
    for (const name of this.types.get(null)?.keys() ?? []) this.addProperty(name);
  }

  /** `labels` must be sorted. */
  labelSetOf(labels: readonly string[]): number | undefined {
    return this.#labelSetIds.get(JSON.stringify(labels));
  }

  columnOf(name: string): number | undefined {
    return this.#columns.get(name);
  }

  nameOf(column: number): string {
    return this.properties[column - FIRST_PROPERTY_COLUMN];
  }

  typeOf(name: string, label: string | null): Type {
    return this.types.get(label)?.get(name) ?? NULL;
  }

  addLabelSet(labels: readonly string[]): number {
    for (const label of labels) if (!this.types.has(label)) this.types.set(label, new Map());
    this.#labelSetIds.set(JSON.stringify(labels), this.labelSets.length);
    return this.labelSets.push(labels) - 1;
  }

  addProperty(name: string): void {
    this.#columns.set(name, FIRST_PROPERTY_COLUMN + this.properties.length);
    this.properties.push(name);
  }

  stored(): StoredNames {
    return {
      labelSets: this.labelSets.map((labels) => [...labels]),
      types: Array.from(this.types, ([label, properties]) => [label, [...properties]]),
    };
  }
}

/** The part of a catalogue that plans depend on. A transaction changes only a copy, and calls `touch` when it has. */
export class Schema {
  readonly node: Names;
  readonly edge: Names;
  indexes: readonly StoredIndex[];
  constraints: readonly ConstraintDefinition[];
  #stamp: string | null;
  #text: string | null;

  /** JSON, since it keeps every name exactly. */
  constructor(text: string | null, stamp: string | null = null) {
    const stored: StoredSchema = text === null ? EMPTY : JSON.parse(text);
    this.node = new Names(stored.node);
    this.edge = new Names(stored.edge);
    this.indexes = stored.indexes;
    this.constraints = stored.constraints;
    this.#text = text;
    this.#stamp = stamp;
  }

  static decode([stamp, text]: PackedSchema): Schema {
    return new Schema(text, stamp);
  }

  get packed(): PackedSchema {
    return [this.stamp, this.text];
  }

  /** It is stored with the schema, so that a graph that wakes in the same isolate finds its plans still there. */
  get stamp(): string {
    this.#stamp ??= crypto.randomUUID();
    return this.#stamp;
  }

  get text(): string {
    const { node, edge, indexes, constraints } = this;
    this.#text ??= JSON.stringify({ node: node.stored(), edge: edge.stored(), indexes, constraints });
    return this.#text;
  }

  names(kind: ElementKind): Names {
    return kind === "node" ? this.node : this.edge;
  }

  touch(): void {
    this.#stamp = null;
    this.#text = null;
  }
}
