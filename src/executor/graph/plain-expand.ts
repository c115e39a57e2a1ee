import type { Expand } from "../../plan/operators/expand.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { idOf } from "../expressions/element.ts";
import { Hops } from "./hops.ts";
import { LabelTest } from "./label-test.ts";

export function isPlainExpand({ countSlot, differentFrom, otherThan, neighbourTests, shortcuts }: Expand): boolean {
  const extras = [differentFrom, otherThan, neighbourTests, shortcuts];
  return countSlot === undefined && extras.every((extra) => extra.length === 0);
}

/** Lists the hops that test nothing but labels. Most are such, and this loop is small enough to be compiled as one. */
export class PlainExpandCursor implements Cursor {
  readonly #input: Cursor;
  readonly #frame: Value[];
  readonly #hops: Hops;
  readonly #arrival: LabelTest;
  readonly #from: number;
  readonly #edge: number;
  readonly #to: number;
  readonly #toIsBound: boolean;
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
  }

  open(): void {
    this.#input.open();
    this.#walking = false;
  }

  next(): boolean {
    const hops = this.#hops;
    for (;;) {
      while (this.#walking && hops.next()) {
        if (!this.#arrival.accepts(hops.neighbour)) continue;
        this.#frame[this.#edge] = hops.edge;
        if (!this.#toIsBound) this.#frame[this.#to] = hops.neighbour;
        return true;
      }
      if (!this.#input.next()) return false;
      this.#walking = this.#seek();
    }
  }

  /** False if a node of this row is NULL. */
  #seek(): boolean {
    const from = idOf(this.#frame[this.#from]);
    const to = this.#toIsBound ? idOf(this.#frame[this.#to]) : ABSENT;
    if (from === ABSENT || (this.#toIsBound && to === ABSENT)) return false;
    this.#arrival.refresh();
    this.#hops.seek(from, to);
    return true;
  }
}
