import type { Property } from "../../values/element.ts";
import type { ElementKind, Value } from "../../values/value.ts";
import { LookupIndex } from "../cache/lookup-index.ts";
import type { GraphCatalog, Version } from "../catalog/catalog.ts";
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
import { ID_COLUMN } from "../pages/property-page.ts";
import { EDGES, INCOMING, layoutOf, NODES, OUTGOING } from "../pages/spaces.ts";
import { entryId } from "../pages/tree-page.ts";
import { PagedAdjacency } from "./adjacency-cursor.ts";
import { ColumnReader, readCell, readCells } from "./cells.ts";
import { ElementScan, IteratorCursor, idsOf } from "./id-cursors.ts";
import type { Pages } from "./pages.ts";
import { entriesInRange } from "./tree-scan.ts";

/** A graph as its pages describe it. Snapshots, transactions and replicas differ only in where pages come from. */
export abstract class GraphView implements GraphReader {
  readonly catalog: GraphCatalog;
  readonly counters: Counters;
  readonly pages: Pages;

  constructor(pages: Pages) {
    this.pages = pages;
    this.catalog = pages.catalog;
    this.counters = pages.counters;
  }

  /** Offers an index that this view has just built to the cache. */
  protected abstract keepLookup(index: LookupIndex): void;

  get version(): Version {
    return this.catalog.version;
  }

  idLimit(kind: ElementKind): number {
    return this.catalog.totals[kind].idLimit;
  }

  nodeLabelSet(node: number): number {
    const labelSet = this.pages.get(NODES, node >> NODE_SHIFT).labelSets[node & NODE_MASK];
    return labelSet < 0 ? ABSENT : labelSet;
  }

  edgeLabelSet(edge: number): number {
    const labelSet = this.pages.get(EDGES, edge >> EDGE_SHIFT).labelSets[edge & EDGE_MASK];
    return labelSet < 0 ? ABSENT : labelSet;
  }

  labelSetOf(kind: ElementKind, id: number): number {
    return kind === "node" ? this.nodeLabelSet(id) : this.edgeLabelSet(id);
  }

  edgeSource(edge: number): number {
    return this.pages.get(EDGES, edge >> EDGE_SHIFT).sources[edge & EDGE_MASK];
  }

  edgeTarget(edge: number): number {
    return this.pages.get(EDGES, edge >> EDGE_SHIFT).targets[edge & EDGE_MASK];
  }

  labels(kind: ElementKind, id: number): readonly string[] {
    const { elements, shift } = layoutOf(kind);
    const stored = this.pages.get(elements, id >> shift).labelSets[id & ((1 << shift) - 1)];
    return this.catalog.schema.names(kind).labelSets[stored < ABSENT ? tombstone(stored) : stored] ?? [];
  }

  properties(kind: ElementKind, id: number): Property[] {
    const names = this.catalog.schema.names(kind);
    const cells = [...readCells(this.pages, kind, id)].filter(([column]) => column !== ID_COLUMN);
    return cells.sort(([a], [b]) => a - b).map(([column, value]) => [names.nameOf(column), value]);
  }

  propertyReader(kind: ElementKind, name: string): PropertyReader {
    return new ColumnReader(this.pages, kind, name);
  }

  externalId(kind: ElementKind, id: number): string {
    return this.givenId(kind, id) ?? `${this.#generatedPrefix(kind)}${id}`;
  }

  /** Null if the element's `_id` is generated, and so is stored nowhere. */
  givenId(kind: ElementKind, id: number): string | null {
    return readCell(this.pages, kind, id, ID_COLUMN) as string | null;
  }

  findById(kind: ElementKind, externalId: string): number {
    const given = this.findGiven(kind, externalId);
    if (given !== ABSENT) return given;
    const id = this.generatedFor(kind, externalId);
    const exists = id !== ABSENT && id < this.idLimit(kind) && this.labelSetOf(kind, id) !== ABSENT;
    return exists && this.givenId(kind, id) === null ? id : ABSENT;
  }

  protected findGiven(kind: ElementKind, externalId: string): number {
    const { idBytes, idBuckets } = this.catalog.totals[kind];
    if (idBytes === 0) return ABSENT;
    const hash = hashText(externalId, this.catalog.idSeed);
    return this.pages.get(layoutOf(kind).ids, bucketOf(hash, idBuckets)).find(externalId, hash);
  }

  /** The element that this graph would generate the `_id` for, or ABSENT. */
  protected generatedFor(kind: ElementKind, externalId: string): number {
    if (!externalId.startsWith(this.catalog.totals.incarnation)) return ABSENT;
    const prefix = this.#generatedPrefix(kind);
    const id = Number(externalId.slice(prefix.length));
    return Number.isInteger(id) && id >= 0 && externalId === `${prefix}${id}` ? id : ABSENT;
  }

  #generatedPrefix(kind: ElementKind): string {
    return `${this.catalog.totals.incarnation}-${kind[0]}`;
  }

  scan(kind: ElementKind, filter: LabelSetFilter | null): IdCursor {
    return new ElementScan(this.pages, kind, filter);
  }

  scanLabel(kind: ElementKind, label: string | null): IdCursor {
    const { labelSets } = this.catalog.schema.names(kind);
    return this.scan(
      kind,
      label === null ? null : Uint8Array.from(labelSets, (labels) => Number(labels.includes(label))),
    );
  }

  adjacency(direction: "out" | "in", filter: LabelSetFilter | null): AdjacencyCursor {
    return new PagedAdjacency(this.pages, direction === "out" ? OUTGOING : INCOMING, filter);
  }

  lookup(kind: ElementKind, label: string | null, property: string, value: Value): IdCursor {
    const { lookups } = this.pages.cached;
    const index =
      lookups.find(kind, label, property, this.catalog.totals.commit) ?? this.#buildLookup(kind, label, property);
    const candidates = index.candidates(value);
    if (candidates === null) return this.scanLabel(kind, label);
    this.pages.budget.step(candidates.length);
    const exists = (id: number): boolean => id < this.idLimit(kind) && this.labelSetOf(kind, id) !== ABSENT;
    return new IteratorCursor(candidates.filter(exists).values());
  }

  #buildLookup(kind: ElementKind, label: string | null, property: string): LookupIndex {
    const sets = this.catalog.labelSets(kind).filter(({ labels }) => label === null || labels.includes(label));
    const expected = sets.reduce((sum, { count }) => sum + count, 0);
    this.pages.budget.step(expected);
    const index = new LookupIndex({ kind, label, property }, expected);
    const reader = this.propertyReader(kind, property);
    for (const id of idsOf(this.scanLabel(kind, label))) index.add(reader.get(id), id);
    index.firstCommit = this.catalog.totals.commit;
    this.keepLookup(index);
    return index;
  }

  scanIndex(name: string, range: IndexRange): IdCursor {
    const index = this.catalog.indexes.find((candidate) => candidate.name === name);
    if (index === undefined) throw new Error(`Expected the index ${name} to exist`);
    return new IteratorCursor(entriesInRange(this.pages, index.root, index.properties.length, range).map(entryId));
  }
}
