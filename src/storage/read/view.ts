import type { Property } from "../../values/element.ts";
import { UNKNOWN } from "../../values/number-batch.ts";
import type { ElementKind, Value } from "../../values/value.ts";
import type { LookupIndex } from "../cache/lookup-index.ts";
import type { GraphCatalog, Version } from "../catalog/catalog.ts";
import { generatedId, generatedNumber } from "../catalog/generated-ids.ts";
import { FIRST_PROPERTY_COLUMN, ID_COLUMN, SOURCE_COLUMN, type StoredIndex, TARGET_COLUMN } from "../catalog/schema.ts";
import type { Counters } from "../durable/kv.ts";
import { fingerprint } from "../fingerprint.ts";
import { UnmovedElements } from "../format-1/unmoved.ts";
import {
  ABSENT,
  type AdjacencyCursor,
  type GraphReader,
  type IdCursor,
  type IndexDefinition,
  type IndexMethodName,
  type IndexRange,
  type LabelSetFilter,
  type LookupSubject,
  labelsOf,
  type NearestQuery,
  type Preload,
  type PropertyReader,
  type ScanCursor,
  type SchemaDefinition,
  type Scratch,
} from "../graph.ts";
import { TextIndexReader } from "../indexes/text/reader.ts";
import { idsInRange } from "../indexes/tree-scan.ts";
import { nearestIds } from "../indexes/vector/search.ts";
import { tombstone } from "../pages/group-page.ts";
import { bucketOf, HIGH, LOW } from "../pages/id-page.ts";
import { GROUP_SHIFT, SLOT_MASK } from "../pages/page.ts";
import { EDGES, groupsOf, INCOMING, idBucketsOf, NODES, OUTGOING } from "../pages/spaces.ts";
import type { TreeEntry } from "../pages/tree-page.ts";
import { PagedAdjacency } from "./adjacency-cursor.ts";
import { type Cell, readCell, readCells } from "./cells.ts";
import { ColumnReader } from "./column-reader.ts";
import { ElementScan, IteratorCursor } from "./id-cursors.ts";
import { lookUp } from "./lookups.ts";
import type { Pages } from "./pages.ts";
import { PreloadedCells } from "./preloaded-cells.ts";

/** A graph as its pages describe it. Snapshots, transactions and replicas differ only in where pages come from. */
export abstract class GraphView implements GraphReader {
  readonly catalog: GraphCatalog;
  readonly counters: Counters;
  readonly pages: Pages;
  /** Null unless the graph is being upgraded from format 1. */
  readonly unmoved: UnmovedElements | null;

  constructor(pages: Pages) {
    this.pages = pages;
    this.catalog = pages.catalog;
    this.counters = pages.counters;
    this.unmoved = pages.catalog.totals.upgrade?.finishedAt === null ? new UnmovedElements(pages) : null;
  }

  /** Offers an index that this view has just built to the cache. */
  protected abstract keepLookup(index: LookupIndex): void;

  get scratch(): Scratch | null {
    return null;
  }

  get version(): Version {
    return this.catalog.version;
  }

  idLimit(kind: ElementKind): number {
    return this.catalog.totals[kind].idLimit;
  }

  nodeLabelSet(node: number): number {
    const labelSet = this.pages.get(NODES, node >> GROUP_SHIFT).labelSets[node & SLOT_MASK];
    return labelSet < 0 ? ABSENT : labelSet;
  }

  edgeLabelSet(edge: number): number {
    const labelSet = this.pages.get(EDGES, edge >> GROUP_SHIFT).labelSets[edge & SLOT_MASK];
    return labelSet < 0 ? ABSENT : labelSet;
  }

  labelSetOf(kind: ElementKind, id: number): number {
    return kind === "node" ? this.nodeLabelSet(id) : this.edgeLabelSet(id);
  }

  edgeSource(edge: number): number {
    return this.cell("edge", edge, SOURCE_COLUMN) as number;
  }

  edgeTarget(edge: number): number {
    return this.cell("edge", edge, TARGET_COLUMN) as number;
  }

  labels(kind: ElementKind, id: number): readonly string[] {
    const stored = this.pages.get(groupsOf(kind), id >> GROUP_SHIFT).labelSets[id & SLOT_MASK];
    return this.catalog.schema.names(kind).labelSets[stored < ABSENT ? tombstone(stored) : stored] ?? [];
  }

  /** False for an element that has been deleted. Null stands for any label, or none. */
  hasLabel(kind: ElementKind, id: number, label: string | null): boolean {
    if (this.labelSetOf(kind, id) === ABSENT) return false;
    const labels = this.labels(kind, id);
    // A write asks this once for each index and constraint.
    this.pages.budget.step(1 + (labels.length >> 3));
    return label === null || labels.includes(label);
  }

  cell(kind: ElementKind, id: number, column: number): Value {
    if (this.unmoved?.has(kind, id)) return this.unmoved.cell(kind, id, column);
    return readCell(this.pages, groupsOf(kind), id, column);
  }

  /** In order of column. */
  cells(kind: ElementKind, id: number, firstColumn: number): Cell[] {
    if (this.unmoved?.has(kind, id)) return this.unmoved.cells(kind, id).filter(([column]) => column >= firstColumn);
    return readCells(this.pages, groupsOf(kind), id, firstColumn);
  }

  property(kind: ElementKind, id: number, name: string): Value {
    const column = this.catalog.schema.names(kind).columnOf(name);
    return column === undefined ? null : this.cell(kind, id, column);
  }

  properties(kind: ElementKind, id: number): Property[] {
    const names = this.catalog.schema.names(kind);
    return this.cells(kind, id, FIRST_PROPERTY_COLUMN).map(([column, value]) => [names.nameOf(column), value]);
  }

  indexEntry({ kind, properties }: SchemaDefinition, id: number): TreeEntry {
    const entry = properties.map((property) => this.property(kind, id, property));
    entry.push(id);
    return entry;
  }

  propertyReader(kind: ElementKind, name: string): PropertyReader {
    if (this.unmoved === null) return new ColumnReader(this.pages, kind, name);
    return oneAtATime((id) => this.property(kind, id, name));
  }

  endReader(end: "source" | "target"): PropertyReader {
    const column = end === "source" ? SOURCE_COLUMN : TARGET_COLUMN;
    if (this.unmoved === null) return new ColumnReader(this.pages, "edge", column);
    return oneAtATime((edge) => this.cell("edge", edge, column));
  }

  preload(wanted: readonly Preload[], mostBytes: number): number {
    const cells = new PreloadedCells();
    this.pages.preloaded = null;
    for (const { kind, ids, names } of wanted) cells.load(this.pages, kind, ids, names, mostBytes);
    if (cells.bytes > 0) this.pages.preloaded = cells;
    return cells.bytes;
  }

  externalId(kind: ElementKind, id: number): string {
    return this.givenId(kind, id) ?? generatedId(this.catalog.totals, kind, id);
  }

  /** Null if the element's `_id` is generated, and so is stored nowhere. */
  givenId(kind: ElementKind, id: number): string | null {
    return this.cell(kind, id, ID_COLUMN) as string | null;
  }

  findById(kind: ElementKind, externalId: string): number {
    const candidates = this.idCandidates(kind, fingerprint(externalId, this.catalog.totals.idKey));
    return this.findAmong(candidates, kind, externalId);
  }

  /** The elements that the `_id` table lists under a fingerprint. */
  protected idCandidates(kind: ElementKind, print: Int32Array): number[] {
    const found: number[] = [];
    const bucket = bucketOf(print[LOW], this.catalog.totals[kind].idBuckets);
    this.pages.get(idBucketsOf(kind), bucket).find(print[HIGH], print[LOW], found);
    return found;
  }

  /** The element with the `_id`: one of the candidates, or one that the table does not list. */
  protected findAmong(candidates: readonly number[], kind: ElementKind, externalId: string): number {
    for (const id of candidates) if (this.hasGivenId(kind, id, externalId)) return id;
    const old = this.unmoved?.findById(kind, externalId) ?? ABSENT;
    if (old !== ABSENT && this.hasGivenId(kind, old, externalId)) return old;
    const id = this.generatedFor(kind, externalId);
    return id !== ABSENT && id < this.idLimit(kind) && this.hasGivenId(kind, id, null) ? id : ABSENT;
  }

  protected hasGivenId(kind: ElementKind, id: number, externalId: string | null): boolean {
    return this.labelSetOf(kind, id) !== ABSENT && this.givenId(kind, id) === externalId;
  }

  /** The element that this graph would generate the `_id` for, or ABSENT. */
  protected generatedFor(kind: ElementKind, externalId: string): number {
    return generatedNumber(this.catalog.totals, kind, externalId);
  }

  scan(kind: ElementKind, filter: LabelSetFilter | null): ScanCursor {
    return new ElementScan(this.pages, kind, filter);
  }

  scanLabel(kind: ElementKind, label: string | null): IdCursor {
    return label === null ? this.scan(kind, null) : this.scanCovered({ kind, label });
  }

  /** The elements that have one of an index's labels. */
  scanCovered(index: Pick<IndexDefinition, "kind" | "label" | "otherLabels">): IdCursor {
    const wanted = labelsOf(index);
    const { labelSets } = this.catalog.schema.names(index.kind);
    const isWanted = (labels: readonly string[]): number => Number(wanted.some((label) => labels.includes(label)));
    return this.scan(index.kind, Uint8Array.from(labelSets, isWanted));
  }

  adjacency(direction: "out" | "in", filter: LabelSetFilter | null): AdjacencyCursor {
    return new PagedAdjacency(this.pages, direction === "out" ? OUTGOING : INCOMING, filter);
  }

  lookup(subject: LookupSubject, values: readonly Value[]): IdCursor {
    return lookUp(this, subject, values, (index) => this.keepLookup(index));
  }

  scanIndex(name: string, range: IndexRange): IdCursor {
    const index = this.settledIndex(name, "btree");
    return new IteratorCursor(idsInRange(this.pages, index.root, index.properties.length, range));
  }

  textIndex(name: string): TextIndexReader {
    const index = this.settledIndex(name, "text");
    return new TextIndexReader(this.pages, index, (id, property) => this.property(index.kind, id, property));
  }

  nearest(name: string, query: NearestQuery): IdCursor {
    return new IteratorCursor(nearestIds(this, this.settledIndex(name, "vector"), query));
  }

  /** An index whose pages are ready to be read: a transaction first merges its waiting changes into them. */
  protected settledIndex(name: string, method: IndexMethodName): StoredIndex {
    const index = this.catalog.indexes.find((candidate) => candidate.name === name);
    if (index?.method !== method) throw new Error(`Expected the ${method} index ${name} to exist`);
    return index;
  }
}

/** For a graph that is being upgraded, whose columns cannot be read in batches. */
function oneAtATime(get: (id: number) => Value): PropertyReader {
  return {
    get,
    packedFloats: () => null,
    readNumbers: (_, into) => into.tags.fill(UNKNOWN),
    testValues: (_, __, into) => into.tags.fill(UNKNOWN),
  };
}
