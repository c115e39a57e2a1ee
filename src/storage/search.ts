/** The first position from `start` to `end` that has been `reached`, or `end`. Every later one must be reached too. */
export function firstReached(start: number, end: number, reached: (position: number) => boolean): number {
  let low = start;
  let high = end;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (reached(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** As `firstReached` for an item that is at least `value`, without a closure. */
export function lowerBound(sorted: ArrayLike<number>, start: number, end: number, value: number): number {
  let low = start;
  let high = end;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] >= value) high = middle;
    else low = middle + 1;
  }
  return low;
}
