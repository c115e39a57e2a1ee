import type { Dialect } from "../common/dialect.ts";
import { type GroupKey, groupKey, rowKey } from "../values/hash.ts";
import { textSize } from "../values/types/simple.ts";
import { SLOT_BYTES } from "../values/types/value-type.ts";
import type { Value } from "../values/value.ts";
import { KeyTable, NO_KEY } from "./key-table.ts";
import type { Reservation } from "./reservation.ts";

/** In a Map, a Set or a `KeyTable`, each of which doubles as it grows. */
const ENTRY_BYTES = 40;
/** A set smaller than this is not worth a bitmap. */
const FEWEST_FOR_BITMAP = 32;
const BITMAP_LIMIT = 2 ** 27;

export function keyBytes(key: GroupKey): number {
  return typeof key === "string" ? ENTRY_BYTES + textSize(key) - SLOT_BYTES : ENTRY_BYTES;
}

export function keyOfRow(values: readonly Value[], dialect: Dialect): GroupKey {
  return values.length === 1 ? groupKey(values[0], dialect) : rowKey(values, dialect);
}

function isSmall(key: GroupKey): key is number {
  return typeof key === "number" && (key & (BITMAP_LIMIT - 1)) === key;
}

/** The keys seen so far. Small whole numbers, as element ids are, move to a bitmap once that takes less room. */
export class KeySet {
  readonly #reservation: Reservation;
  #bits: Int32Array | null = null;
  #bitCount = 0;
  /** Those beyond the bitmap. */
  #small: Set<number> | null = null;
  #largestSmall = 0;
  #others: KeyTable | null = null;

  constructor(reservation: Reservation) {
    this.#reservation = reservation;
  }

  /** True if the key is new. */
  add(key: GroupKey): boolean {
    if (isSmall(key)) return this.addId(key);
    this.#others ??= new KeyTable(this.#reservation.budget);
    if (this.#others.find(key) !== NO_KEY) return false;
    this.#others.add(key);
    this.#reservation.add(keyBytes(key));
    return true;
  }

  /** For a set of element ids alone, which `forEachId` can list. */
  addId(id: number): boolean {
    if (id < this.#bitCount) return this.#addBit(id);
    this.#small ??= new Set();
    if (this.#small.size === this.#small.add(id).size) return false;
    this.#reservation.add(ENTRY_BYTES);
    this.#largestSmall = Math.max(this.#largestSmall, id);
    const words = (this.#largestSmall >> 4) + 1;
    if (this.#small.size >= FEWEST_FOR_BITMAP && this.#small.size * ENTRY_BYTES >= words * 4) this.#growBitmap(words);
    return true;
  }

  has(key: GroupKey): boolean {
    if (!isSmall(key)) return (this.#others?.find(key) ?? NO_KEY) !== NO_KEY;
    if (key >= this.#bitCount) return this.#small?.has(key) ?? false;
    return (((this.#bits as Int32Array)[key >> 5] >> key) & 1) === 1;
  }

  /** In ascending order. */
  forEachId(visit: (id: number) => void): void {
    for (let word = 0; word < this.#bitCount / 32; word++) {
      for (let bits = (this.#bits as Int32Array)[word]; bits !== 0; bits &= bits - 1) {
        visit((word << 5) + 31 - Math.clz32(bits & -bits));
      }
    }
    for (const id of [...(this.#small ?? [])].sort((a, b) => a - b)) visit(id);
  }

  #addBit(key: number): boolean {
    const bits = this.#bits as Int32Array;
    const word = bits[key >> 5];
    const marked = word | (1 << key);
    bits[key >> 5] = marked;
    return marked !== word;
  }

  #growBitmap(words: number): void {
    const small = this.#small as Set<number>;
    const bits = new Int32Array(words);
    bits.set(this.#bits ?? []);
    this.#reservation.add(bits.byteLength - (this.#bits?.byteLength ?? 0));
    this.#bits = bits;
    this.#bitCount = words * 32;
    for (const id of small) this.#addBit(id);
    this.#reservation.remove(small.size * ENTRY_BYTES);
    this.#small = null;
  }
}
