import { located, type Place, runtimeError } from "../../common/errors.ts";
import { ABSENT } from "../../storage/graph.ts";
import { kindOf } from "../../values/type-of.ts";
import { EdgeRef, isList, NodeRef, PathValue, type Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { Reservation } from "../reservation.ts";

const ENTRY_BYTES = 40;
const ID_BYTES = 8;

/**
 * Lists every edge before it deletes any, since reading adjacency between deletes rewrites its pages. Nodes go last: a
 * later row may be the one that deletes a node's last edge.
 */
export class Deletions {
  readonly #run: Run;
  readonly #reservation: Reservation;
  #edges: number[] = [];
  readonly #nodes = new Map<number, Place | undefined>();

  constructor(run: Run) {
    this.#run = run;
    this.#reservation = new Reservation(run.budget);
  }

  add(target: Value, detach: boolean, place: Place | undefined): void {
    this.#run.budget.step();
    if (target instanceof EdgeRef) {
      this.#reservation.add(ID_BYTES);
      this.#edges.push(target.edge);
    } else if (target instanceof NodeRef) {
      this.#addNode(target.node, detach, place);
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
    for (const edge of this.#edges) this.#run.writer().deleteEdge(edge);
    this.#edges = [];
    for (const [node, place] of this.#nodes) {
      try {
        this.#run.writer().deleteNode(node);
      } catch (error) {
        throw located(error, place);
      }
    }
    this.#nodes.clear();
    this.#reservation.clear();
  }

  #addNode(node: number, detach: boolean, place: Place | undefined): void {
    if (this.#nodes.has(node) || this.#run.graph.nodeLabelSet(node) === ABSENT) return;
    this.#reservation.add(ENTRY_BYTES);
    this.#nodes.set(node, place);
    if (detach) for (const direction of ["out", "in"] as const) this.#addEdges(node, direction);
  }

  #addEdges(node: number, direction: "out" | "in"): void {
    const { graph, budget } = this.#run;
    const walk = graph.adjacency(direction, null);
    walk.seek(node);
    while (walk.nextRun()) {
      budget.step(walk.end - walk.start);
      this.#reservation.add((walk.end - walk.start) * ID_BYTES);
      for (let position = walk.start; position < walk.end; position++) this.#edges.push(walk.edges[position]);
    }
  }
}
