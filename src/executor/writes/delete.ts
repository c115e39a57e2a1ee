import { located, type Place, runtimeError } from "../../common/errors.ts";
import { ABSENT, type AdjacencyCursor } from "../../storage/graph.ts";
import { kindOf } from "../../values/type-of.ts";
import { EdgeRef, isList, NodeRef, PathValue, type Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { KeySet } from "../key-set.ts";
import { Reservation } from "../reservation.ts";

/** The nodes that one item of a DELETE names. */
interface Item {
  readonly nodes: KeySet;
  readonly detach: boolean;
}

/**
 * Gathers what a statement deletes, and then deletes it in order of id, so that each page is visited once. Every edge is
 * listed before any is deleted, since reading adjacency between deletes rewrites its pages. Nodes go last: a later row
 * may be the one that deletes a node's last edge.
 */
export class Deletions {
  readonly #run: Run;
  readonly #reservation: Reservation;
  #edges: KeySet | null = null;
  readonly #items = new Map<Place | undefined, Item>();

  constructor(run: Run) {
    this.#run = run;
    this.#reservation = new Reservation(run.budget);
  }

  add(target: Value, detach: boolean, place: Place | undefined): void {
    this.#run.budget.step();
    if (target instanceof EdgeRef) {
      this.#addEdge(target.edge);
    } else if (target instanceof NodeRef) {
      if (!this.#items.has(place)) this.#items.set(place, { nodes: new KeySet(this.#reservation), detach });
      this.#items.get(place)?.nodes.addId(target.node);
    } else if (target instanceof PathValue) {
      for (const edge of target.edges) this.add(new EdgeRef(edge), detach, place);
      for (const node of target.nodes) this.add(new NodeRef(node), detach, place);
    } else if (isList(target)) {
      for (const item of target) this.add(item, detach, place);
    } else if (target !== null) {
      throw runtimeError(`DELETE needs nodes, edges or paths, not ${kindOf(target)}`);
    }
  }

  finish(): void {
    if (this.#edges === null && this.#items.size === 0) return;
    const writer = this.#run.writer();
    for (const { nodes, detach } of this.#items.values()) if (detach) this.#addEdgesOf(nodes);
    this.#edges?.forEachId((edge) => writer.deleteEdge(edge));
    for (const [place, { nodes }] of this.#items) {
      try {
        nodes.forEachId((node) => writer.deleteNode(node));
      } catch (error) {
        throw located(error, place);
      }
    }
    this.#edges = null;
    this.#items.clear();
    this.#reservation.clear();
  }

  #addEdge(edge: number): void {
    this.#edges ??= new KeySet(this.#reservation);
    this.#edges.addId(edge);
  }

  #addEdgesOf(nodes: KeySet): void {
    const { graph } = this.#run;
    for (const direction of ["out", "in"] as const) {
      const walk = graph.adjacency(direction, null);
      nodes.forEachId((node) => {
        if (graph.nodeLabelSet(node) !== ABSENT) this.#addWalked(walk, node);
      });
    }
  }

  #addWalked(walk: AdjacencyCursor, node: number): void {
    walk.seek(node);
    while (walk.nextRun()) {
      this.#run.budget.step(walk.end - walk.start);
      for (let position = walk.start; position < walk.end; position++) this.#addEdge(walk.edges[position]);
    }
  }
}
