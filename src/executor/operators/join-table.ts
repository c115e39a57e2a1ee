import { grown } from "../../storage/typed-arrays.ts";
import type { GroupKey } from "../../values/hash.ts";
import { hashKey } from "../key-table.ts";
import type { Reservation } from "../reservation.ts";

export const NO_ROW = -1;
/** A row's hash, its link, and about two places in the table. */
const ROW_BYTES = 16;
const MOST_FILL = 0.7;

/**
 * Finds a join's stored rows by key. It keeps only each key's hash, so a million rows take 16 MB whatever their keys
 * are. Two keys may share a hash, but the join's condition has the equalities too.
 */
export class JoinTable {
  /** The rows whose keys failed. */
  readonly unhashed: number[] = [];
  readonly #reservation: Reservation;
  #size = 0;
  #hashes = new Int32Array(4);
  /** By row: the next with the same hash. */
  #links = new Int32Array(0);
  /** By open addressing: the first row of each hash. */
  #firsts = new Int32Array(0);

  constructor(reservation: Reservation) {
    this.#reservation = reservation;
  }

  /** Rows are numbered from 0, as they are added. */
  add(key: GroupKey | undefined): void {
    const row = this.#size++;
    this.#reservation.add(ROW_BYTES);
    if (row === this.#hashes.length) this.#hashes = grown(this.#hashes, 2 * row);
    if (key === undefined) this.unhashed.push(row);
    else this.#hashes[row] = hashKey(key, 0);
  }

  /** Call after the last row. */
  finish(): void {
    this.#hashes = this.#hashes.slice(0, this.#size);
    this.#links = new Int32Array(this.#size);
    this.#firsts = new Int32Array(2 ** (32 - Math.clz32(this.#size / MOST_FILL))).fill(NO_ROW);
    for (let row = this.#size - 1, skipped = this.unhashed.length - 1; row >= 0; row--) {
      if (skipped >= 0 && row === this.unhashed[skipped]) {
        skipped--;
        continue;
      }
      const place = this.#placeOf(this.#hashes[row]);
      this.#links[row] = this.#firsts[place];
      this.#firsts[place] = row;
    }
  }

  first(key: GroupKey): number {
    return this.#firsts[this.#placeOf(hashKey(key, 0))];
  }

  after(row: number): number {
    return this.#links[row];
  }

  /** Where the hash is, or else the free place where it belongs. */
  #placeOf(hash: number): number {
    const firsts = this.#firsts;
    const mask = firsts.length - 1;
    for (let place = hash & mask, probes = 0; ; place = (place + 1) & mask, probes++) {
      if (firsts[place] === NO_ROW || this.#hashes[firsts[place]] === (hash | 0)) {
        // Keys that were chosen to collide pay for it.
        this.#reservation.budget.step(probes >> 3);
        return place;
      }
    }
  }
}
