import TinyQueue from "tinyqueue";
import type { Slot } from "../../plan/expression.ts";
import { toNumber } from "../../values/numbers.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { Reservation } from "../reservation.ts";

const KEY_BYTES = 16;

/**
 * Keeps in a slot the key that a row must beat to be among the first of a top-k, for a vector index to read. That
 * is NULL until there are enough rows. The sorter knows it too, but only each time that it cuts its rows back.
 */
export class Cutoff {
  readonly #run: Run;
  readonly #slot: Slot;
  readonly #sign: number;
  readonly #reservation: Reservation;
  /** The best keys so far, with the worst of them on top. */
  #best = new TinyQueue<number>();
  #wanted = 0;

  constructor(slot: Slot, descending: boolean, run: Run) {
    this.#run = run;
    this.#slot = slot;
    this.#sign = descending ? -1 : 1;
    this.#reservation = new Reservation(run.budget);
  }

  start(wanted: number): void {
    this.#wanted = wanted;
    this.#best = new TinyQueue<number>([], (a, b) => this.#sign * (b - a));
    this.#reservation.clear();
    this.#run.frame[this.#slot] = null;
  }

  /** Takes in a row's first key. */
  add(key: Value): void {
    if (key === null) return;
    const best = this.#best;
    best.push(toNumber(key));
    if (best.length > this.#wanted) best.pop();
    else this.#reservation.add(KEY_BYTES);
    if (best.length === this.#wanted) this.#run.frame[this.#slot] = best.peek() as number;
  }
}
