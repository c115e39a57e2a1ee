import { GqlError, runtimeError } from "../../common/errors.ts";
import type { Property } from "../../values/element.ts";
import { excerpt } from "../../values/strings.ts";
import type { ElementKind, Value } from "../../values/value.ts";
import { ID_COLUMN, MOVED_COLUMN, SOURCE_COLUMN, type StoredIndex, TARGET_COLUMN } from "../catalog/schema.ts";
import { detachedValue, storedSizeOf } from "../codec/sizes.ts";
import { ABSENT, type AdjacencyCursor, type IndexMethodName, type WriteCounts } from "../graph.ts";
import { type GroupPage, tombstone } from "../pages/group-page.ts";
import { GROUP_SHIFT, SLOT_MASK } from "../pages/page.ts";
import { groupsOf, KINDS } from "../pages/spaces.ts";
import { AdjacencyWriter } from "./adjacency-writer.ts";
import type { Draft } from "./draft.ts";
import { checkElementSize, ElementSizes, SMALL_VALUE_BYTES } from "./element-size.ts";
import { IdWriter } from "./id-writer.ts";
import { IndexWriter } from "./index-writer.ts";
import { NameWriter } from "./name-writer.ts";
import { removeCells } from "./remove-cells.ts";

const ELEMENT_STEPS = 8;
/** From this many in a group, deleted elements' values are removed by column. */
const MANY_DELETED = 32;
/** Ids are 32-bit words in adjacency pages, and are never used twice. */
const LAST_ID = 2 ** 31 - 2;

/** The changes that a transaction can make to nodes and edges. */
export abstract class ElementWriter extends IdWriter {
  readonly counts: WriteCounts = {
    nodesCreated: 0,
    nodesDeleted: 0,
    edgesCreated: 0,
    edgesDeleted: 0,
    propertiesSet: 0,
    labelsAdded: 0,
    labelsRemoved: 0,
  };
  readonly draft: Draft;
  readonly adjacencyWriter: AdjacencyWriter;
  protected readonly indexes: IndexWriter;
  readonly #names: Record<ElementKind, NameWriter>;
  readonly #sizes: Record<ElementKind, ElementSizes>;
  /** Deleted elements keep their values until the commit, since the statement that deleted them may return them. */
  readonly #groupsWithTombstones: Record<ElementKind, Set<number>> = { node: new Set(), edge: new Set() };
  #walks: readonly AdjacencyCursor[] | undefined;

  constructor(draft: Draft) {
    super(draft);
    const { limits } = draft.pages.budget;
    this.draft = draft;
    this.indexes = new IndexWriter(this, draft);
    this.adjacencyWriter = new AdjacencyWriter(draft);
    this.#names = {
      node: new NameWriter(this.catalog, "node", limits),
      edge: new NameWriter(this.catalog, "edge", limits),
    };
    const sizes = (kind: ElementKind): ElementSizes =>
      new ElementSizes((id) => this.properties(kind, id), draft.pages.budget);
    this.#sizes = { node: sizes("node"), edge: sizes("edge") };
  }

  protected override settledIndex(name: string, method: IndexMethodName): StoredIndex {
    this.indexes.settle(name);
    return super.settledIndex(name, method);
  }

  createNode(externalId: string | null, labels: readonly string[], properties: readonly Property[]): number {
    const node = this.#create("node", externalId, this.#names.node.labelSet(labels), properties);
    this.counts.nodesCreated++;
    this.#finishCreating("node", node);
    return node;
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
    const group = this.#edit("edge", edge);
    group.set(SOURCE_COLUMN, edge & SLOT_MASK, source);
    group.set(TARGET_COLUMN, edge & SLOT_MASK, target);
    this.#connect(edge, labelSet, source, target, 1);
    this.counts.edgesCreated++;
    this.#finishCreating("edge", edge);
    return edge;
  }

  setProperty(kind: ElementKind, id: number, name: string, value: Value): void {
    const { budget } = this.pages;
    this.#beginChange(kind, id);
    if (name === "_id") {
      this.#setId(kind, id, value);
      return;
    }
    const column = this.#names[kind].column(this.labelSetOf(kind, id), name, value);
    this.counts.propertiesSet++;
    if (this.cell(kind, id, column) === value) return;
    const size = storedSizeOf(value);
    budget.step(size >> 4);
    const before = this.indexes.entriesOf(kind, id, name);
    const group = this.#edit(kind, id);
    group.set(column, id & SLOT_MASK, detachedValue(value));
    if (size > SMALL_VALUE_BYTES) this.#sizes[kind].checkAfterSetting(id, value, group);
    this.indexes.update(kind, id, name, before);
    this.draft.spillIfFull();
  }

  setLabels(kind: ElementKind, id: number, wanted: readonly string[]): void {
    this.#beginChange(kind, id);
    const [old, labelSet] = [this.labelSetOf(kind, id), this.#names[kind].labelSet(wanted)];
    if (labelSet === old) return;
    const { labelSets } = this.catalog.schema.names(kind);
    const [oldLabels, labels] = [labelSets[old], labelSets[labelSet]];
    const had = new Set(oldLabels);
    const gained = labels.filter((label) => !had.has(label));
    this.pages.budget.step(oldLabels.length + labels.length);
    const before = this.indexes.entriesOf(kind, id, null);
    for (const [name, value] of gained.length > 0 ? this.properties(kind, id) : []) {
      this.#names[kind].noteUnder(labelSet, gained, name, value);
    }
    if (kind === "edge") {
      this.#connect(id, old, this.edgeSource(id), this.edgeTarget(id), -1);
      this.#connect(id, labelSet, this.edgeSource(id), this.edgeTarget(id), 1);
    }
    this.#setLabelSet(kind, id, old, labelSet);
    this.counts.labelsAdded += gained.length;
    this.counts.labelsRemoved += oldLabels.length + gained.length - labels.length;
    this.indexes.update(kind, id, null, before);
    this.draft.spillIfFull();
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
    this.#walks ??= [this.adjacency("out", null), this.adjacency("in", null)];
    if (this.#walks[0].degree(node) + this.#walks[1].degree(node) > 0) {
      const message = `The node ${excerpt(this.externalId("node", node))} cannot be deleted while it has edges`;
      throw new GqlError("constraint_violation", message, { hint: "DETACH DELETE deletes a node with its edges." });
    }
    this.#delete("node", node, labelSet);
    this.counts.nodesDeleted++;
  }

  /** During an upgrade: copies an element's values from format 1, and lists its `_id` in this format's table. */
  moveElement(kind: ElementKind, id: number): void {
    const cells = this.cells(kind, id, ID_COLUMN);
    const group = this.#edit(kind, id);
    for (const [column, value] of cells) group.set(column, id & SLOT_MASK, value);
    this.pages.budget.step(ELEMENT_STEPS + 4 * cells.length);
    if (cells[0]?.[0] === ID_COLUMN) this.listId(kind, id, cells[0][1] as string);
  }

  setCell(kind: ElementKind, id: number, column: number, value: Value): void {
    this.#edit(kind, id).set(column, id & SLOT_MASK, value);
  }

  /** Puts everything that was waiting into pages. */
  protected settle(): void {
    this.settleIds();
    this.indexes.settleAll();
    for (const kind of KINDS) {
      for (const group of this.#groupsWithTombstones[kind]) this.#eraseDeleted(kind, group);
    }
    this.adjacencyWriter.settle();
  }

  #eraseDeleted(kind: ElementKind, group: number): void {
    const slots = this.draft.edit(groupsOf(kind), group).deletedSlots();
    const areMany = slots.length >= MANY_DELETED;
    if (areMany) removeCells(this.draft, groupsOf(kind), group, slots);
    for (const slot of slots) {
      const id = (group << GROUP_SHIFT) | slot;
      if (!areMany) for (const [column] of this.cells(kind, id, ID_COLUMN)) this.setCell(kind, id, column, null);
      this.#setLabelSet(kind, id, ABSENT, ABSENT);
      this.draft.spillIfFull();
    }
  }

  #create(kind: ElementKind, externalId: string | null, labelSet: number, properties: readonly Property[]): number {
    const totals = this.catalog.totals[kind];
    if (totals.idLimit > LAST_ID)
      throw runtimeError(`This graph has used up its ${kind} ids`, "Export it, and import it anew.");
    const id = totals.idLimit;
    const slot = id & SLOT_MASK;
    // The values of a full group are let go while they are young, which is cheap for the garbage collector.
    if (slot === 0 && id > 0) this.draft.flush(groupsOf(kind), (id >> GROUP_SHIFT) - 1);
    if (externalId !== null) this.claimId(kind, id, externalId);
    totals.idLimit++;
    const group = this.#setLabelSet(kind, id, ABSENT, labelSet);
    if (externalId !== null) group.set(ID_COLUMN, slot, externalId);
    for (const [name, value] of properties) {
      const column = this.#names[kind].column(labelSet, name, value);
      if (value === null) continue;
      group.set(column, slot, value);
      this.counts.propertiesSet++;
    }
    checkElementSize(properties, this.pages.budget);
    return id;
  }

  #finishCreating(kind: ElementKind, id: number): void {
    this.pages.budget.step(ELEMENT_STEPS);
    this.indexes.update(kind, id, null, null);
    this.draft.spillIfFull();
  }

  #beginChange(kind: ElementKind, id: number): void {
    this.pages.budget.step(ELEMENT_STEPS);
    this.#checkExists(kind, id);
    if (!this.unmoved?.has(kind, id)) return;
    this.moveElement(kind, id);
    this.setCell(kind, id, MOVED_COLUMN, true);
  }

  #delete(kind: ElementKind, id: number, labelSet: number): void {
    this.#beginChange(kind, id);
    const before = this.indexes.entriesOf(kind, id, null);
    this.forgetId(kind, id);
    this.#setLabelSet(kind, id, labelSet, tombstone(labelSet));
    this.indexes.update(kind, id, null, before);
    this.#groupsWithTombstones[kind].add(id >> GROUP_SHIFT);
    this.#names[kind].noteDeletion(labelSet);
    this.draft.spillIfFull();
  }

  #edit(kind: ElementKind, id: number): GroupPage {
    const group = this.draft.edit(groupsOf(kind), id >> GROUP_SHIFT);
    group.noteChange(id & SLOT_MASK);
    return group;
  }

  #setLabelSet(kind: ElementKind, id: number, old: number, labelSet: number): GroupPage {
    const { counts } = this.catalog.totals[kind];
    const group = this.#edit(kind, id);
    group.labelSets[id & SLOT_MASK] = labelSet;
    if (old >= 0) counts[old]--;
    if (labelSet >= 0) counts[labelSet]++;
    return group;
  }

  #connect(edge: number, labelSet: number, source: number, target: number, change: 1 | -1): void {
    this.catalog.countConnection(this.nodeLabelSet(source), labelSet, this.nodeLabelSet(target), change);
    this.adjacencyWriter.change(change < 0, edge, labelSet, source, target);
  }

  #setId(kind: ElementKind, id: number, value: Value): void {
    if (typeof value !== "string") throw runtimeError("An _id must be a STRING");
    if (value === this.externalId(kind, id)) return;
    this.forgetId(kind, id);
    this.claimId(kind, id, value);
    this.setCell(kind, id, ID_COLUMN, value);
    this.counts.propertiesSet++;
    this.draft.spillIfFull();
  }

  #checkExists(kind: ElementKind, id: number): void {
    if (this.labelSetOf(kind, id) !== ABSENT) return;
    throw runtimeError(`The ${kind} ${excerpt(this.externalId(kind, id))} has been deleted`);
  }
}
