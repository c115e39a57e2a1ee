import { type GroupKey, rowKey } from "../../../values/hash.ts";
import type { Value } from "../../../values/value.ts";
import type { CallContext } from "../../callable.ts";
import type { Memory } from "./frame-aggregator.ts";

const GROUP_BYTES = 200;

/** The rows of a frame that have one value. */
export interface ValueGroup {
  /** In order. Those before `head` have left the frame. */
  readonly rows: number[];
  head: number;
}

export function sizeOfGroup({ rows, head }: ValueGroup): number {
  return rows.length - head;
}

/** Groups the rows of a frame by value, as they enter and leave it. */
export class ValueGroups {
  readonly #valuesOf: (row: number) => readonly Value[];
  readonly #context: CallContext;
  readonly #memory: Memory;
  readonly #groups = new Map<GroupKey, ValueGroup>();

  constructor(valuesOf: (row: number) => readonly Value[], context: CallContext, memory: Memory) {
    this.#valuesOf = valuesOf;
    this.#context = context;
    this.#memory = memory;
  }

  get size(): number {
    return this.#groups.size;
  }

  /** The first row of each value, in order. */
  firstRows(): number[] {
    return Array.from(this.#groups.values(), ({ rows, head }) => rows[head]).sort((a, b) => a - b);
  }

  enter(row: number): ValueGroup {
    const key = this.#keyOf(row);
    const group = this.#groups.get(key) ?? { rows: [], head: 0 };
    if (group.rows.push(row) === 1) {
      this.#groups.set(key, group);
      this.#memory.add(bytesOf(key));
    }
    return group;
  }

  leave(row: number): ValueGroup {
    const key = this.#keyOf(row);
    const group = this.#groups.get(key) as ValueGroup;
    if (++group.head === group.rows.length) {
      this.#groups.delete(key);
      this.#memory.remove(bytesOf(key));
    }
    return group;
  }

  #keyOf(row: number): GroupKey {
    const key = rowKey(this.#valuesOf(row), this.#context.dialect);
    this.#context.budget.step(bytesOf(key) >> 6);
    return key;
  }
}

function bytesOf(key: GroupKey): number {
  return GROUP_BYTES + (typeof key === "string" ? 2 * key.length : 0);
}
