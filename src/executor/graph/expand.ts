import type { Budget } from "../../common/budget.ts";
import type { Expand } from "../../plan/operators/expand.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { idOf } from "../expressions/element.ts";
import { FarNodes } from "./far-nodes.ts";
import { HopCounter, SHORTEST_HUB_RUN } from "./hop-counter.ts";
import { contains, type FoundHops, Hops } from "./hops.ts";
import { HubShortcut } from "./hub-shortcut.ts";
import { isPlainExpand, PlainExpandCursor } from "./plain-expand.ts";

export function expandCursor(plan: Expand, run: Run): Cursor {
  if (isPlainExpand(plan)) return new PlainExpandCursor(plan, run);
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
  readonly #shortcuts: readonly HubShortcut[];
  /** The hops that were searched for in this row, and that are still to be given. */
  #found: FoundHops | null = null;
  #walking = false;
  #isFirstRun = false;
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
    this.#shortcuts = plan.shortcuts.map((shortcut) => new HubShortcut(plan, shortcut, this.#hops, run));
  }

  open(): void {
    this.#input.open();
    this.#walking = false;
    this.#found = null;
    this.#end = 0;
  }

  next(): boolean {
    while (!this.#nextInRun()) {
      while (!(this.#walking && this.#nextRun())) {
        this.#walking = false;
        if (this.#found !== null && this.#nextFound(this.#found)) return true;
        if (!this.#input.next()) return false;
        if (this.#row.load()) this.#begin();
      }
    }
    return true;
  }

  #begin(): void {
    const { from, to, far } = this.#row;
    this.#found = null;
    for (const shortcut of this.#shortcuts) this.#found ??= shortcut.find(from, to);
    if (this.#found !== null) {
      far.expect(this.#found.edges.length);
      return;
    }
    this.#hops.seek(from, to);
    this.#walking = true;
    this.#isFirstRun = true;
  }

  #nextFound({ neighbours, edges }: FoundHops): boolean {
    while (edges.length > 0) {
      const [neighbour, edge] = [neighbours.pop() as number, edges.pop() as number];
      if (this.#row.far.accepts(neighbour) && this.#take(neighbour, edge)) return true;
    }
    return false;
  }

  #nextRun(): boolean {
    if (!this.#hops.nextRun()) return false;
    const { start, end } = this.#hops.list;
    const { far } = this.#row;
    far.expect(end - start);
    if (this.#isFirstRun && end - start >= SHORTEST_HUB_RUN && this.#searchHub(end - start)) return false;
    this.#isFirstRun = false;
    this.#position = start;
    this.#end = end;
    this.#budget.step(far.isQuick ? (end - start) >> 3 : end - start);
    for (const shortcut of this.#shortcuts) shortcut.noteRun(end - start);
    return true;
  }

  /** Intersects from the shorter side, if the far node must also be one of another node's few neighbours. */
  #searchHub(runLength: number): boolean {
    const { far, from, to } = this.#row;
    const candidates = to === ABSENT ? far.fewCandidates(runLength) : null;
    if (candidates !== null) this.#found = this.#hops.between(from, candidates);
    return candidates !== null;
  }

  #nextInRun(): boolean {
    const { list, skip } = this.#hops;
    const end = this.#end;
    while (this.#position < end) {
      const position = this.#row.far.find(list.neighbours, this.#position, end);
      this.#position = position + 1;
      if (position === end) break;
      const neighbour = list.neighbours[position];
      if (neighbour !== skip && this.#take(neighbour, list.edges[position])) return true;
    }
    return false;
  }

  /** Puts the hop in the frame, unless its edge is excluded. */
  #take(neighbour: number, edge: number): boolean {
    const { excludedEdges, to, far } = this.#row;
    if (far.isQuick) this.#budget.step();
    if (contains(excludedEdges, edge)) return false;
    this.#frame[this.#edgeSlot] = edge;
    if (to === ABSENT) this.#frame[this.#toSlot] = neighbour;
    return true;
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
