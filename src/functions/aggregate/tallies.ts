import { runtimeError } from "../../common/errors.ts";
import { type GroupKey, groupKey } from "../../values/hash.ts";
import { sizeOf } from "../../values/size.ts";
import type { Value } from "../../values/value.ts";
import type { Accumulator, CallContext } from "../callable.ts";
import { Counter, Kept, requireSameSetting } from "./accumulators.ts";
import { numberOf } from "./statistics.ts";
import { Sum } from "./sum.ts";

const TALLY_BYTES = 120;

interface Tally {
  readonly value: Value;
  readonly total: Accumulator;
}

/** A count or a sum for each distinct value. */
export class Tallies implements Accumulator {
  readonly #context: CallContext;
  readonly #kept: Kept;
  readonly #tallies = new Map<GroupKey, Tally>();
  readonly #finish: (tallies: Tally[], last: Value) => Value;
  #last: Value | undefined;

  constructor(context: CallContext, finish: (tallies: Tally[], last: Value) => Value) {
    this.#context = context;
    this.#kept = new Kept(context.budget);
    this.#finish = finish;
  }

  add(value: Value, rest: readonly Value[]): void {
    const weight = rest.length === 2 ? rest[0] : 1;
    if (weight !== null && !(numberOf(weight) >= 0)) throw runtimeError("A weight cannot be negative or NaN");
    const bytes = sizeOf(value);
    this.#context.budget.step(bytes >> 2);
    const key = groupKey(value, this.#context.dialect);
    const tally = this.#tallies.get(key) ?? {
      value,
      total: rest.length === 2 ? new Sum(false) : new Counter(() => true),
    };
    if (!this.#tallies.has(key)) this.#kept.hold(2 * bytes + TALLY_BYTES);
    this.#tallies.set(key, tally);
    if (weight !== null) tally.total.add(weight, []);
    if (this.#last === undefined) this.#last = rest.at(-1);
    else requireSameSetting(this.#last, rest.at(-1));
  }

  result(): Value {
    this.#kept.release();
    this.#context.budget.step(this.#tallies.size * 4);
    return this.#finish([...this.#tallies.values()], this.#last ?? null);
  }
}
