/*
 * One search from all of the input's nodes together, for when nothing reads which of them an end was reached from.
 * `MATCH (a {team: 1})-[]->+(b) RETURN DISTINCT b` then visits each node once, rather than once for each a.
 */
import type { Deferral } from "../../plan/expression.ts";
import type { Traverse } from "../../plan/operators/traverse.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Cursor, Run } from "../cursor.ts";
import { idOf } from "../expressions/element.ts";
import { Destination } from "../graph/destination.ts";
import { KeySet } from "../key-set.ts";
import { Reservation } from "../reservation.ts";
import { ReachFinder } from "./reach.ts";

/** A cell of the list, and one of the set that the finder may make of it. */
const START_BYTES = 24;
const BATCH_GROWTH = 16;

export class MergedReachCursor implements Cursor {
  readonly #plan: Traverse;
  readonly #deferrals: readonly Deferral[];
  readonly #run: Run;
  readonly #input: Cursor;
  readonly #destination: Destination;
  readonly #finder: ReachFinder;
  readonly #reservation: Reservation;
  #starts: number[] = [];
  #seen: KeySet | null = null;
  /** A reader that may stop early gets a few starts at first, and more each time. */
  #batchSize = 0;
  #finding = false;
  #inputEnded = false;

  constructor(plan: Traverse, deferrals: readonly Deferral[], run: Run) {
    this.#plan = plan;
    this.#deferrals = deferrals;
    this.#run = run;
    this.#input = run.cursor(plan.input);
    this.#destination = new Destination(plan.to, run, plan.endTest);
    this.#finder = new ReachFinder(plan, this.#destination, run);
    this.#reservation = new Reservation(run.budget);
  }

  open(): void {
    this.#input.open();
    this.#reservation.clear();
    this.#starts = [];
    this.#seen = null;
    this.#batchSize = this.#plan.stopsEarly ? 1 : Infinity;
    this.#finding = false;
    this.#inputEnded = false;
  }

  next(): boolean {
    while (!(this.#finding && this.#finder.next())) {
      const starts = this.#nextStarts();
      if (starts.length === 0) return false;
      this.#destination.load();
      this.#finder.startFromAll(starts);
      this.#finding = true;
    }
    return true;
  }

  /** A row with a deferred error is searched from alone, since its error counts only if it reaches something. */
  #nextStarts(): number[] {
    const { frame, budget, deferredErrors } = this.#run;
    while (!this.#inputEnded && this.#starts.length < this.#batchSize) {
      this.#inputEnded = !this.#input.next();
      const from = this.#inputEnded ? ABSENT : idOf(frame[this.#plan.from]);
      budget.step();
      if (from === ABSENT) continue;
      if (this.#deferrals.some((deferral) => deferredErrors[deferral])) return [from];
      this.#add(from);
    }
    for (const deferral of this.#deferrals) deferredErrors[deferral] = null;
    const starts = this.#starts;
    this.#starts = [];
    this.#batchSize *= BATCH_GROWTH;
    return starts;
  }

  #add(start: number): void {
    this.#seen ??= new KeySet(this.#reservation);
    if (!this.#seen.add(start)) return;
    this.#reservation.add(START_BYTES);
    this.#starts.push(start);
  }
}
