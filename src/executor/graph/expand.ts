import type { Expand } from "../../plan/operators/expand.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { idOf } from "../expressions/element.ts";
import { contains, Hops } from "./hops.ts";
import { LabelTest } from "./label-test.ts";

export class ExpandCursor implements Cursor {
  readonly #input: Cursor;
  readonly #frame: Value[];
  readonly #hops: Hops;
  readonly #arrival: LabelTest;
  readonly #from: number;
  readonly #edge: number;
  readonly #to: number;
  readonly #toIsBound: boolean;
  readonly #countSlot: number | undefined;
  readonly #differentFrom: readonly number[];
  readonly #excluded: number[];
  #walking = false;

  constructor(plan: Expand, run: Run) {
    this.#input = run.cursor(plan.input);
    this.#frame = run.frame;
    this.#hops = new Hops(plan, run);
    this.#arrival = new LabelTest("node", plan.to.label, run);
    this.#from = plan.from;
    this.#edge = plan.edge;
    this.#to = plan.to.slot;
    this.#toIsBound = plan.to.bound;
    this.#countSlot = plan.countSlot;
    this.#differentFrom = plan.differentFrom;
    this.#excluded = plan.differentFrom.map(() => ABSENT);
  }

  open(): void {
    this.#input.open();
    this.#walking = false;
  }

  next(): boolean {
    if (this.#countSlot !== undefined) return this.#nextCount(this.#countSlot);
    const hops = this.#hops;
    for (;;) {
      while (this.#walking && hops.next()) {
        if (!this.#arrival.accepts(hops.neighbour) || contains(this.#excluded, hops.edge)) continue;
        this.#frame[this.#edge] = hops.edge;
        if (!this.#toIsBound) this.#frame[this.#to] = hops.neighbour;
        return true;
      }
      if (!this.#input.next()) return false;
      this.#walking = this.#seek();
    }
  }

  #nextCount(slot: number): boolean {
    while (this.#input.next()) {
      const count = this.#seek() ? this.#hops.count(this.#arrival, this.#excluded) : 0;
      this.#frame[slot] = count;
      if (count > 0) return true;
    }
    return false;
  }

  /** False if a node of this row is NULL. */
  #seek(): boolean {
    const frame = this.#frame;
    const from = idOf(frame[this.#from]);
    const to = this.#toIsBound ? idOf(frame[this.#to]) : ABSENT;
    if (from === ABSENT || (this.#toIsBound && to === ABSENT)) return false;
    const differentFrom = this.#differentFrom;
    for (let index = 0; index < differentFrom.length; index++)
      this.#excluded[index] = idOf(frame[differentFrom[index]]);
    this.#arrival.refresh();
    this.#hops.seek(from, to);
    return true;
  }
}
