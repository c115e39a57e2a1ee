import TinyQueue from "tinyqueue";
import type { Evaluator } from "../../functions/callable.ts";
import type { Slot } from "../../plan/expression.ts";
import type { SortCutoff } from "../../plan/operators/sort.ts";
import { toNumber } from "../../values/numbers.ts";
import type { Run } from "../cursor.ts";
import { Reservation } from "../reservation.ts";

const MEASURE_BYTES = 16;

/**
 * Keeps in a slot the measure that a row must beat to be among the first of a top-k, for a vector index to read. That
 * is NULL until there are enough rows. The sorter knows it too, but only each time that it cuts its rows back.
 */
export class Cutoff {
  readonly #run: Run;
  readonly #slot: Slot;
  readonly #measure: Evaluator;
  readonly #sign: number;
  readonly #reservation: Reservation;
  /** The best measures so far, with the worst of them on top. */
  #best = new TinyQueue<number>();
  #wanted = 0;

  constructor({ slot, measure, descending }: SortCutoff, run: Run) {
    this.#run = run;
    this.#slot = slot;
    this.#measure = run.evaluator(measure);
    this.#sign = descending ? -1 : 1;
    this.#reservation = new Reservation(run.budget);
  }

  start(wanted: number): void {
    this.#wanted = wanted;
    this.#best = new TinyQueue<number>([], (a, b) => this.#sign * (b - a));
    this.#reservation.clear();
    this.#run.frame[this.#slot] = null;
  }

  /** Takes in the current row. */
  add(): void {
    const measure = this.#measure();
    if (measure === null) return;
    const best = this.#best;
    best.push(toNumber(measure));
    if (best.length > this.#wanted) best.pop();
    else this.#reservation.add(MEASURE_BYTES);
    if (best.length === this.#wanted) this.#run.frame[this.#slot] = best.peek() as number;
  }
}
