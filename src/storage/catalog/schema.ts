import { randomId } from "../../common/random-ids.ts";
import { NO_PROTOS, ProtoRegistry } from "../../values/protos/registry.ts";
import type { Type } from "../../values/type.ts";
import type { ElementKind } from "../../values/value.ts";
import type { ConstraintDefinition, IndexDefinition, NameKind } from "../graph.ts";

/**
 * The numbers of the columns that are not properties. An `_id` is stored only if it was given rather than generated.
 */
export const ID_COLUMN = 0;
export const SOURCE_COLUMN = 1;
export const TARGET_COLUMN = 2;
/** During an upgrade: TRUE for an element that a write has moved to this format ahead of its turn. */
export const MOVED_COLUMN = 3;
export const FIRST_PROPERTY_COLUMN = 4;

export interface StoredIndex extends IndexDefinition {
  /** The page from which its method finds all the others. */
  readonly root: number;
}

type PropertyTypes = Map<string, Type>;

interface StoredNames {
  readonly labelSets: readonly (readonly string[])[];
  readonly types: [label: string | null, properties: [name: string, type: Type][]][];
}

interface StoredSchema {
  readonly node: StoredNames;
  readonly edge: StoredNames;
  readonly indexes: readonly StoredIndex[];
  readonly constraints: readonly ConstraintDefinition[];
  readonly storedProtoTypes?: readonly string[];
}

export type PackedSchema = [stamp: string, text: string, descriptors?: Uint8Array];

const NO_NAMES: StoredNames = { labelSets: [], types: [[null, []]] };
const EMPTY: StoredSchema = { node: NO_NAMES, edge: NO_NAMES, indexes: [], constraints: [] };

/** A name may be a slice that keeps a whole query or a part of a body alive. Those in this copy are not. */
export function detachedCopy<Part>(part: Part): Part {
  return JSON.parse(JSON.stringify(part));
}

/**
 * The labels and property names of one kind of element. Names are only ever added, so their positions hold.
 * A copy shares each label's types with its original until it changes them.
 */
export class Names {
  readonly labelSets: (readonly string[])[];
  readonly properties: string[];
  /** By label, in first-seen order. Under null are all of them. */
  readonly #types: Map<string | null, PropertyTypes>;
  readonly #ownTypes = new Set<string | null>();
  readonly #columns: Map<string, number>;
  readonly #labelSetIds: Map<string, number>;
  /** The names by their lower case, made when a dialect that ignores case first asks. */
  readonly #byLowerCase: Partial<Record<NameKind, Map<string, string[]>>> = {};

  constructor(source: StoredNames | Names) {
    if (source instanceof Names) {
      this.labelSets = [...source.labelSets];
      this.properties = [...source.properties];
      this.#types = new Map(source.#types);
      this.#columns = new Map(source.#columns);
      this.#labelSetIds = new Map(source.#labelSetIds);
      return;
    }
    this.labelSets = [];
    this.properties = [];
    this.#types = new Map(source.types.map(([label, properties]) => [label, new Map(properties)]));
    this.#columns = new Map();
    this.#labelSetIds = new Map();
    for (const labels of source.labelSets) this.setLabelSet(this.labelSets.length, labels);
    for (const name of this.propertiesOf(null)) this.addProperty(name);
  }

  get labels(): string[] {
    return [...this.#types.keys()].filter((label) => label !== null);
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

  propertiesOf(label: string | null): string[] {
    return [...(this.#types.get(label)?.keys() ?? [])];
  }

  /** Undefined if the name was never seen on the label. */
  typeOf(name: string, label: string | null): Type | undefined {
    return this.#types.get(label)?.get(name);
  }

  spellings(what: NameKind, name: string, ignoresCase: boolean): readonly string[] {
    if (!ignoresCase) return (what === "label" ? this.#types : this.#columns).has(name) ? [name] : [];
    this.#byLowerCase[what] ??= Map.groupBy(what === "label" ? this.labels : this.properties, lowerCase);
    return this.#byLowerCase[what].get(lowerCase(name)) ?? [];
  }

  /** `id` is the next one, or that of a set which no element has. */
  setLabelSet(id: number, labels: readonly string[]): void {
    for (const label of labels) {
      if (this.#types.has(label)) continue;
      this.#types.set(label, new Map());
      this.#noteSpelling("label", label);
    }
    if (id < this.labelSets.length) this.#labelSetIds.delete(JSON.stringify(this.labelSets[id]));
    this.#labelSetIds.set(JSON.stringify(labels), id);
    this.labelSets[id] = labels;
  }

  addProperty(name: string): void {
    this.#columns.set(name, FIRST_PROPERTY_COLUMN + this.properties.length);
    this.properties.push(name);
    this.#noteSpelling("property", name);
  }

  setType(name: string, label: string | null, type: Type): void {
    if (!this.#ownTypes.has(label)) this.#types.set(label, new Map(this.#types.get(label)));
    this.#ownTypes.add(label);
    this.#types.get(label)?.set(name, type);
  }

  stored(): StoredNames {
    return {
      labelSets: this.labelSets,
      types: Array.from(this.#types, ([label, properties]) => [label, [...properties]]),
    };
  }

  #noteSpelling(what: NameKind, name: string): void {
    const index = this.#byLowerCase[what];
    index?.set(lowerCase(name), [...(index.get(lowerCase(name)) ?? []), name]);
  }
}

function lowerCase(name: string): string {
  return name.toLowerCase();
}

/** The part of a catalogue that plans depend on. A transaction changes only a copy, and calls `touch` when it has. */
export class Schema {
  readonly node: Names;
  readonly edge: Names;
  indexes: readonly StoredIndex[];
  constraints: readonly ConstraintDefinition[];
  protos: ProtoRegistry;
  /** The messages and enums that a property has ever held, which new descriptors must keep readable. */
  storedProtoTypes: readonly string[] | undefined;
  #stamp: string | null;
  #text: string | null;

  /** From another schema, to change, or from its text. That is JSON, since it keeps every name exactly. */
  constructor(source: Schema | string | null, stamp: string | null = null, protos = NO_PROTOS) {
    const text = typeof source === "string" ? source : null;
    const stored: StoredSchema | Schema = typeof source === "string" ? JSON.parse(source) : (source ?? EMPTY);
    this.node = new Names(stored.node);
    this.edge = new Names(stored.edge);
    this.indexes = stored.indexes;
    this.constraints = stored.constraints;
    this.protos = source instanceof Schema ? source.protos : protos;
    this.storedProtoTypes = stored.storedProtoTypes;
    this.#text = text;
    this.#stamp = stamp;
  }

  static decode([stamp, text, descriptors]: PackedSchema): Schema {
    return new Schema(text, stamp, descriptors && new ProtoRegistry(new Uint8Array(descriptors)));
  }

  get packed(): PackedSchema {
    const { descriptors } = this.protos;
    return descriptors.length === 0 ? [this.stamp, this.text] : [this.stamp, this.text, descriptors];
  }

  /** It is stored with the schema, so that a graph that wakes in the same isolate finds its plans still there. */
  get stamp(): string {
    this.#stamp ??= randomId();
    return this.#stamp;
  }

  get text(): string {
    const { node, edge, indexes, constraints, storedProtoTypes } = this;
    this.#text ??= JSON.stringify({ node: node.stored(), edge: edge.stored(), indexes, constraints, storedProtoTypes });
    return this.#text;
  }

  names(kind: ElementKind): Names {
    return kind === "node" ? this.node : this.edge;
  }

  /** Call before a changed schema is kept. Its labels and properties were copied as they were added. */
  detach(): void {
    this.indexes = detachedCopy(this.indexes);
    this.constraints = detachedCopy(this.constraints);
    this.storedProtoTypes &&= detachedCopy(this.storedProtoTypes);
  }

  touch(): void {
    this.#stamp = null;
    this.#text = null;
  }
}
