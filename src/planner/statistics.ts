/*
 * The counts behind the cost model. An equality's selectivity is estimated as the chance that two sampled elements
 * agree: for the values a, a, b, c one pair in six agrees, so any one value is taken to match a sixth of the elements.
 * The sample is the first few elements by id, so data loaded in sorted order looks less selective than it is.
 */

import type { Budget } from "../common/budget.ts";
import { type CompositeKey, compositeKey } from "../common/keys.ts";
import type { LabelExpr } from "../plan/expression.ts";
import type { EdgeChoice } from "../plan/hop.ts";
import { labelSetFilter } from "../plan/labels.ts";
import { ABSENT, type Catalog, type Connection, type GraphReader, type LabelSetFilter } from "../storage/graph.ts";
import { type GroupKey, groupKey } from "../values/hash.ts";
import type { ElementKind } from "../values/value.ts";

/** About one page, so that planning reads next to nothing. */
const SAMPLE_SIZE = 64;

/** Estimates from the catalogue's counts. A null filter is every label set. */
export class Statistics {
  readonly catalog: Catalog;
  readonly #graph: GraphReader;
  readonly #budget: Budget;
  readonly #connections = new Map<LabelExpr | null, readonly Connection[]>();
  readonly #selectivities = new Map<CompositeKey, number>();

  constructor(graph: GraphReader, budget: Budget) {
    this.catalog = graph.catalog;
    this.#graph = graph;
    this.#budget = budget;
  }

  filter(kind: ElementKind, label: LabelExpr | null): LabelSetFilter {
    const sets = this.catalog.labelSets(kind);
    this.#budget.step(sets.length);
    return labelSetFilter(sets, label);
  }

  /** At least 1, so that it can divide. */
  count(kind: ElementKind, filter: LabelSetFilter | null): number {
    const sets = this.catalog.labelSets(kind);
    this.#budget.step(sets.length >> 3);
    return Math.max(
      1,
      sets.reduce((sum, set, id) => (admits(filter, id) ? sum + set.count : sum), 0),
    );
  }

  /** How many hops of this kind lead from the one set of nodes to the other. */
  hops(choice: EdgeChoice, from: LabelSetFilter | null, to: LabelSetFilter | null): number {
    let total = 0;
    for (const { source, target, count } of this.#connectionsOf(choice.label)) {
      if (choice.direction !== "in" && admits(from, source) && admits(to, target)) total += count;
      if (choice.direction !== "out" && admits(from, target) && admits(to, source)) total += count;
    }
    return total;
  }

  /** The nodes that hops of this kind start from. */
  origins(choice: EdgeChoice): LabelSetFilter {
    const filter = new Uint8Array(this.catalog.labelSets("node").length);
    for (const { source, target } of this.#connectionsOf(choice.label)) {
      if (choice.direction !== "in") filter[source] = 1;
      if (choice.direction !== "out") filter[target] = 1;
    }
    return filter;
  }

  /** The share of elements that have any one value of a property, judged by how often a sample's values agree. */
  equalitySelectivity(kind: ElementKind, filter: LabelSetFilter, property: string): number {
    const key = compositeKey(kind, [...filter], property);
    let selectivity = this.#selectivities.get(key);
    if (selectivity === undefined) {
      selectivity = Math.max(this.#agreement(kind, filter, property), 1 / this.count(kind, filter));
      this.#selectivities.set(key, selectivity);
    }
    return selectivity;
  }

  #agreement(kind: ElementKind, filter: LabelSetFilter, property: string): number {
    const ids = this.#graph.scan(kind, filter);
    const reader = this.#graph.propertyReader(kind, property);
    const seen = new Map<GroupKey, number>();
    let agreeingPairs = 0;
    let size = 0;
    for (let id = ids.next(); id !== ABSENT; id = ++size < SAMPLE_SIZE ? ids.next() : ABSENT) {
      const value = reader.get(id);
      if (value === null) continue;
      const key = groupKey(value, "iso");
      const earlier = seen.get(key) ?? 0;
      agreeingPairs += earlier;
      seen.set(key, earlier + 1);
    }
    return size < 2 ? 0 : agreeingPairs / ((size * (size - 1)) / 2);
  }

  #connectionsOf(label: LabelExpr | null): readonly Connection[] {
    let connections = this.#connections.get(label);
    if (connections === undefined) {
      const filter = this.filter("edge", label);
      connections = this.catalog.connections().filter(({ edge, count }) => count > 0 && filter[edge] === 1);
      this.#connections.set(label, connections);
    }
    this.#budget.step(connections.length >> 2);
    return connections;
  }
}

function admits(filter: LabelSetFilter | null, labelSet: number): boolean {
  return filter === null || filter[labelSet] === 1;
}

export function intersection(first: LabelSetFilter, second: LabelSetFilter): LabelSetFilter {
  return first.map((wanted, id) => wanted & second[id]);
}

export function union(first: LabelSetFilter, second: LabelSetFilter): LabelSetFilter {
  return first.map((wanted, id) => wanted | second[id]);
}
