import type { Budget } from "../../common/budget.ts";
import type { Expand } from "../../plan/operators/expand.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { idOf } from "../expressions/element.ts";
import { FarNodes } from "./far-nodes.ts";
import { HopCounter } from "./hop-counter.ts";
import { contains, Hops } from "./hops.ts";

export function expandCursor(plan: Expand, run: Run): Cursor {
  return plan.countSlot === undefined ? new ListingCursor(plan, run) : new CountingCursor(plan, plan.countSlot, run);
}

/** What the current input row asks of the hop. */
class HopRow {
  from = ABSENT;
  /** ABSENT if the far node is not bound. */
  to = ABSENT;
  readonly far: FarNodes;
  readonly excludedEdges: number[];
  readonly #frame: Value[];
  readonly #fromSlot: number;
  readonly #toSlot: number | null;
  readonly #differentFrom: readonly number[];

  constructor(plan: Expand, run: Run) {
    this.far = new FarNodes(plan, run);
    this.excludedEdges = plan.differentFrom.map(() => ABSENT);
    this.#frame = run.frame;
    this.#fromSlot = plan.from;
    this.#toSlot = plan.to.bound ? plan.to.slot : null;
    this.#differentFrom = plan.differentFrom;
  }

  /** False if a node of this row is NULL. */
  load(): boolean {
    const frame = this.#frame;
    this.from = idOf(frame[this.#fromSlot]);
    if (this.#toSlot !== null) this.to = idOf(frame[this.#toSlot]);
    if (this.from === ABSENT || (this.#toSlot !== null && this.to === ABSENT)) return false;
    const differentFrom = this.#differentFrom;
    for (let at = 0; at < differentFrom.length; at++) this.excludedEdges[at] = idOf(frame[differentFrom[at]]);
    return this.far.load();
  }
}

class ListingCursor implements Cursor {
  readonly #input: Cursor;
  readonly #frame: Value[];
  readonly #budget: Budget;
  readonly #row: HopRow;
  readonly #hops: Hops;
  readonly #edgeSlot: number;
  readonly #toSlot: number;
  #walking = false;
  /** What is left of the current run. */
  #position = 0;
  #end = 0;

  constructor(plan: Expand, run: Run) {
    this.#input = run.cursor(plan.input);
    this.#frame = run.frame;
    this.#budget = run.budget;
    this.#row = new HopRow(plan, run);
    this.#hops = new Hops(plan, run);
    this.#edgeSlot = plan.edge;
    this.#toSlot = plan.to.slot;
  }

  open(): void {
    this.#input.open();
    this.#walking = false;
    this.#end = 0;
  }

  next(): boolean {
    while (!this.#nextInRun()) {
      while (!(this.#walking && this.#nextRun())) {
        if (!this.#input.next()) return false;
        this.#walking = this.#row.load();
        if (this.#walking) this.#hops.seek(this.#row.from, this.#row.to);
      }
    }
    return true;
  }

  #nextRun(): boolean {
    if (!this.#hops.nextRun()) return false;
    const { start, end } = this.#hops.list;
    this.#position = start;
    this.#end = end;
    this.#budget.step(end - start);
    this.#row.far.expect(end - start);
    return true;
  }

  #nextInRun(): boolean {
    const { far, excludedEdges, to } = this.#row;
    const { list, skip } = this.#hops;
    for (let position = this.#position; position < this.#end; position++) {
      const neighbour = list.neighbours[position];
      if (neighbour === skip || !far.accepts(neighbour) || contains(excludedEdges, list.edges[position])) continue;
      this.#frame[this.#edgeSlot] = list.edges[position];
      if (to === ABSENT) this.#frame[this.#toSlot] = neighbour;
      this.#position = position + 1;
      return true;
    }
    return false;
  }
}

class CountingCursor implements Cursor {
  readonly #input: Cursor;
  readonly #frame: Value[];
  readonly #row: HopRow;
  readonly #counter: HopCounter;
  readonly #countSlot: number;

  constructor(plan: Expand, countSlot: number, run: Run) {
    this.#input = run.cursor(plan.input);
    this.#frame = run.frame;
    this.#row = new HopRow(plan, run);
    this.#counter = new HopCounter(new Hops(plan, run), this.#row.far, this.#row.excludedEdges, plan.revisits, run);
    this.#countSlot = countSlot;
  }

  open(): void {
    this.#input.open();
  }

  next(): boolean {
    const row = this.#row;
    while (this.#input.next()) {
      const count = row.load() ? this.#counter.count(row.from, row.to) : 0;
      this.#frame[this.#countSlot] = count;
      if (count > 0) return true;
    }
    return false;
  }
}
