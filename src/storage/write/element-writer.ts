import { GqlError, runtimeError } from "../../common/errors.ts";
import { limitExceeded } from "../../common/limits.ts";
import type { Property } from "../../values/element.ts";
import { excerpt } from "../../values/strings.ts";
import type { ElementKind, Value } from "../../values/value.ts";
import { ABSENT, type WriteCounts } from "../graph.ts";
import { EDGE_MASK, EDGE_SHIFT, type ElementPage, tombstone } from "../pages/element-page.ts";
import { ID_COLUMN } from "../pages/property-page.ts";
import { EDGES, KINDS, layoutOf } from "../pages/spaces.ts";
import { readCells } from "../read/cells.ts";
import { GraphView } from "../read/view.ts";
import { AdjacencyWriter } from "./adjacency-writer.ts";
import { NO_CELLS, writeCells } from "./cell-writer.ts";
import type { Draft } from "./draft.ts";
import { IdTableWriter } from "./id-table.ts";
import { type ElementState, IndexWriter } from "./index-writer.ts";
import { NameWriter } from "./name-writer.ts";

const ELEMENT_STEPS = 15;
/** Ids are 32-bit words in adjacency pages, and are never used twice. */
const LAST_ID = 2 ** 31 - 2;

/** The changes that a transaction can make to nodes and edges. */
export abstract class ElementWriter extends GraphView {
  readonly counts: WriteCounts = {
    nodesCreated: 0,
    nodesDeleted: 0,
    edgesCreated: 0,
    edgesDeleted: 0,
    propertiesSet: 0,
    labelsAdded: 0,
    labelsRemoved: 0,
  };
  protected readonly draft: Draft;
  protected readonly indexes: IndexWriter;
  readonly #adjacency: AdjacencyWriter;
  readonly #names: Record<ElementKind, NameWriter>;
  readonly #ids: Record<ElementKind, IdTableWriter>;
  /** They keep their values until the commit, since the statement that deleted them may still return them. */
  readonly #deleted: Record<ElementKind, number[]> = { node: [], edge: [] };

  constructor(draft: Draft) {
    super(draft.pages);
    const { limits } = draft.pages.budget;
    const idTable = (kind: ElementKind): IdTableWriter => new IdTableWriter(draft, kind);
    this.draft = draft;
    this.indexes = new IndexWriter(this, draft);
    this.#adjacency = new AdjacencyWriter(draft);
    this.#names = {
      node: new NameWriter(this.catalog, "node", limits),
      edge: new NameWriter(this.catalog, "edge", limits),
    };
    this.#ids = { node: idTable("node"), edge: idTable("edge") };
  }

  protected override findGiven(kind: ElementKind, externalId: string): number {
    return this.#ids[kind].find(externalId) ?? super.findGiven(kind, externalId);
  }

  createNode(externalId: string | null, labels: readonly string[], properties: readonly Property[]): number {
    this.counts.nodesCreated++;
    return this.#create("node", externalId, this.#names.node.labelSet(labels), properties);
  }

  createEdge(
    externalId: string | null,
    labels: readonly string[],
    source: number,
    target: number,
    properties: readonly Property[],
  ): number {
    this.#checkExists("node", source);
    this.#checkExists("node", target);
    const labelSet = this.#names.edge.labelSet(labels);
    const edge = this.#create("edge", externalId, labelSet, properties);
    const page = this.draft.edit(EDGES, edge >> EDGE_SHIFT);
    page.sources[edge & EDGE_MASK] = source;
    page.targets[edge & EDGE_MASK] = target;
    this.#connect(edge, labelSet, source, target, 1);
    this.counts.edgesCreated++;
    return edge;
  }

  setProperty(kind: ElementKind, id: number, name: string, value: Value): void {
    const before = this.#stateOf(kind, id);
    const cells = new Map(before.cells);
    if (name === "_id") {
      if (typeof value !== "string") throw runtimeError("An _id must be a STRING");
      if (value === this.externalId(kind, id)) return;
      this.#forgetId(kind, before);
      cells.set(ID_COLUMN, this.#claimId(kind, id, value));
    } else {
      const column = this.#names[kind].column(this.labelSetOf(kind, id), name, value);
      if (value === null) cells.delete(column);
      else cells.set(column, value);
    }
    this.counts.propertiesSet++;
    this.#store(kind, id, before, { labels: before.labels, cells });
  }

  setLabels(kind: ElementKind, id: number, wanted: readonly string[]): void {
    const before = this.#stateOf(kind, id);
    const [old, labelSet] = [this.labelSetOf(kind, id), this.#names[kind].labelSet(wanted)];
    if (labelSet === old) return;
    for (const [name, value] of this.properties(kind, id)) this.#names[kind].column(labelSet, name, value);
    if (kind === "edge") {
      this.#connect(id, old, this.edgeSource(id), this.edgeTarget(id), -1);
      this.#connect(id, labelSet, this.edgeSource(id), this.edgeTarget(id), 1);
    }
    this.#setLabelSet(kind, id, old, labelSet);
    const labels = this.labels(kind, id);
    this.counts.labelsAdded += labels.filter((label) => !before.labels.includes(label)).length;
    this.counts.labelsRemoved += before.labels.filter((label) => !labels.includes(label)).length;
    this.indexes.update(kind, id, before, { labels, cells: before.cells });
    this.draft.relieve();
  }

  deleteEdge(edge: number): void {
    const labelSet = this.edgeLabelSet(edge);
    if (labelSet === ABSENT) return;
    this.#connect(edge, labelSet, this.edgeSource(edge), this.edgeTarget(edge), -1);
    this.#delete("edge", edge, labelSet);
    this.counts.edgesDeleted++;
  }

  deleteNode(node: number): void {
    const labelSet = this.nodeLabelSet(node);
    if (labelSet === ABSENT) return;
    if (this.adjacency("out", null).degree(node) + this.adjacency("in", null).degree(node) > 0) {
      const message = `The node ${excerpt(this.externalId("node", node))} cannot be deleted while it has edges`;
      throw new GqlError("constraint_violation", message, { hint: "DETACH DELETE deletes a node with its edges." });
    }
    this.#delete("node", node, labelSet);
    this.counts.nodesDeleted++;
  }

  /** Puts everything that was waiting into pages. */
  protected settle(): void {
    for (const kind of KINDS) {
      for (const id of this.#deleted[kind].sort((a, b) => a - b)) {
        writeCells(this.draft, kind, id, readCells(this.pages, kind, id), NO_CELLS);
        this.#setLabelSet(kind, id, ABSENT, ABSENT);
        this.draft.relieve();
      }
      this.#ids[kind].settle();
    }
    this.#adjacency.settle();
  }

  #create(kind: ElementKind, externalId: string | null, labelSet: number, properties: readonly Property[]): number {
    const totals = this.catalog.totals[kind];
    if (totals.idLimit > LAST_ID)
      throw runtimeError(`This graph has used up its ${kind} ids`, "Export it, and import it anew.");
    const id = totals.idLimit;
    const cells = new Map<number, Value>();
    if (externalId !== null) cells.set(ID_COLUMN, this.#claimId(kind, id, externalId));
    totals.idLimit++;
    for (const [name, value] of properties) {
      const column = this.#names[kind].column(labelSet, name, value);
      if (value === null) continue;
      cells.set(column, value);
      this.counts.propertiesSet++;
    }
    this.#setLabelSet(kind, id, ABSENT, labelSet);
    this.#store(kind, id, null, { labels: this.catalog.schema.names(kind).labelSets[labelSet], cells });
    return id;
  }

  #delete(kind: ElementKind, id: number, labelSet: number): void {
    const before = this.#stateOf(kind, id);
    this.#forgetId(kind, before);
    this.indexes.update(kind, id, before, null);
    this.#setLabelSet(kind, id, labelSet, tombstone(labelSet));
    this.#deleted[kind].push(id);
    this.draft.relieve();
  }

  #store(kind: ElementKind, id: number, before: ElementState | null, after: ElementState): void {
    this.pages.budget.step(ELEMENT_STEPS);
    writeCells(this.draft, kind, id, before?.cells ?? NO_CELLS, after.cells);
    this.indexes.update(kind, id, before, after);
    this.draft.relieve();
  }

  #setLabelSet(kind: ElementKind, id: number, old: number, labelSet: number): void {
    const { elements, shift } = layoutOf(kind);
    const { counts } = this.catalog.totals[kind];
    const page: ElementPage = this.draft.edit(elements, id >> shift);
    page.labelSets[id & ((1 << shift) - 1)] = labelSet;
    if (old >= 0) counts[old]--;
    if (labelSet >= 0) counts[labelSet]++;
  }

  #connect(edge: number, labelSet: number, source: number, target: number, change: 1 | -1): void {
    this.catalog.countConnection(this.nodeLabelSet(source), labelSet, this.nodeLabelSet(target), change);
    this.#adjacency.change(change < 0, edge, labelSet, source, target);
  }

  #claimId(kind: ElementKind, id: number, externalId: string): string {
    const { limits } = this.pages.budget;
    if (externalId === "") throw runtimeError("An _id cannot be empty");
    if (externalId.length > limits.idLength) throw limitExceeded("idLength", limits);
    if (this.findById(kind, externalId) !== ABSENT || this.generatedFor(kind, externalId) >= this.idLimit(kind)) {
      throw new GqlError("constraint_violation", `Another ${kind} has the _id ${JSON.stringify(excerpt(externalId))}`);
    }
    this.#ids[kind].set(externalId, id);
    return externalId;
  }

  #forgetId(kind: ElementKind, { cells }: ElementState): void {
    const given = cells.get(ID_COLUMN);
    if (typeof given === "string") this.#ids[kind].set(given, ABSENT);
  }

  #stateOf(kind: ElementKind, id: number): ElementState {
    this.#checkExists(kind, id);
    return { labels: this.labels(kind, id), cells: readCells(this.pages, kind, id) };
  }

  #checkExists(kind: ElementKind, id: number): void {
    if (this.labelSetOf(kind, id) !== ABSENT) return;
    throw runtimeError(`The ${kind} ${excerpt(this.externalId(kind, id))} has been deleted`);
  }
}
