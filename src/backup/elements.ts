import type { IdPrefix, Totals } from "../storage/catalog/catalog.ts";
import { idWith, numberIn as numberInId, prefixesSoFar, prefixOf } from "../storage/catalog/generated-ids.ts";
import { ABSENT } from "../storage/graph.ts";
import type { GraphView, Transaction } from "../storage/index.ts";
import type { Property } from "../values/element.ts";
import { codingSteps, withCheckedProtos } from "../values/protos/checked.ts";
import { excerpt } from "../values/strings.ts";
import type { ElementKind, Json } from "../values/value.ts";
import { fromExact } from "../values/wire/index.ts";
import { expected, InvalidBackup, listIn, numberIn, objectIn, textIn } from "./shapes.ts";

/**
 * Elements keep their numbers. An edge can then give its ends by number, and a generated `_id` needs no storing, so a
 * restored graph is about as large as its original. A row is one of these:
 *
 *     [label set, given _id or null, property, value, property, value, …]                  a node
 *     [label set, given _id or null, source, target, property, value, property, value, …]  an edge
 *     3                                                                                     three deleted elements
 */

/** Memory and work grow with a graph's highest number, which a few bytes of a forged backup must not set at will. */
const MOST_GAPS = 2 ** 24;
const MOST_PREFIXES = 64;
const MOST_ELEMENTS = 2 ** 31 - 2 - MOST_GAPS;
/** A sound backup has declared each of a label's properties. This bounds what a forged one can add to the schema. */
const UNDECLARED_PROPERTY_STEPS = 5000;

/** What a backup announces of one kind of element. */
export interface Numbering {
  readonly count: number;
  /** How many numbers no element has. */
  readonly gaps: number;
  /** None if the elements are numbered anew. Each row then gives its `_id`, and edges give a node's as their end. */
  readonly prefixes: readonly IdPrefix[];
}

/** How far the restore of one kind has got, beyond what the graph itself shows. */
export interface KindProgress extends Numbering {
  /** Whether a given `_id` is the one that a later number would generate. */
  hasLookalikes: boolean;
}

export function numberingOf({ catalog }: GraphView, kind: ElementKind): Numbering {
  const count = catalog.count(kind);
  const gaps = catalog.totals[kind].idLimit - count;
  const prefixes = prefixesSoFar(catalog.totals, kind);
  return gaps > MOST_GAPS || prefixes.length > MOST_PREFIXES
    ? { count, gaps: 0, prefixes: [] }
    : { count, gaps, prefixes };
}

export function numberingIn(json: Json | undefined): KindProgress {
  const saved = objectIn(json, ["count", "gaps", "prefixes"], "the numbering");
  const count = numberIn(saved.get("count"), MOST_ELEMENTS, "the count");
  const gaps = numberIn(saved.get("gaps"), MOST_GAPS, "the gaps");
  const prefixes = listIn(saved.get("prefixes"), "the prefixes").map((entry): IdPrefix => {
    const [prefix, idLimit] = listIn(entry, "a prefix");
    if (typeof prefix !== "string" || !/^[0-9a-f]{12}$/.test(prefix)) throw expected("a prefix of 12 hex digits");
    return [prefix, numberIn(idLimit, count + gaps, "the end of a prefix")];
  });
  if (prefixes.length > MOST_PREFIXES || prefixes.some(([, idLimit], at) => idLimit <= (prefixes[at - 1]?.[1] ?? 0)))
    throw expected("a few prefixes, in order");
  return { count, gaps, prefixes, hasLookalikes: false };
}

/** Adds the rows of one kind of element to a transaction. */
export class ElementRestorer {
  readonly #graph: Transaction;
  readonly #kind: ElementKind;
  readonly #progress: KindProgress;
  readonly #totals: Totals[ElementKind];
  /** By label set, the properties that have been looked for under its labels. */
  readonly #checked: Set<number>[] = [];
  readonly #indexedProperties: number;
  #count: number;

  constructor(graph: Transaction, kind: ElementKind, progress: KindProgress) {
    this.#graph = graph;
    this.#kind = kind;
    this.#progress = progress;
    this.#totals = graph.catalog.totals[kind];
    this.#count = graph.catalog.count(kind);
    const definitions = [...graph.catalog.indexes, ...graph.catalog.constraints].filter((each) => each.kind === kind);
    this.#indexedProperties = definitions.reduce((sum, { properties }) => sum + properties.length, 0);
  }

  add(json: Json): void {
    const [graph, kind] = [this.#graph, this.#kind];
    graph.pages.budget.step(4);
    if (typeof json === "number") {
      const gapsLeft = this.#progress.gaps - (this.#totals.idLimit - this.#count);
      this.#totals.idLimit += numberIn(json, gapsLeft, "a gap");
      return;
    }
    if (++this.#count > this.#progress.count) throw expected(`only ${this.#progress.count} ${kind}s`);
    const row = listIn(json, "a row");
    const { labelSets } = graph.catalog.schema.names(kind);
    const labelSet = numberIn(row[0], labelSets.length - 1, "a label set");
    const id = row[1] === null ? null : textIn(row[1], "an _id");
    this.#checkAgainstGenerated(id);
    const labels = labelSets[labelSet];
    // Each index and constraint reads its own properties.
    graph.pages.budget.step(this.#indexedProperties);
    if (kind === "node") graph.createNode(id, labels, this.#properties(row, 2, labelSet));
    else graph.createEdge(id, labels, this.#node(row[2]), this.#node(row[3]), this.#properties(row, 4, labelSet));
    if (graph.hasSuspects) graph.endStatement();
  }

  /** The prefixes are set last: until then, the graph would refuse a given `_id` for looking like a later element's. */
  finish(): void {
    const { count, gaps, prefixes } = this.#progress;
    if (this.#count < count) throw expected(`${count} ${this.#kind}s`);
    this.#totals.idLimit = count + gaps;
    if (prefixes.length > 0) this.#totals.earlierPrefixes = prefixes;
  }

  /** The graph checks given ids against each other. This checks them against those that the prefixes will generate. */
  #checkAgainstGenerated(given: string | null): void {
    const [graph, kind, own] = [this.#graph, this.#kind, this.#totals.idLimit];
    if (given === null && !this.#progress.hasLookalikes) return;
    const number = given === null ? own : numberInId(given, kind);
    const prefix = number === ABSENT ? undefined : prefixOf(this.#progress.prefixes, number);
    if (prefix === undefined) return;
    const generated = idWith(prefix, kind, number);
    if (given !== null && given !== generated) return;
    this.#progress.hasLookalikes ||= number > own;
    const isTaken =
      given === null
        ? graph.findById(kind, generated) !== ABSENT
        : number < own && graph.labelSetOf(kind, number) !== ABSENT && graph.givenId(kind, number) === null;
    if (isTaken) throw new InvalidBackup(`Two ${kind}s have the _id ${generated}`);
  }

  #node(json: Json | undefined): number {
    const graph = this.#graph;
    const node = typeof json === "string" ? graph.findById("node", json) : numberIn(json, MOST_ELEMENTS, "an end");
    if (node !== ABSENT && node < graph.idLimit("node") && graph.nodeLabelSet(node) !== ABSENT) return node;
    throw new InvalidBackup(`An edge ends at ${excerpt(String(json))}, which is no node`);
  }

  #properties(row: readonly Json[], start: number, labelSet: number): Property[] {
    const { catalog, pages } = this.#graph;
    const names = catalog.schema.names(this.#kind);
    const labelCount = names.labelSets[labelSet].length;
    const properties: Property[] = [];
    for (let at = start, last = -1; at < row.length; at += 2) {
      const property = numberIn(row[at], names.properties.length - 1, "a property");
      if (property <= last || at + 1 === row.length) throw expected("properties in order, each with a value");
      last = property;
      const name = names.properties[property];
      this.#chargeIfUndeclared(labelSet, property);
      let value = fromExact(row[at + 1]);
      // A value's type is noted under each label.
      pages.budget.step((1 + labelCount) * (typeof value === "object" ? codingSteps(value) : 2));
      if (typeof value === "object") value = withCheckedProtos(value, catalog.protos, `Property ${name}`);
      properties.push([name, value]);
    }
    return properties;
  }

  #chargeIfUndeclared(labelSet: number, property: number): void {
    this.#checked[labelSet] ??= new Set();
    if (this.#checked[labelSet].has(property)) return;
    this.#checked[labelSet].add(property);
    const { catalog, pages } = this.#graph;
    const names = catalog.schema.names(this.#kind);
    // This set, and one like it in the transaction.
    pages.budget.hold(128);
    for (const label of names.labelSets[labelSet]) {
      if (names.typeOf(names.properties[property], label) === undefined) pages.budget.step(UNDECLARED_PROPERTY_STEPS);
    }
  }
}
