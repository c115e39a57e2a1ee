/** Sorted, separate ranges of ids that cover all elements of a label set, and perhaps more. */
export type IdRanges = [start: number, end: number][];

/** The catalogue is written by every commit, so it keeps only a rough outline. */
const MOST_RANGES = 16;
/** Skipping fewer ids than this saves nothing. */
const SMALLEST_GAP = 64;

export function includeId(ranges: IdRanges, id: number): void {
  let at = ranges.length;
  while (at > 0 && ranges[at - 1][0] > id) at--;
  if (at > 0 && id < ranges[at - 1][1] + SMALLEST_GAP) {
    ranges[at - 1][1] = Math.max(ranges[at - 1][1], id + 1);
    return;
  }
  ranges.splice(at, 0, [id, id + 1]);
  closeGaps(ranges);
}

export function excludeIds(ranges: IdRanges, from: number, to: number): IdRanges {
  const kept: IdRanges = [];
  for (const [start, end] of ranges) {
    if (start < from) kept.push([start, Math.min(end, from)]);
    if (end > to) kept.push([Math.max(start, to), end]);
  }
  closeGaps(kept);
  return kept;
}

export function unionOf(all: readonly IdRanges[]): IdRanges {
  const union: IdRanges = [];
  for (const [start, end] of all.length === 1 ? all[0] : all.flat().sort((a, b) => a[0] - b[0])) {
    const last = union.at(-1);
    if (last !== undefined && start <= last[1]) last[1] = Math.max(last[1], end);
    else union.push([start, end]);
  }
  return union;
}

function closeGaps(ranges: IdRanges): void {
  while (ranges.length > MOST_RANGES) {
    const gaps = ranges.slice(1).map(([start], at) => start - ranges[at][1]);
    const at = gaps.indexOf(Math.min(...gaps));
    ranges.splice(at, 2, [ranges[at][0], ranges[at + 1][1]]);
  }
}
