import { invalidQuery } from "../../common/errors.ts";
import type { Property } from "../../values/element.ts";
import type { ElementKind, Value } from "../../values/value.ts";
import { LOOKUP_ENTRY_BYTES, LookupIndex, type LookupSubject } from "../cache/lookup-index.ts";
import type { GraphCatalog, Version } from "../catalog/catalog.ts";
import { generatedNumber } from "../catalog/generated-id.ts";
import type { Counters } from "../durable/kv.ts";
import {
  ABSENT,
  type AdjacencyCursor,
  type GraphReader,
  type IdCursor,
  type IndexRange,
  type LabelSetFilter,
  type PropertyReader,
} from "../graph.ts";
import { hashText } from "../hash.ts";
import { EDGE_MASK, EDGE_SHIFT, NODE_MASK, NODE_SHIFT, tombstone } from "../pages/element-page.ts";
import { bucketOf } from "../pages/id-page.ts";
import { ID_COLUMN, PROPERTY_SHIFT } from "../pages/property-page.ts";
import { EDGES, INCOMING, layoutOf, NODES, OUTGOING } from "../pages/spaces.ts";
import { PagedAdjacencyCursor, type PendingEdges } from "./adjacency-cursor.ts";
import { ColumnReader, inlineCell, readCells } from "./cells.ts";
import { ListCursor, ScanCursor } from "./id-cursors.ts";
import type { PageView } from "./page-view.ts";
import { TreeCursor } from "./tree-scan.ts";

/** The name under which queries read and set an element's external id. */
export const ID_PROPERTY = "_id";

/** Reads one state of a graph from its pages. Subclasses say which state. */
export abstract class GraphView implements GraphReader {
  readonly catalog: GraphCatalog;
  readonly pages: PageView;

  constructor(catalog: GraphCatalog, pages: PageView) {
    this.catalog = catalog;
    this.pages = pages;
  }

  get version(): Version {
    return this.catalog.version;
  }

  get counters(): Readonly<Counters> {
    return this.pages.counters;
  }

  idLimit(kind: ElementKind): number {
    return this.catalog.of(kind).idLimit;
  }

  nodeLabelSet(node: number): number {
    return Math.max(ABSENT, this.pages.page(NODES, node >> NODE_SHIFT).labelSets[node & NODE_MASK]);
  }

  edgeLabelSet(edge: number): number {
    return Math.max(ABSENT, this.pages.page(EDGES, edge >> EDGE_SHIFT).labelSets[edge & EDGE_MASK]);
  }

  labelSet(kind: ElementKind, id: number): number {
    return kind === "node" ? this.nodeLabelSet(id) : this.edgeLabelSet(id);
  }

  edgeSource(edge: number): number {
    return this.pages.page(EDGES, edge >> EDGE_SHIFT).sources[edge & EDGE_MASK];
  }

  edgeTarget(edge: number): number {
    return this.pages.page(EDGES, edge >> EDGE_SHIFT).targets[edge & EDGE_MASK];
  }

  labels(kind: ElementKind, id: number): readonly string[] {
    const { elements, shift } = layoutOf(kind);
    const stored = this.pages.page(elements, id >> shift).labelSets[id & ((1 << shift) - 1)];
    if (stored === ABSENT) return [];
    return this.catalog.schema.names(kind).labelSets[stored < ABSENT ? tombstone(stored) : stored];
  }

  /** In the order in which the graph first saw their names. */
  properties(kind: ElementKind, id: number): readonly Property[] {
    const names = this.catalog.schema.names(kind);
    if (names.properties.length === 0) return [];
    const cells = readCells(this.pages, kind, id);
    cells.delete(ID_COLUMN);
    return [...cells].sort((a, b) => a[0] - b[0]).map(([column, value]) => [names.propertyName(column), value]);
  }

  propertyReader(kind: ElementKind, name: string): PropertyReader {
    if (name === ID_PROPERTY) return { get: (id) => this.externalId(kind, id) };
    return new ColumnReader(this.pages, this.catalog, kind, name);
  }

  externalId(kind: ElementKind, id: number): string {
    return this.givenId(kind, id) ?? `${this.catalog.of(kind).idPrefix}${id}`;
  }

  /** Null if the element's `_id` is a generated one. */
  givenId(kind: ElementKind, id: number): string | null {
    if (this.catalog.of(kind).idBuckets === 0) return null;
    const page = this.pages.page(layoutOf(kind).properties, id >> PROPERTY_SHIFT);
    return inlineCell(this.pages, page, ID_COLUMN, id) as string | null;
  }

  findById(kind: ElementKind, externalId: string): number {
    const census = this.catalog.of(kind);
    const id = generatedNumber(kind, census.idPrefix, externalId);
    const exists = id !== ABSENT && id < census.idLimit && this.labelSet(kind, id) !== ABSENT;
    if (exists && this.givenId(kind, id) === null) return id;
    return census.idBuckets === 0 ? ABSENT : this.findGivenId(kind, externalId);
  }

  scan(kind: ElementKind, filter: LabelSetFilter | null): IdCursor {
    return new ScanCursor(this.pages, layoutOf(kind), this.catalog.of(kind), filter);
  }

  /** The elements with the label, or with null all. */
  scanLabel(kind: ElementKind, label: string | null): IdCursor {
    if (label === null) return this.scan(kind, null);
    const { labelSets } = this.catalog.schema.names(kind);
    return this.scan(
      kind,
      Uint8Array.from(labelSets, (labels) => Number(labels.includes(label))),
    );
  }

  adjacency(direction: "out" | "in", filter: LabelSetFilter | null): AdjacencyCursor {
    const space = direction === "out" ? OUTGOING : INCOMING;
    return new PagedAdjacencyCursor(this.pages, space, filter, this.pendingEdges(direction));
  }

  lookup(kind: ElementKind, label: string | null, property: string, value: Value): IdCursor {
    const ids = value === null ? [] : this.#candidates({ kind, label, property }, value);
    if (ids === null) return this.scanLabel(kind, label);
    this.pages.budget.step(1 + ids.length);
    return new ListCursor(ids.filter((id) => id !== ABSENT && this.#hasLabel(kind, id, label)));
  }

  scanIndex(name: string, range: IndexRange): IdCursor {
    const index = this.catalog.indexes.find((candidate) => candidate.name === name);
    if (index === undefined) throw invalidQuery(`There is no index named ${name}`);
    return new TreeCursor(this.pages, index, range);
  }

  protected findGivenId(kind: ElementKind, externalId: string): number {
    const hash = hashText(externalId, this.catalog.census.idSeed);
    return this.pages.page(layoutOf(kind).ids, bucketOf(hash, this.catalog.of(kind).idBuckets)).find(externalId, hash);
  }

  protected pendingEdges(_direction: "out" | "in"): PendingEdges | null {
    return null;
  }

  /** Says which commits an automatic index that this view has just built is right for, and shares it. */
  protected abstract publish(index: LookupIndex): void;

  /** Whether every page read so far was the real one. */
  protected get isComplete(): boolean {
    return true;
  }

  #hasLabel(kind: ElementKind, id: number, label: string | null): boolean {
    const labelSet = id < this.idLimit(kind) ? this.labelSet(kind, id) : ABSENT;
    if (labelSet === ABSENT) return false;
    return label === null || this.catalog.schema.names(kind).labelSets[labelSet].includes(label);
  }

  /** Null when only a scan can tell. */
  #candidates(subject: LookupSubject, value: Value): number[] | null {
    const { kind, label, property } = subject;
    if (property === ID_PROPERTY) return typeof value === "string" ? [this.findById(kind, value)] : null;
    const index = this.pages.graph.lookups.find(kind, label, property, this.catalog.census.commit);
    if (index === null) return this.#buildIndex(subject)?.candidates(value) ?? null;
    if (index.outdated.size > 0) this.#refreshIndex(index);
    return index.candidates(value);
  }

  #buildIndex(subject: LookupSubject): LookupIndex | null {
    const { kind, label, property } = subject;
    const count = this.catalog.countLabelled(kind, label);
    if (count * LOOKUP_ENTRY_BYTES > this.pages.graph.cache.capacity / 2) return null;
    this.pages.budget.step(count);
    const index = new LookupIndex(subject, count);
    const reader = this.propertyReader(kind, property);
    const ids = this.scanLabel(kind, label);
    for (let id = ids.next(); id !== ABSENT; id = ids.next()) index.add(reader.get(id), id);
    if (this.isComplete) this.publish(index);
    return index;
  }

  #refreshIndex(index: LookupIndex): void {
    const { kind, label, property } = index.subject;
    const reader = this.propertyReader(kind, property);
    for (const [start, end] of index.outdated) {
      this.pages.budget.step(end - start);
      for (let id = start; id < end; id++) if (this.#hasLabel(kind, id, label)) index.add(reader.get(id), id);
    }
    if (this.isComplete) index.outdated.clear();
  }
}
