import { badRequest, GqlError, located } from "../../common/errors.ts";
import type { EdgeRecord, ElementRecord, NodeRecord } from "../../values/element.ts";
import { excerpt } from "../../values/strings.ts";
import type { Version } from "../catalog/catalog.ts";
import { ABSENT } from "../graph.ts";
import type { Snapshot } from "../read/snapshot.ts";
import { largeImports } from "./draft.ts";
import type { Transaction } from "./transaction.ts";

/** For an element that is there already, `upsert` replaces its labels and properties, and `merge` adds to them. */
export type ImportMode = "insert" | "upsert" | "merge";

const TAKEN_ID_HINT =
  "If it is another element, keep the files' ids apart with an option such as idPrefix=b: on a CSV file. " +
  "If it is the same one, mode=merge adds to it and mode=upsert replaces it.";
const MISSING_NODE_HINT =
  "Import the nodes first. Or add missingNodes=create to make them, or missingNodes=skip to leave such edges out.";

/** Adds imported elements to a transaction. A fault is reported at its line. */
export class Importer {
  readonly transaction: Transaction;
  /** How many values an upsert has removed, by the property's name. */
  readonly removed = new Map<string, number>();
  readonly #mode: ImportMode;

  /** The graph as it was. Reading adjacency from the transaction would merge its waiting edges at every line. */
  readonly #before: Snapshot;
  /** One bit for each stored edge that a line has stood for. */
  #claimed: Uint8Array | null = null;
  readonly #turn = largeImports.share(this);

  constructor(transaction: Transaction, before: Snapshot, mode: ImportMode) {
    this.#before = before;
    this.transaction = transaction;
    this.#mode = mode;
  }

  /** Counts this among the isolate's large imports, which divide one transaction's memory. False if they are too many. */
  claimMemory(): boolean {
    const { limits } = this.transaction.pages.budget;
    if (this.#turn.amount === 0 && largeImports.total < limits.largeImports) this.#turn.add(1);
    return this.#turn.amount > 0;
  }

  hasNode(externalId: string): boolean {
    return this.transaction.findById("node", externalId) !== ABSENT;
  }

  /** One bit for each edge that this import has updated or created, which a later part of its file must leave alone. */
  claimedEdges(): Uint8Array {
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
    try {
      if (record.kind === "edge") this.#addEdge(record);
      else this.#addNode(record);
      this.transaction.endStatement();
    } catch (error) {
      if (!(error instanceof GqlError)) throw error;
      const code = error.code === "runtime_error" ? "bad_request" : error.code;
      throw located(new GqlError(code, `Line ${line}: ${error.message}`, error), { line });
    }
  }

  commit(alongside?: (version: Version) => void): Version {
    // Closed first, or the commit would keep the old pages for it.
    this.#before.close();
    this.#turn.clear();
    return this.transaction.commit(alongside);
  }

  rollback(): void {
    this.#before.close();
    this.#turn.clear();
    this.transaction.rollback();
  }

  #addNode(record: NodeRecord): void {
    const existing = this.#existing(record);
    if (existing === ABSENT) this.#create(record, ABSENT, ABSENT);
    else this.#replace(this.#wanted(record, existing), existing);
  }

  #addEdge(record: EdgeRecord): void {
    const graph = this.transaction;
    const [source, target] = [this.#node(record.source), this.#node(record.target)];
    const existing =
      this.#mode !== "insert" && record.id === null ? this.#between(source, target, record) : this.#existing(record);
    const wanted = existing === ABSENT ? record : this.#wanted(record, existing);
    const hasMoved =
      existing !== ABSENT && (graph.edgeSource(existing) !== source || graph.edgeTarget(existing) !== target);
    if (hasMoved) graph.deleteEdge(existing);
    if (hasMoved || existing === ABSENT) this.#create(wanted, source, target);
    else this.#replace(wanted, existing);
  }

  #create({ kind, id, labels, properties }: ElementRecord, source: number, target: number): void {
    try {
      if (kind === "node") this.transaction.createNode(id, labels, properties);
      else this.transaction.createEdge(id, labels, source, target, properties);
    } catch (error) {
      // Declared constraints are checked when the statement ends, so a violation here is of the id.
      const isIdTaken = error instanceof GqlError && error.code === "constraint_violation";
      throw isIdTaken ? new GqlError(error.code, error.message, { hint: TAKEN_ID_HINT }) : error;
    }
  }

  #existing({ kind, id }: ElementRecord): number {
    return this.#mode !== "insert" && id !== null ? this.transaction.findById(kind, id) : ABSENT;
  }

  /** What a stored element is to become. In a merge, a null leaves the stored value alone. */
  #wanted(record: ElementRecord, id: number): ElementRecord {
    if (this.#mode !== "merge") return record;
    const properties = new Map(this.transaction.properties(record.kind, id));
    for (const [name, value] of record.properties) properties.set(name, value ?? properties.get(name) ?? null);
    const labels = [...new Set([...this.transaction.labels(record.kind, id), ...record.labels])];
    return { ...record, labels, properties: [...properties] };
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

  #node(externalId: string): number {
    const node = this.transaction.findById("node", externalId);
    if (node !== ABSENT) return node;
    throw badRequest(`No node has the id ${JSON.stringify(excerpt(externalId))}`, undefined, MISSING_NODE_HINT);
  }
}
