import { groupKey, rowKey } from "../../values/hash.ts";
import { ANY } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { KeySet } from "../key-set.ts";
import { DistinctCursor } from "../operators/distinct.ts";
import { type Level, Overflow, type StandIn, standIn } from "../spill/overflow.ts";
import type { GroupMemory } from "./memory.ts";

const EMPTY_SET_BYTES = 240;

/** One call with DISTINCT, in one group. */
export interface Taker {
  /** Gets each different value once. */
  take(first: Value, rest: readonly Value[]): void;
}

/**
 * Passes each value to its taker the first time that it comes. Once memory is full, a value that may be new is spilled,
 * and those that prove to be are passed on when the input has ended.
 */
export class DistinctValues {
  readonly #run: Run;
  readonly #memory: GroupMemory;
  readonly #level: Level;
  #takers: Taker[] = [];
  #seen: KeySet[] = [];
  #overflow: Overflow | null = null;
  /** A spilled row: the taker's number, the first argument, and a list of the others or NULL. */
  #columns: StandIn[] | undefined;
  #hasOthers = false;

  constructor(memory: GroupMemory, level: Level, run: Run) {
    this.#run = run;
    this.#memory = memory;
    this.#level = level;
  }

  /** Gives the taker's number. */
  register(taker: Taker): number {
    this.#memory.seen.add(EMPTY_SET_BYTES);
    this.#seen.push(new KeySet(this.#memory.seen));
    return this.#takers.push(taker) - 1;
  }

  /** Without `mayWait`, a new value is passed on now or the query fails for memory. */
  offer(taker: number, first: Value, rest: readonly Value[], mayWait: boolean): void {
    const { dialect, budget } = this.#run;
    const key = rest.length === 0 ? groupKey(first, dialect) : rowKey([first, ...rest], dialect);
    if (typeof key === "string") budget.step(1 + (key.length >> 5));
    if (mayWait && this.#overflow !== null) {
      this.#hasOthers ||= rest.length > 0;
      if (!this.#seen[taker].has(key))
        this.#overflow.save(key, [taker, first, rest.length > 0 ? [...rest] : null], taker);
    } else if (this.#seen[taker].add(key)) {
      this.#takers[taker].take(first, rest);
      if (mayWait && this.#memory.isFull) this.#startOverflow();
    }
  }

  /** Call when the input has ended. */
  finish(): void {
    const takers = this.#takers;
    this.#forgetSets();
    if (this.#overflow === null || this.#columns === undefined) return;
    const { frame } = this.#run;
    const [taker, first, rest] = this.#columns;
    // One key alone needs no encoding.
    const keys = takers.length === 1 && !this.#hasOthers ? [first] : this.#columns;
    const carry = this.#columns.map(({ slot }) => slot);
    const rows = this.#overflow.replay(
      (partition, level) => new DistinctCursor(partition, keys, () => carry, level, this.#run),
    );
    while (rows.next())
      takers[frame[taker.slot] as number].take(frame[first.slot], (frame[rest.slot] ?? []) as Value[]);
    this.clear();
  }

  clear(): void {
    this.#forgetSets();
    this.#overflow?.discard();
    this.#overflow = null;
  }

  #startOverflow(): void {
    this.#columns ??= [ANY, ANY, ANY].map((type) => standIn(type, this.#run));
    const slots = this.#columns.map(({ slot }) => slot);
    this.#overflow = new Overflow(this.#run, slots, this.#level, this.#memory.bytes);
  }

  #forgetSets(): void {
    if (this.#takers.length === 0) return;
    this.#takers = [];
    this.#seen = [];
    this.#memory.seen.clear();
  }
}
