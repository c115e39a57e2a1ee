import type { Value } from "../../../values/value.ts";
import type { Mergeable } from "../../aggregate/accumulators.ts";
import { aggregateOf, type Feed, type Memory, RowQueue } from "./frame-aggregator.ts";
import { sizeOfGroup, type ValueGroup, type ValueGroups } from "./value-groups.ts";

/** A leaf, and the one inner node that there is for each. */
const LEAF_BYTES = 800;

/** For an aggregate that needs only to know which values the frame has. */
export class DistinctValues extends RowQueue {
  readonly #groups: ValueGroups;
  readonly #finish: (groups: ValueGroups) => Value;

  constructor(groups: ValueGroups, finish: (groups: ValueGroups) => Value) {
    super();
    this.#groups = groups;
    this.#finish = finish;
  }

  static counting(groups: ValueGroups): DistinctValues {
    return new DistinctValues(groups, ({ size }) => size);
  }

  /** Each result takes time for each distinct value, as it must if it lists them. */
  static listing(groups: ValueGroups, feed: Feed): DistinctValues {
    return new DistinctValues(groups, () => aggregateOf(feed, groups.firstRows()));
  }

  result(): Value {
    return this.#finish(this.#groups);
  }

  protected enter(row: number): void {
    this.#groups.enter(row);
  }

  protected leave(row: number): void {
    this.#groups.leave(row);
  }
}

/**
 * A segment tree with a leaf for each distinct value of the frame, as for SUM(DISTINCT …). A value that enters or
 * leaves changes the states on the way from its leaf to the root, and nothing is subtracted.
 */
export class DistinctTree extends RowQueue {
  readonly #groups: ValueGroups;
  readonly #feed: Feed<Mergeable>;
  readonly #memory: Memory;
  /** The leaves come first. Entry n of a level merges the entries 2n and 2n + 1 of the one before. */
  readonly #levels: Mergeable[][] = [[]];
  readonly #leafOf = new Map<ValueGroup, number>();
  readonly #freeLeaves: number[] = [];

  constructor(groups: ValueGroups, feed: Feed<Mergeable>, memory: Memory) {
    super();
    this.#groups = groups;
    this.#feed = feed;
    this.#memory = memory;
  }

  result(): Value {
    return (this.#levels[this.#levels.length - 1][0] ?? this.#feed.start()).result();
  }

  protected enter(row: number): void {
    const group = this.#groups.enter(row);
    if (sizeOfGroup(group) > 1) return;
    if (this.#freeLeaves.length === 0) this.#memory.add(LEAF_BYTES);
    const leaf = this.#freeLeaves.pop() ?? this.#levels[0].length;
    const state = this.#feed.start();
    this.#feed.add(state, row);
    this.#leafOf.set(group, leaf);
    this.#setLeaf(leaf, state);
  }

  protected leave(row: number): void {
    const group = this.#groups.leave(row);
    if (sizeOfGroup(group) > 0) return;
    const leaf = this.#leafOf.get(group) as number;
    this.#leafOf.delete(group);
    this.#freeLeaves.push(leaf);
    this.#setLeaf(leaf, this.#feed.start());
  }

  #setLeaf(leaf: number, state: Mergeable): void {
    const levels = this.#levels;
    levels[0][leaf] = state;
    for (let level = 0, at = leaf >> 1; levels[level].length > 1; level++, at >>= 1) {
      const parent = this.#feed.start();
      for (const child of levels[level].slice(2 * at, 2 * at + 2)) parent.merge(child);
      levels[level + 1] ??= [];
      levels[level + 1][at] = parent;
    }
  }
}
