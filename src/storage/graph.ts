import type { ElementSource, Property } from "../values/element.ts";
import type { IdBatch, NumberBatch, ValueTest } from "../values/number-batch.ts";
import type { ProtoRegistry } from "../values/protos/registry.ts";
import type { Type } from "../values/type.ts";
import type { ElementKind, Value } from "../values/value.ts";

import type { Counters } from "./durable/kv.ts";
import type { TextIndexReader } from "./indexes/text/reader.ts";

/** The label set of an id that holds no element. */
export const ABSENT = -1;

/** What indexes and constraints have in common. */
export interface SchemaDefinition {
  readonly name: string;
  readonly kind: ElementKind;
  readonly label: string;
  readonly properties: readonly string[];
}

/** A key of `INDEX_METHODS`. Only a `btree` can be scanned by range. */
export type IndexMethodName = "btree" | "vector" | "text";

/** An index's settings, as its method has checked them. */
export type IndexOptions = Readonly<Record<string, string | number | boolean>>;

export interface IndexDefinition extends SchemaDefinition {
  readonly method: IndexMethodName;
  /** An element with any of these is covered too. Absent if there are none, as `options` is. */
  readonly otherLabels?: readonly string[];
  readonly options?: IndexOptions;
}

export function labelsOf({ label, otherLabels = [] }: Pick<IndexDefinition, "label" | "otherLabels">): string[] {
  return [label, ...otherLabels];
}

/** A key is both unique and never NULL. It and a `unique` constraint also appear among the indexes, under their names. */
export type ConstraintDefinition =
  (SchemaDefinition & { readonly rule: "unique" | "notNull" | "key" }) | TypeConstraint;

/** Its one property is absent, or has one of the types. */
export interface TypeConstraint extends SchemaDefinition {
  readonly rule: "type";
  readonly types: readonly AllowedType[];
}

export interface AllowedType {
  readonly type: Type;
  /** Only for an ARRAY. */
  readonly refusesNullItems?: true;
}

/**
 * One combination of labels that elements of a kind have, or once had. Its position is its id. Once no element has it,
 * the id may pass to another combination, which changes the schema's stamp.
 */
export interface LabelSet {
  readonly labels: readonly string[];
  readonly count: number;
}

/** How many edges of one label set lead from nodes of one label set to nodes of another. An estimate. */
export interface Connection {
  readonly source: number;
  readonly edge: number;
  readonly target: number;
  readonly count: number;
}

export type NameKind = "label" | "property";

/** What an automatic index covers. A null label is any, or none. */
export interface LookupSubject {
  readonly kind: ElementKind;
  readonly label: string | null;
  readonly properties: readonly string[];
}

export interface Catalog {
  /** As it was spelled when the graph was made. */
  readonly name: string;
  /**
   * Changes with every new label, label set, property name, property type, index, constraint or descriptor set. Never
   * the same for two different schemas, even across graphs or a rollback, so it can key a plan cache.
   */
  readonly schemaStamp: string;
  readonly indexes: readonly IndexDefinition[];
  readonly constraints: readonly ConstraintDefinition[];
  readonly protos: ProtoRegistry;
  count(kind: ElementKind): number;
  labelSets(kind: ElementKind): readonly LabelSet[];
  labelNames(kind: ElementKind): readonly string[];
  connections(): readonly Connection[];
  /** Every name ever seen on this kind, or on this label, in first-seen order. */
  propertyNames(kind: ElementKind, label?: string): readonly string[];
  /** The labels or property names that are `name`, or differ from it only in case. In first-seen order. */
  spellings(kind: ElementKind, what: NameKind, name: string, ignoresCase: boolean): readonly string[];
  /** The type that a constraint fixes. Otherwise the one ever stored under the name: ANY if several, and NULL if none. */
  propertyType(kind: ElementKind, name: string, label?: string): Type;
}

/** Non-zero at the ids of the label sets wanted; shorter than the list of label sets means "not wanted". */
export type LabelSetFilter = Uint8Array;

/** Reads one property of many elements. NULL where it is missing. */
export interface PropertyReader {
  get(id: number): Value;
  /** A short cut to a list of floats, which holds until the next call. Null says nothing: ask `get`. */
  packedFloats(id: number): Float64Array | null;
  /** The batch is not empty. A value that is not a number may come as UNKNOWN. */
  readNumbers(batch: IdBatch, into: NumberBatch): void;
  /** Sets each row's tag to what the test gives for its value, or to UNKNOWN where that would save nothing. */
  testValues(batch: IdBatch, test: ValueTest, into: NumberBatch): void;
}

/** Gives ids until it returns ABSENT. It is not used across a write. */
export interface IdCursor {
  next(): number;
}

/** A caller takes ids from it either one at a time or in batches, not both. */
export interface ScanCursor extends IdCursor {
  /** False after the last. A batch is never empty. */
  nextBatch(into: IdBatch): boolean;
}

/** What will soon be read of some elements. */
export interface Preload {
  readonly kind: ElementKind;
  /** In ascending order. */
  readonly ids: Int32Array;
  /** Null for all that they have. */
  readonly names: readonly string[] | null;
}

/** Storage for what a query has no memory for. Blocks are numbered, and last no longer than the view. */
export interface Scratch {
  write(bytes: Uint8Array): number;
  read(block: number): Uint8Array;
  discard(block: number): void;
}

/**
 * Walks the edges of one node after another, in one direction, without allocating. After `nextRun` gives true,
 * positions `start` to `end` of the two arrays hold edges of one label set, sorted by neighbour. A node's edges of one
 * label set may come as several runs, and the arrays may be reused for the next.
 * A loop is listed in both directions. A walk is not continued across a write.
 */
export interface AdjacencyCursor {
  readonly neighbours: Int32Array;
  readonly edges: Int32Array;
  readonly start: number;
  readonly end: number;
  seek(node: number): void;
  /** As `seek`, but the runs hold only the edges to `neighbour`. Logarithmic, on a hub too. */
  seekNeighbour(node: number, neighbour: number): void;
  nextRun(): boolean;
  /**
   * A hint that these nodes will be sought next, in this order. If one's page must be read, the others' come with it.
   */
  expect(nodes: ArrayLike<number>, start: number, end: number): void;
  /** How many edges `seek` would list. It reads no chunk of a hub, and ends any walk under way. */
  degree(node: number): number;
}

export interface IndexBound {
  /** Several are for as many properties in turn, and compare as a row does. */
  readonly values: readonly Value[];
  readonly inclusive: boolean;
}

/** Equal on the leading properties, and within the bounds on the next. */
export interface IndexRange {
  readonly equal: readonly Value[];
  readonly lower?: IndexBound;
  readonly upper?: IndexBound;
  readonly descending: boolean;
  /** Where elements that lack the next property come, when there are no bounds. */
  readonly nullsFirst: boolean;
  /** The same for each further property that is to be in order. */
  readonly laterNullsFirst?: readonly boolean[];
}

/** A search of a vector index. */
export interface NearestQuery {
  readonly vector: Float64Array;
  /** It reads at least this many partitions. */
  readonly leastPartitions: number;
  /** The measure that a further element would have to equal or beat. Null while any would do. It only tightens. */
  cutoff(): number | null;
  readonly filter?: NearestFilter;
}

/** Another way to find the elements that the caller will accept, so that a search can skip the others. */
export interface NearestFilter {
  /** At least those elements. It is called at most once. */
  find(): IdCursor;
  /** They are expected to be few. If not, they are found only once many candidates have been refused. */
  readonly isNarrow: boolean;
}

/**
 * One committed state of a graph, or a transaction's view of it. Elements are dense integer ids. Page loads and index
 * builds draw on the budget that it was opened with. Readers and cursors made from it see its later writes.
 */
export interface GraphReader extends ElementSource {
  readonly catalog: Catalog;
  readonly counters: Counters;
  /** Null outside the graph's object. */
  readonly scratch: Scratch | null;
  /** Ids of this kind are below this. */
  idLimit(kind: ElementKind): number;
  nodeLabelSet(node: number): number;
  edgeLabelSet(edge: number): number;
  propertyReader(kind: ElementKind, name: string): PropertyReader;
  /** Reads `edgeSource` or `edgeTarget` of many edges, as if it were a property. */
  endReader(end: "source" | "target"): PropertyReader;
  /**
   * Reads values now and keeps them, in place of the last call's, until they take about `mostBytes`. Gives what they
   * take. Not for a transaction, whose pages change.
   */
  preload(wanted: readonly Preload[], mostBytes: number): number;
  /** The element with this `_id`, or ABSENT. */
  findById(kind: ElementKind, externalId: string): number;
  /** In id order. Null means every element. */
  scan(kind: ElementKind, filter: LabelSetFilter | null): ScanCursor;
  adjacency(direction: "out" | "in", filter: LabelSetFilter | null): AdjacencyCursor;
  /**
   * At least the elements whose properties equal the values; the caller checks again.
   * The first call builds an index in the cache, which writes keep right.
   */
  lookup(subject: LookupSubject, values: readonly Value[]): IdCursor;
  /** At least the elements in the range of a declared index, in the order of `orderValues`. */
  scanIndex(name: string, range: IndexRange): IdCursor;
  /**
   * The elements of a vector index that are likely to be within the cutoff, each once, and mostly the nearest first.
   * As long as there is no cutoff it goes on, to the last element of the index's label.
   */
  nearest(name: string, query: NearestQuery): IdCursor;
  /** A search index as it is now. */
  textIndex(name: string): TextIndexReader;
}

export interface WriteCounts {
  nodesCreated: number;
  nodesDeleted: number;
  edgesCreated: number;
  edgesDeleted: number;
  propertiesSet: number;
  labelsAdded: number;
  labelsRemoved: number;
}

/** A transaction. An element that a statement deletes stays readable by id, though its label set is ABSENT. */
export interface GraphWriter extends GraphReader {
  /** Since the transaction began. */
  readonly counts: Readonly<WriteCounts>;
  createNode(externalId: string | null, labels: readonly string[], properties: readonly Property[]): number;
  createEdge(
    externalId: string | null,
    labels: readonly string[],
    source: number,
    target: number,
    properties: readonly Property[],
  ): number;
  /** NULL removes the property. `_id` changes the element's id. */
  setProperty(kind: ElementKind, id: number, name: string, value: Value): void;
  setLabels(kind: ElementKind, id: number, labels: readonly string[]): void;
  /** Deleting twice is harmless. */
  deleteEdge(edge: number): void;
  /** A `constraint_violation` while the node has edges. */
  deleteNode(node: number): void;
  createIndex(index: IndexDefinition): void;
  dropIndex(name: string): void;
  createConstraint(constraint: ConstraintDefinition): void;
  dropConstraint(name: string): void;
  /** Checks the constraints on what the statement changed. */
  endStatement(): void;
}
