import { exprDependencies } from "../../plan/dependencies.ts";
import type { Slot } from "../../plan/expression.ts";
import { linkSlots, type QueryGraph } from "./query-graph.ts";

/**
 * Finds the branches of a query graph that can be worked out once for each node that they hang from. In
 * `(a)-[e]->(b)-[f]->(c) RETURN a, COUNT(*)`, the branch beyond b is {f, c}: nothing reads it, and only b ties it to
 * the rest. With `WHERE c.k > a.k` there is no such branch.
 */
export class Branches {
  readonly #graph: QueryGraph;
  readonly #wanted: ReadonlySet<Slot>;
  /** The slots that each link, condition and derived variable ties together. */
  readonly #ties: readonly ReadonlySet<Slot>[];
  readonly #known = new Map<string, ReadonlySet<Slot> | null>();

  constructor(graph: QueryGraph, wanted: ReadonlySet<Slot>) {
    this.#graph = graph;
    this.#wanted = wanted;
    const conditions = graph.conditions.map((condition) => exprDependencies(condition).slots);
    const isRead = (slot: Slot): boolean => wanted.has(slot) || conditions.some((slots) => slots.has(slot));
    const derived = graph.derived
      .filter(({ slot }) => isRead(slot))
      .map(({ slot, value }) => new Set([slot, ...exprDependencies(value).slots]));
    this.#ties = [...graph.links.map((link) => new Set(linkSlots(link))), ...conditions, ...derived];
  }

  /** The slots that are tied to `far` other than through `near`. Null if any is read later, or was bound before. */
  beyond(near: Slot, far: Slot): ReadonlySet<Slot> | null {
    const key = `${near} ${far}`;
    if (!this.#known.has(key)) this.#known.set(key, this.#collect(near, far));
    return this.#known.get(key) ?? null;
  }

  #collect(near: Slot, far: Slot): Set<Slot> | null {
    const branch = new Set([far]);
    // A set's iterator also visits what is added while it runs.
    for (const slot of branch) {
      if (this.#wanted.has(slot) || !this.#graph.unbound.has(slot)) return null;
      for (const tie of this.#ties) if (tie.has(slot)) for (const other of tie) if (other !== near) branch.add(other);
    }
    return branch;
  }
}
