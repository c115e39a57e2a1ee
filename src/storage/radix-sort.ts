const DIGIT_BITS = 11;
const DIGIT_MASK = (1 << DIGIT_BITS) - 1;
/** Below this, clearing the counts would cost more than the sort. */
const FEW = 48;

/**
 * The positions 0 to `count`, ordered by several keys that are not negative, the most significant first. Equal ones
 * keep their order. A radix sort from the least significant digit, so its time is linear.
 */
export function sortedPositions(count: number, keys: readonly Int32Array[]): Int32Array {
  let order: Int32Array = new Int32Array(count);
  for (let position = 0; position < count; position++) order[position] = position;
  if (count < FEW) return order.sort((a, b) => keys.reduce((result, key) => result || key[a] - key[b], 0) || a - b);
  let spare: Int32Array = new Int32Array(count);
  const starts = new Int32Array(DIGIT_MASK + 2);
  for (const key of keys.toReversed()) {
    for (let shift = 0, bits = bitsToSort(order, key); shift < bits; shift += DIGIT_BITS) {
      distribute(order, spare, key, shift, starts);
      [order, spare] = [spare, order];
    }
  }
  return order;
}

/** One pass: copies the positions in the order of one digit. */
function distribute(from: Int32Array, to: Int32Array, key: Int32Array, shift: number, starts: Int32Array): void {
  starts.fill(0);
  for (let at = 0; at < from.length; at++) starts[((key[at] >> shift) & DIGIT_MASK) + 1]++;
  for (let digit = 1; digit <= DIGIT_MASK; digit++) starts[digit] += starts[digit - 1];
  for (let at = 0; at < from.length; at++) to[starts[(key[from[at]] >> shift) & DIGIT_MASK]++] = from[at];
}

/** Zero if the positions are in this key's order already. */
function bitsToSort(order: Int32Array, key: Int32Array): number {
  let at = 1;
  while (at < order.length && key[order[at - 1]] <= key[order[at]]) at++;
  if (at === order.length) return 0;
  let all = 0;
  for (let position = 0; position < order.length; position++) all |= key[position];
  return 32 - Math.clz32(all);
}
