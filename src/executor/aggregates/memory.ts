import type { Run } from "../cursor.ts";
import { Reservation } from "../reservation.ts";
import { Room } from "../spill/room.ts";

/** What one aggregation holds, by how it grows and when it can go. */
export class GroupMemory {
  /** From key to group. It goes when the input ends. */
  readonly table: Reservation;
  /** A fixed amount for each group. */
  readonly states: Reservation;
  /** The values that calls such as COLLECT keep. */
  readonly collected: Reservation;
  /** The values that calls with DISTINCT have seen. They too go when the input ends. */
  readonly seen: Reservation;
  /** What the groups' keys hold, which count themselves. */
  keyBytes = 0;
  readonly #room: Room;
  #hasFilled = false;

  constructor(run: Run) {
    this.table = new Reservation(run.budget);
    this.states = new Reservation(run.budget);
    this.collected = new Reservation(run.budget);
    this.seen = new Reservation(run.budget);
    this.#room = new Room(run);
  }

  get bytes(): number {
    return this.table.bytes + this.keyBytes + this.states.bytes + this.collected.bytes + this.seen.bytes;
  }

  /** Stays true until `clear`. Groups that collect values leave as much again, for sorting the rest of them. */
  get isFull(): boolean {
    if (this.#hasFilled) return true;
    const { bytes } = this;
    this.#hasFilled = this.#room.isFull(bytes, this.collected.bytes > 0 ? bytes : 0);
    return this.#hasFilled;
  }

  clear(): void {
    this.table.clear();
    this.states.clear();
    this.collected.clear();
    this.seen.clear();
    this.keyBytes = 0;
    this.#hasFilled = false;
    this.#room.reset();
  }
}
