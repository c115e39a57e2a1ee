import type { Budget } from "../../common/budget.ts";
import type { KeyPart } from "../../common/keys.ts";
import { collationOf, withCollationsOf } from "../../values/collated-types.ts";
import { type Collator, collator } from "../../values/collation.ts";
import { type GroupKey, groupKey } from "../../values/hash.ts";
import { sizeOf } from "../../values/size.ts";
import type { Type } from "../../values/type.ts";
import { isList, StructValue, type Value } from "../../values/value.ts";
import { Fold, Kept } from "../aggregate/accumulators.ts";
import type { CallContext, ResolvedAggregate, ResolvedScalar } from "../callable.ts";
import { scalarOnDemand } from "../on-demand.ts";
import { COMPARISON_STEPS } from "./collated.ts";

/**
 * Intl has no sort keys to hash. So the first string that a run meets stands for all that equal it under the
 * collation, and is found again by a binary search.
 */
class Representatives {
  readonly #compare: Collator;
  readonly #budget: Budget;
  readonly #sorted: string[] = [];

  constructor(collation: string, budget: Budget) {
    this.#compare = collator(collation);
    this.#budget = budget;
  }

  of(text: string): string {
    const sorted = this.#sorted;
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      this.#budget.step(COMPARISON_STEPS + (text.length >> 3));
      const order = this.#compare(text, sorted[middle]);
      if (order === 0) return sorted[middle];
      if (order > 0) low = middle + 1;
      else high = middle;
    }
    this.#budget.hold(sizeOf(text));
    this.#budget.step(sorted.length >> 8);
    sorted.splice(low, 0, text);
    return text;
  }
}

const byRun = new WeakMap<CallContext, Map<string, Representatives>>();

function representativesOf(context: CallContext, collation: string): Representatives {
  const known = byRun.get(context) ?? new Map<string, Representatives>();
  const representatives = known.get(collation) ?? new Representatives(collation, context.budget);
  byRun.set(context, known.set(collation, representatives));
  return representatives;
}

function keyOf(value: Value, type: Type, context: CallContext): Value {
  context.budget.step();
  if (type.kind === "ARRAY" && isList(value)) return value.map((item) => keyOf(item, type.element, context));
  if (type.kind === "STRUCT" && value instanceof StructValue) {
    const values = value.values.map((field, index) => keyOf(field, type.fields[index].type, context));
    return new StructValue(value.names, values);
  }
  const collation = collationOf(type);
  return collation !== null && typeof value === "string" ? representativesOf(context, collation).of(value) : value;
}

function collationsIn(type: Type): KeyPart {
  if (type.kind === "ARRAY") return collationsIn(type.element);
  return type.kind === "STRUCT" ? type.fields.map((field) => collationsIn(field.type)) : collationOf(type);
}

/** Gives values that are equal just when its arguments are equal under the type's collations. */
export function collationKeyFunction(type: Type): ResolvedScalar {
  const plain = withCollationsOf(type, []);
  return scalarOnDemand(
    "$collation_key",
    collationsIn(type),
    plain,
    ([arg], context) =>
      () =>
        keyOf(arg(), type, context),
  );
}

/** The aggregate of only the first of the values that are equal under the type's collations. */
export function distinctUnder(type: Type, callee: ResolvedAggregate): ResolvedAggregate {
  const accumulator: ResolvedAggregate["accumulator"] = (context) => {
    const inner = callee.accumulator(context);
    const kept = new Kept(context.budget);
    const seen = new Set<GroupKey>();
    return {
      add(first, rest) {
        const key = groupKey(keyOf(first, type, context), context.dialect);
        if (seen.has(key)) return;
        seen.add(key);
        kept.hold(sizeOf(first));
        inner.add(first, rest);
      },
      result() {
        kept.release();
        return inner.result();
      },
    };
  };
  return { ...callee, name: `COLLATED_${callee.name}`, accumulator };
}

/** MIN or MAX of strings. */
export function extremeUnder(collation: string, callee: ResolvedAggregate): ResolvedAggregate {
  const sign = callee.name === "MAX" ? 1 : -1;
  const accumulator: ResolvedAggregate["accumulator"] = ({ budget }) => {
    const compare = collator(collation);
    return new Fold<string>((best, text) => {
      budget.step(COMPARISON_STEPS + (text.length >> 3));
      return sign * compare(text, best) > 0 ? text : best;
    });
  };
  return { ...callee, name: `COLLATED_${callee.name}`, accumulator };
}
