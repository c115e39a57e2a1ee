/** Bit N of the bitmap stands for the slot `first + N`. Consecutive slots need no bitmap. */
export type PackedSlots = readonly [first: number, count: number, bitmap?: Uint8Array];

export const NOT_FOUND = -1;

/** For slots in ascending order. */
export function packSlots(slots: readonly number[]): PackedSlots {
  const first = slots[0] ?? 0;
  const span = (slots.at(-1) ?? -1) - first + 1;
  if (span === slots.length) return [first, span];
  const bitmap = new Uint8Array((span + 7) >> 3);
  for (const slot of slots) bitmap[(slot - first) >> 3] |= 1 << ((slot - first) & 7);
  return [first, slots.length, bitmap];
}

function bitCount(byte: number): number {
  const pairs = byte - ((byte >> 1) & 0x55);
  const nibbles = (pairs & 0x33) + ((pairs >> 2) & 0x33);
  return (nibbles + (nibbles >> 4)) & 0x0f;
}

/** The slots that a page has something for: a bitmap with rank. Of the slots 5, 6 and 9, slot 9 has the index 2. */
export class SlotSet {
  readonly first: number;
  readonly count: number;
  readonly #bitmap: Uint8Array | null;
  /** How many slots come before each byte of the bitmap. */
  readonly #ranks: number[] = [];

  constructor([first, count, bitmap]: PackedSlots) {
    this.first = first;
    this.count = count;
    this.#bitmap = bitmap ?? null;
    for (let at = 0, rank = 0; bitmap !== undefined && at < bitmap.length; rank += bitCount(bitmap[at++])) {
      this.#ranks.push(rank);
    }
  }

  /** Its memory beyond the stored bytes. */
  get bytes(): number {
    return this.#ranks.length * 8;
  }

  get isConsecutive(): boolean {
    return this.#bitmap === null;
  }

  indexOf(slot: number): number {
    const offset = slot - this.first;
    const bitmap = this.#bitmap;
    if (bitmap === null) return offset >= 0 && offset < this.count ? offset : NOT_FOUND;
    if (offset < 0 || offset >> 3 >= bitmap.length) return NOT_FOUND;
    const byte = bitmap[offset >> 3];
    const bit = 1 << (offset & 7);
    return (byte & bit) === 0 ? NOT_FOUND : this.#ranks[offset >> 3] + bitCount(byte & (bit - 1));
  }

  all(): number[] {
    const bitmap = this.#bitmap;
    const slots: number[] = [];
    for (let offset = 0; slots.length < this.count; offset++) {
      if (bitmap === null || (bitmap[offset >> 3] >> (offset & 7)) & 1) slots.push(this.first + offset);
    }
    return slots;
  }
}
