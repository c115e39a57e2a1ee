import type { Endpoints } from "../../plan/operators/endpoints.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Cursor, Run } from "../cursor.ts";
import { idOf } from "../expressions/element.ts";
import { Destination } from "./destination.ts";

export class EndpointsCursor implements Cursor {
  readonly #plan: Endpoints;
  readonly #run: Run;
  readonly #input: Cursor;
  readonly #left: Destination;
  readonly #right: Destination;
  #source = ABSENT;
  #target = ABSENT;
  #backwardsIsLeft = false;

  constructor(plan: Endpoints, run: Run) {
    this.#plan = plan;
    this.#run = run;
    this.#input = run.cursor(plan.input);
    this.#left = new Destination(plan.left, run);
    this.#right = new Destination(plan.right, run);
  }

  open(): void {
    this.#input.open();
    this.#backwardsIsLeft = false;
  }

  next(): boolean {
    const { frame, graph, budget } = this.#run;
    const { direction } = this.#plan;
    for (;;) {
      if (this.#backwardsIsLeft) {
        this.#backwardsIsLeft = false;
        if (this.#arrive(this.#target, this.#source)) return true;
      }
      if (!this.#input.next()) return false;
      budget.step();
      const edge = idOf(frame[this.#plan.edge]);
      if (edge === ABSENT || graph.edgeLabelSet(edge) === ABSENT) continue;
      this.#source = graph.edgeSource(edge);
      this.#target = graph.edgeTarget(edge);
      this.#backwardsIsLeft = direction === "in" || (direction === "both" && this.#source !== this.#target);
      if (direction !== "in" && this.#arrive(this.#source, this.#target)) return true;
    }
  }

  /** The left node is set before the right is read, since they may be one variable. */
  #arrive(left: number, right: number): boolean {
    return this.#left.load() && this.#left.arrive(left) && this.#right.load() && this.#right.arrive(right);
  }
}
