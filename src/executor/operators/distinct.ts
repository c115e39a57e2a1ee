import type { Physical } from "../../plan/plan.ts";
import type { Cursor, Run } from "../cursor.ts";
import { KeySet } from "../key-set.ts";
import { Reservation } from "../reservation.ts";
import { RowKeys } from "../row-keys.ts";

export class DistinctCursor implements Cursor {
  readonly #input: Cursor;
  readonly #keys: RowKeys;
  readonly #reservation: Reservation;
  #seen: KeySet | null = null;

  constructor(plan: Physical<"distinct">, run: Run) {
    this.#input = run.cursor(plan.input);
    this.#keys = new RowKeys(plan.keys, run);
    this.#reservation = new Reservation(run.budget);
  }

  open(): void {
    this.#input.open();
    this.#keys.reset();
    this.#forget();
  }

  next(): boolean {
    this.#seen ??= new KeySet(this.#reservation);
    while (this.#input.next()) {
      if (this.#keys.read() && this.#seen.add(this.#keys.hash())) return true;
    }
    this.#forget();
    return false;
  }

  #forget(): void {
    this.#seen = null;
    this.#reservation.clear();
  }
}
