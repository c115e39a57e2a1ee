import { located, runtimeError } from "../../common/errors.ts";
import type { Evaluator } from "../../functions/callable.ts";
import type { Physical } from "../../plan/plan.ts";
import { typeName } from "../../values/type.ts";
import { typeOf } from "../../values/type-of.ts";
import { isList, type Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { Reservation } from "../reservation.ts";

const NO_ITEMS: readonly Value[] = [];
const ITEM_BYTES = 8;

export class UnnestCursor implements Cursor {
  readonly #plan: Physical<"unnest">;
  readonly #run: Run;
  readonly #input: Cursor;
  readonly #array: Evaluator;
  readonly #reservation: Reservation;
  #items = NO_ITEMS;
  #position = 0;

  constructor(plan: Physical<"unnest">, run: Run) {
    this.#plan = plan;
    this.#run = run;
    this.#input = run.cursor(plan.input);
    this.#array = run.evaluator(plan.array);
    this.#reservation = new Reservation(run.budget);
  }

  open(): void {
    this.#input.open();
    this.#items = NO_ITEMS;
  }

  next(): boolean {
    while (this.#position >= this.#items.length) {
      if (!this.#input.next()) return false;
      this.#load();
    }
    const { frame, budget } = this.#run;
    const { slot, offsetSlot } = this.#plan;
    budget.step();
    if (offsetSlot !== null) frame[offsetSlot] = this.#position;
    frame[slot] = this.#items[this.#position++];
    return true;
  }

  #load(): void {
    const array = this.#array() ?? NO_ITEMS;
    if (!isList(array)) {
      throw located(runtimeError(`Expected a list to unnest, not ${typeName(typeOf(array))}`), this.#plan.array.place);
    }
    this.#reservation.clear();
    this.#reservation.add(array.length * ITEM_BYTES);
    this.#items = array;
    this.#position = 0;
  }
}
