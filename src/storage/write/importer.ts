import { badRequest, GqlError, located } from "../../common/errors.ts";
import type { EdgeRecord, ElementRecord } from "../../values/element.ts";
import { excerpt } from "../../values/strings.ts";
import type { Version } from "../catalog/catalog.ts";
import { ABSENT } from "../graph.ts";
import type { Snapshot } from "../read/snapshot.ts";
import { largeImports } from "./draft.ts";
import type { Transaction } from "./transaction.ts";

/** `upsert` replaces the labels and properties of an element whose id is there already. */
export type ImportMode = "insert" | "upsert";

/** Adds imported elements to a transaction. A fault is reported at its line. */
export class Importer {
  readonly transaction: Transaction;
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

  add(record: ElementRecord, line: number): void {
    try {
      if (record.kind === "edge") this.#addEdge(record);
      else if (!this.#replace(record, this.#existing(record)))
        this.transaction.createNode(record.id, record.labels, record.properties);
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

  #addEdge(record: EdgeRecord): void {
    const graph = this.transaction;
    const [source, target] = [this.#node(record.source), this.#node(record.target)];
    const existing =
      this.#mode === "upsert" && record.id === null ? this.#between(source, target, record) : this.#existing(record);
    const hasMoved =
      existing !== ABSENT && (graph.edgeSource(existing) !== source || graph.edgeTarget(existing) !== target);
    if (hasMoved) graph.deleteEdge(existing);
    if (hasMoved || !this.#replace(record, existing))
      graph.createEdge(record.id, record.labels, source, target, record.properties);
  }

  #existing({ kind, id }: ElementRecord): number {
    return this.#mode === "upsert" && id !== null ? this.transaction.findById(kind, id) : ABSENT;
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
    this.#claimed ??= new Uint8Array((this.#before.idLimit("edge") >> 3) + 1);
    const bit = 1 << (edge & 7);
    const wasFree = (this.#claimed[edge >> 3] & bit) === 0;
    this.#claimed[edge >> 3] |= bit;
    return wasFree;
  }

  #replace({ kind, labels, properties }: ElementRecord, id: number): boolean {
    if (id === ABSENT) return false;
    const graph = this.transaction;
    const stale = graph.properties(kind, id).filter(([name]) => !properties.some(([given]) => given === name));
    for (const [name] of stale) graph.setProperty(kind, id, name, null);
    graph.setLabels(kind, id, labels);
    for (const [name, value] of properties) {
      if (graph.propertyReader(kind, name).get(id) !== value || value === null)
        graph.setProperty(kind, id, name, value);
    }
    return true;
  }

  #node(externalId: string): number {
    const node = this.transaction.findById("node", externalId);
    if (node !== ABSENT) return node;
    const hint = "An edge's two nodes must come earlier in the body, or be stored already.";
    throw badRequest(`No node has the id ${JSON.stringify(excerpt(externalId))}`, undefined, hint);
  }
}
