import type { Budget } from "../../common/budget.ts";
import { runtimeError } from "../../common/errors.ts";
import { orderValues } from "../../values/compare.ts";
import { sizeOf } from "../../values/size.ts";
import type { Value } from "../../values/value.ts";
import type { Accumulator } from "../callable.ts";

/** A state of fixed size that can take in another's rows all at once, which is what lets a window's frame slide. */
export interface Mergeable extends Accumulator {
  /** `later` is of the same call, and holds rows that follow this one's. It is left as it is. */
  merge(later: this): void;
}

export function isMergeable(accumulator: Accumulator): accumulator is Mergeable {
  return "merge" in accumulator;
}

/** Combines the values by an associative operation. NULL if there are none. */
export class Fold<Item extends Value> implements Mergeable {
  readonly #combine: (total: Item, value: Item) => Item;
  #total: Item | null = null;

  constructor(combine: (total: Item, value: Item) => Item) {
    this.#combine = combine;
  }

  add(value: Value): void {
    if (value !== null)
      this.#total = this.#total === null ? (value as Item) : this.#combine(this.#total, value as Item);
  }

  merge(later: this): void {
    this.add(later.#total);
  }

  result(): Value {
    return this.#total;
  }
}

export class Counter implements Mergeable {
  readonly #counts: (value: Value) => boolean;
  #count = 0;

  constructor(counts: (value: Value) => boolean) {
    this.#counts = counts;
  }

  add(value: Value): void {
    if (this.#counts(value)) this.#count++;
  }

  merge(later: this): void {
    this.#count += later.#count;
  }

  result(): Value {
    return this.#count;
  }
}

/**
 * The bytes that an accumulator keeps. They count until its result is read, after which they are the reader's to
 * count: a subquery that aggregates for each outer row must not add up.
 */
export class Kept {
  readonly #budget: Budget;
  #held = 0;

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  hold(bytes: number): void {
    this.#held += bytes;
    this.#budget.hold(bytes);
    this.#budget.step(bytes >> 6);
  }

  release(): void {
    this.#budget.release(this.#held);
    this.#held = 0;
  }
}

/**
 * MIN and MAX. NaN wins both, unless the order puts it last. With a second argument, the first one of the row where
 * that is least or greatest.
 */
export class Extreme implements Mergeable {
  readonly #sign: 1 | -1;
  readonly #budget: Budget;
  readonly #order: (a: Value, b: Value) => number;
  readonly #nanWins: boolean;
  #key: Value = null;
  #value: Value = null;

  constructor(sign: 1 | -1, budget: Budget, order = orderValues) {
    this.#order = order;
    this.#nanWins = order === orderValues;
    this.#sign = sign;
    this.#budget = budget;
  }

  add(value: Value, rest: readonly Value[]): void {
    const key = rest.length === 0 ? value : rest[0];
    if (key === null || (this.#nanWins && Number.isNaN(this.#key))) return;
    if (typeof key !== "number") this.#budget.step(sizeOf(key) >> 6);
    if (this.#key === null || (this.#nanWins && Number.isNaN(key)) || this.#sign * this.#order(key, this.#key) > 0) {
      this.#key = key;
      this.#value = value;
    }
  }

  merge(later: this): void {
    this.add(later.#value, [later.#key]);
  }

  result(): Value {
    return this.#value;
  }
}

/** For a delimiter, a percentile or a count, which would otherwise be that of whichever row came first. */
export function requireSameSetting(earlier: Value | undefined, setting: Value | undefined): void {
  if (earlier === setting || orderValues(earlier ?? null, setting ?? null) === 0) return;
  throw runtimeError("The last argument of this aggregate must be the same in every row of a group");
}

/** What a buffering accumulator has kept: each row's first argument, and the second, which all rows share. */
export type Finish = (values: readonly Value[], setting: Value | undefined, bytes: number) => Value;

/** Keeps all values, for a result that needs them together. */
export class BufferingAccumulator implements Accumulator {
  readonly #budget: Budget;
  readonly #kept: Kept;
  readonly #finish: Finish;
  readonly #values: Value[] = [];
  #setting: Value | undefined;
  #bytes = 0;

  constructor(budget: Budget, finish: Finish) {
    this.#budget = budget;
    this.#kept = new Kept(budget);
    this.#finish = finish;
  }

  add(value: Value, rest: readonly Value[]): void {
    const setting = rest.at(0);
    const bytes = sizeOf(value);
    this.#kept.hold(bytes);
    this.#bytes += bytes;
    this.#values.push(value);
    if (this.#values.length === 1) this.#setting = setting;
    else requireSameSetting(this.#setting, setting);
  }

  result(): Value {
    this.#kept.release();
    this.#budget.step(this.#values.length);
    return this.#finish(this.#values, this.#setting, this.#bytes);
  }
}
