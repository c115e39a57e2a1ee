import { firstReached } from "../search.ts";

/** Both lists are by the id of the space. */
export type StoredPageMap = [lastAllocated: number[], ranges: (readonly number[])[]];

const NO_RANGES: readonly number[] = [];

/**
 * Which pages exist, so that a missing page is told from an empty one.
 *
 * A page with a fixed place, such as that of the nodes 0 to 4,095, exists if it is listed here, as ranges: [0, 3, 7, 8]
 * means the pages 0, 1, 2 and 7. Any other page is given a number that is never used again, and exists if another page
 * points to it.
 */
export class PageMap {
  readonly stored: StoredPageMap;

  constructor(stored: StoredPageMap = [[], []]) {
    this.stored = stored;
  }

  copy(): PageMap {
    return new PageMap([[...this.stored[0]], [...this.stored[1]]]);
  }

  lastAllocated(spaceId: number): number {
    return this.stored[0][spaceId] ?? 0;
  }

  /** Takes `count` numbers, and gives the last. The first ever is 1. */
  allocate(spaceId: number, count = 1): number {
    const [last] = this.stored;
    while (last.length <= spaceId) last.push(0);
    last[spaceId] += count;
    return last[spaceId];
  }

  has(spaceId: number, number: number): boolean {
    return boundsUpTo(this.#ranges(spaceId), number) % 2 === 1;
  }

  set(spaceId: number, number: number, exists: boolean): void {
    if (this.has(spaceId, number) === exists) return;
    const ranges = toggled(toggled(this.#ranges(spaceId), number), number + 1);
    const [, all] = this.stored;
    while (all.length <= spaceId) all.push(NO_RANGES);
    all[spaceId] = ranges;
  }

  *numbers(spaceId: number): Generator<number> {
    const ranges = this.#ranges(spaceId);
    for (let at = 0; at < ranges.length; at += 2) {
      for (let number = ranges[at]; number < ranges[at + 1]; number++) yield number;
    }
  }

  #ranges(spaceId: number): readonly number[] {
    return this.stored[1][spaceId] ?? NO_RANGES;
  }
}

function boundsUpTo(bounds: readonly number[], number: number): number {
  return firstReached(0, bounds.length, (at) => bounds[at] > number);
}

/** Adds a bound, or takes it away if it is there. */
function toggled(bounds: readonly number[], bound: number): number[] {
  const at = boundsUpTo(bounds, bound);
  return at > 0 && bounds[at - 1] === bound ? bounds.toSpliced(at - 1, 1) : bounds.toSpliced(at, 0, bound);
}
