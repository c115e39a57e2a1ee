import { GqlError } from "../../common/errors.ts";
import { TAKEN_ID_HINT, unknownNode } from "../../transfer/id-refusals.ts";
import type { EdgeRecord, ElementRecord, NodeRecord } from "../../values/element.ts";
import { withCheckedProperties } from "../../values/protos/checked.ts";
import type { Version } from "../catalog/catalog.ts";
import { DamageError } from "../damage.ts";
import { ABSENT } from "../graph.ts";
import type { Snapshot } from "../read/snapshot.ts";
import { EdgeWindow } from "./edge-window.ts";
import { LineLog } from "./line-log.ts";
import type { Transaction } from "./transaction.ts";
import { TakenId, Violation } from "./violation.ts";

/** For an element that is there already, `upsert` replaces its labels and properties, and `merge` adds to them. */
export type ImportMode = "insert" | "upsert" | "merge";

/** What reading a line costs, beyond storing it. The caller charges for the bytes. */
const LINE_STEPS = 10;
/** An id takes 12 bytes in its table, which has about two thirds of the cache to itself. */
const CACHED_IDS_PER_BYTE = 1 / 18;

/**
 * Adds imported elements to a transaction. A fault is reported at its line. Unique keys, and ids in a large graph, are
 * looked up in sorted batches, so such a fault may come to light some lines later or only at the commit.
 */
export class Importer {
  readonly transaction: Transaction;
  /** How many values an upsert has removed, by the property's name. */
  readonly removed = new Map<string, number>();
  /** How many have been added. */
  records = 0;
  readonly #mode: ImportMode;

  /** The graph as it was. Reading adjacency from the transaction would merge its waiting edges at every line. */
  readonly #before: Snapshot;
  /** One bit for each stored edge that a line has stood for. */
  #claimed: Uint8Array | null = null;
  readonly #window = new EdgeWindow();
  readonly #lines = new LineLog();
  /** What the transaction's allowance counts for those three. */
  #countedBytes = 0;

  constructor(transaction: Transaction, before: Snapshot, mode: ImportMode) {
    this.#before = before;
    this.transaction = transaction;
    this.#mode = mode;
    transaction.defersIdChecks = mode === "insert";
  }

  hasNode(externalId: string): boolean {
    return this.transaction.findNodeByFingerprint(externalId) !== ABSENT;
  }

  /** One bit for each edge that this import has updated or created, which a later part of its file must leave alone. */
  claimedEdges(): Uint8Array {
    this.#addWaiting();
    const limit = this.transaction.idLimit("edge");
    const bits = new Uint8Array((limit >> 3) + 1);
    if (this.#claimed !== null) bits.set(this.#claimed);
    for (let edge = this.#before.idLimit("edge"); edge < limit; edge++) bits[edge >> 3] |= 1 << (edge & 7);
    return bits;
  }

  /** Goes on from the `claimedEdges` of the part before. Call it before `add`. */
  resume(claimedEdges: Uint8Array): void {
    this.#claimed = this.#noClaims();
    this.#claimed.set(claimedEdges.subarray(0, this.#claimed.length));
  }

  add(record: ElementRecord, line: number): void {
    const { catalog, draft, pages } = this.transaction;
    const isTableCached = catalog.totals.node.idCount < pages.cached.cache.capacity * CACHED_IDS_PER_BYTE;
    this.records++;
    this.#countMemory();
    if (record.kind === "node" || isTableCached || this.#mode !== "insert") {
      this.#addWaiting();
      this.#addNow(record, line, ABSENT, ABSENT);
      return;
    }
    this.#window.add(record, line);
    draft.recount();
    if (this.#window.bytes > draft.memoryBytes) this.#addWaiting();
  }

  commit(alongside?: (version: Version) => void): Version {
    this.#addWaiting();
    // Closed first, or the commit would keep the old pages for it.
    this.#before.close();
    try {
      this.transaction.endStatement();
      return this.transaction.commit(alongside);
    } catch (error) {
      throw this.#atLine(error, null);
    }
  }

  rollback(): void {
    this.#before.close();
    this.transaction.rollback();
    this.transaction.pages.budget.close();
  }

  #countMemory(): void {
    const bytes = this.#window.bytes + this.#lines.bytes + (this.#claimed?.length ?? 0);
    this.transaction.draft.memory.waitingBytes += bytes - this.#countedBytes;
    this.#countedBytes = bytes;
  }

  #addWaiting(): void {
    if (this.#window.bytes === 0) return;
    const edges = this.#window.take();
    const ends = this.transaction.findNodesByFingerprint(edges.flatMap(({ record }) => [record.source, record.target]));
    for (const [at, { record, line }] of edges.entries()) this.#addNow(record, line, ends[2 * at], ends[2 * at + 1]);
  }

  /** `source` and `target` are an edge's ends, if they have been found already. */
  #addNow(written: ElementRecord, line: number, source: number, target: number): void {
    const { transaction } = this;
    try {
      transaction.pages.budget.step(LINE_STEPS);
      const record = withCheckedProperties(written, transaction.catalog.protos, transaction.pages.budget);
      const id =
        record.kind === "node"
          ? this.#addNode(record)
          : this.#addEdge(record, this.#node(record.source, source), this.#node(record.target, target));
      if (record.id !== null || transaction.catalog.constraints.length > 0) this.#lines.add(record.kind, id, line);
      if (this.#lines.isFull) this.#check();
      else if (transaction.hasSuspects) transaction.endStatement();
    } catch (error) {
      throw this.#atLine(error, line);
    }
  }

  #check(): void {
    this.transaction.settleIds();
    this.transaction.endStatement();
    this.#lines.clear();
  }

  /** `current` is the line being added, if any. */
  #atLine(error: unknown, current: number | null): unknown {
    if (!(error instanceof GqlError) || error instanceof DamageError) return error;
    const line = (error instanceof Violation ? this.#lines.find(error.kind, error.culprits) : null) ?? current;
    if (line === null) return error;
    const code = error.code === "runtime_error" ? "bad_request" : error.code;
    const hint = error instanceof TakenId ? TAKEN_ID_HINT : error.hint;
    return new GqlError(code, `Line ${line}: ${error.message}`, { place: { line }, hint, limit: error.limit });
  }

  /** This and `#addEdge` give the element that the line stands for. */
  #addNode(record: NodeRecord): number {
    const existing = this.#existing(record);
    if (existing === ABSENT) return this.transaction.createNode(record.id, record.labels, record.properties);
    this.#update(record, existing);
    return existing;
  }

  #addEdge(record: EdgeRecord, source: number, target: number): number {
    const graph = this.transaction;
    const existing =
      this.#mode !== "insert" && record.id === null ? this.#between(source, target, record) : this.#existing(record);
    if (existing === ABSENT) return graph.createEdge(record.id, record.labels, source, target, record.properties);
    if (graph.edgeSource(existing) === source && graph.edgeTarget(existing) === target) {
      this.#update(record, existing);
      return existing;
    }
    // An edge cannot change its ends, so a new one takes its place.
    const [labels, properties] = [graph.labels("edge", existing), graph.properties("edge", existing)];
    graph.deleteEdge(existing);
    if (this.#mode !== "merge") return graph.createEdge(record.id, record.labels, source, target, record.properties);
    const moved = graph.createEdge(record.id, labels, source, target, properties);
    this.#merge(record, moved);
    return moved;
  }

  #update(record: ElementRecord, id: number): void {
    if (this.#mode === "merge") this.#merge(record, id);
    else this.#replace(record, id);
  }

  #existing({ kind, id }: ElementRecord): number {
    return this.#mode !== "insert" && id !== null ? this.transaction.findById(kind, id) : ABSENT;
  }

  /** It reads only the properties that the line has. A null leaves a stored value alone, and makes its name known. */
  #merge({ kind, labels, properties }: ElementRecord, id: number): void {
    const graph = this.transaction;
    graph.setLabels(kind, id, [...new Set([...graph.labels(kind, id), ...labels])]);
    for (const [name, value] of properties) {
      const stored = graph.property(kind, id, name);
      if (value === null ? stored === null : value !== stored) graph.setProperty(kind, id, name, value);
    }
  }

  /** An edge with no id stands for a stored one with the same ends and labels that no earlier line has claimed. */
  #between(source: number, target: number, { labels }: EdgeRecord): number {
    const graph = this.transaction;
    const labelSet = graph.catalog.schema.edge.labelSetOf([...new Set(labels)].sort());
    const before = this.#before;
    if (labelSet === undefined || source >= before.idLimit("node")) return ABSENT;
    const edges = before.adjacency("out", null);
    edges.seekNeighbour(source, target);
    while (edges.nextRun()) {
      graph.pages.budget.step(edges.end - edges.start);
      for (const edge of edges.edges.subarray(edges.start, edges.end)) {
        if (graph.edgeLabelSet(edge) === labelSet && graph.givenId("edge", edge) === null && this.#claim(edge))
          return edge;
      }
    }
    return ABSENT;
  }

  #claim(edge: number): boolean {
    this.#claimed ??= this.#noClaims();
    const bit = 1 << (edge & 7);
    const wasFree = (this.#claimed[edge >> 3] & bit) === 0;
    this.#claimed[edge >> 3] |= bit;
    return wasFree;
  }

  #noClaims(): Uint8Array {
    return new Uint8Array((this.#before.idLimit("edge") >> 3) + 1);
  }

  #replace({ kind, labels, properties }: ElementRecord, id: number): void {
    const graph = this.transaction;
    const given = new Map(properties);
    const stored = new Map(graph.properties(kind, id));
    for (const name of stored.keys()) {
      if (given.has(name)) continue;
      graph.setProperty(kind, id, name, null);
      this.removed.set(name, (this.removed.get(name) ?? 0) + 1);
    }
    graph.setLabels(kind, id, labels);
    // A null is set even where nothing is stored, which makes its name known.
    for (const [name, value] of given) if (stored.get(name) !== value) graph.setProperty(kind, id, name, value);
  }

  #node(externalId: string, found: number): number {
    const node = found !== ABSENT ? found : this.transaction.findNodeByFingerprint(externalId);
    if (node !== ABSENT) return node;
    throw unknownNode(externalId);
  }
}
