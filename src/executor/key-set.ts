import type { Dialect } from "../common/dialect.ts";
import { type GroupKey, groupKey, rowKey } from "../values/hash.ts";
import type { Value } from "../values/value.ts";
import type { Reservation } from "./reservation.ts";

const ENTRY_BYTES = 40;
/** A set smaller than this is not worth a bitmap. */
const FEWEST_FOR_BITMAP = 32;
const BITMAP_LIMIT = 2 ** 27;

export function keyBytes(key: GroupKey): number {
  return typeof key === "string" ? ENTRY_BYTES + 16 + 2 * key.length : ENTRY_BYTES;
}

export function keyOfRow(values: readonly Value[], dialect: Dialect): GroupKey {
  return values.length === 1 ? groupKey(values[0], dialect) : rowKey(values, dialect);
}

/** The keys seen so far. Small whole numbers, as element ids are, move to a bitmap once that takes less room. */
export class KeySet {
  readonly #reservation: Reservation;
  readonly #keys = new Set<GroupKey>();
  #bits: Int32Array | null = null;
  #bitCount = 0;
  #smallKeys = 0;
  #largestSmall = 0;

  constructor(reservation: Reservation) {
    this.#reservation = reservation;
  }

  /** True if the key is new. */
  add(key: GroupKey): boolean {
    const small = typeof key === "number" && (key & (BITMAP_LIMIT - 1)) === key;
    if (small && key < this.#bitCount) return this.#addBit(key);
    if (this.#keys.size === this.#keys.add(key).size) return false;
    this.#reservation.add(keyBytes(key));
    if (small) this.#noteSmall(key);
    return true;
  }

  has(key: GroupKey): boolean {
    const isBit = typeof key === "number" && (key & (BITMAP_LIMIT - 1)) === key && key < this.#bitCount;
    return isBit ? (((this.#bits as Int32Array)[key >> 5] >> key) & 1) === 1 : this.#keys.has(key);
  }

  /** For a set of element ids. They come in ascending order. */
  forEachId(visit: (id: number) => void): void {
    for (let word = 0; word < this.#bitCount >> 5; word++) {
      for (let bits = (this.#bits as Int32Array)[word]; bits !== 0; bits &= bits - 1) {
        visit((word << 5) + 31 - Math.clz32(bits & -bits));
      }
    }
    for (const id of ([...this.#keys] as number[]).sort((a, b) => a - b)) visit(id);
  }

  #addBit(key: number): boolean {
    const bits = this.#bits as Int32Array;
    const word = bits[key >> 5];
    const marked = word | (1 << key);
    bits[key >> 5] = marked;
    return marked !== word;
  }

  #noteSmall(key: number): void {
    this.#largestSmall = Math.max(this.#largestSmall, key);
    const words = (this.#largestSmall >> 4) + 1;
    if (++this.#smallKeys < FEWEST_FOR_BITMAP || this.#smallKeys * ENTRY_BYTES < words * 4) return;
    const bits = new Int32Array(words);
    bits.set(this.#bits ?? []);
    this.#reservation.add(bits.byteLength - (this.#bits?.byteLength ?? 0));
    this.#bits = bits;
    this.#bitCount = Math.min(words * 32, BITMAP_LIMIT);
    for (const kept of this.#keys) {
      if (typeof kept !== "number" || !Number.isInteger(kept) || kept < 0 || kept >= this.#bitCount) continue;
      this.#addBit(kept);
      this.#keys.delete(kept);
    }
    this.#reservation.remove(this.#smallKeys * ENTRY_BYTES);
    this.#smallKeys = 0;
  }
}
