import type { Place } from "../../common/errors.ts";
import type { ResolvedAggregate } from "../../functions/callable.ts";
import type { Expr, Slot } from "../expression.ts";
import type { Plan } from "../plan.ts";
import { consumed, mapAll, mapValue, type OperatorDefinition, type PartMapper, present, slotOf } from "./definition.ts";
import type { Assignment } from "./extend.ts";
import { mapSortKeys, type SortKey } from "./sort.ts";

export interface AggregateCall {
  readonly slot: Slot;
  readonly callee: ResolvedAggregate;
  /** Empty for `COUNT(*)`. */
  readonly args: readonly Expr[];
  readonly distinct: boolean;
  readonly ignoreNulls: boolean;
  readonly safe?: boolean;
  /** The slot then holds a struct of the result and, if working it out failed, the error's message. */
  readonly defersErrors?: boolean;
  readonly where?: Expr;
  readonly having?: { readonly keep: "min" | "max"; readonly value: Expr };
  readonly orderBy?: readonly SortKey[];
  readonly limit?: Expr;
  readonly place?: Place;
}

export function isPlainCount(call: AggregateCall): boolean {
  return (
    call.callee.name === "COUNT" && !call.distinct && !call.where && !call.having && !call.limit && !call.defersErrors
  );
}

/** Whether it evaluates its arguments for every row, and nothing else. */
export function isSimpleCall(call: AggregateCall): boolean {
  return !call.where && !call.having && !call.orderBy?.length && !call.defersErrors;
}

/** Gives its keys' and calls' slots alone. With no keys, it gives one row even for no input. */
export interface Aggregate<Input extends Plan> {
  readonly kind: "aggregate";
  readonly input: Input;
  readonly keys: readonly Assignment[];
  readonly calls: readonly AggregateCall[];
  /** Each set lists positions in `keys`; the other keys are NULL. `slot` gets the position of the row's set. */
  readonly groupingSets?: { readonly sets: readonly (readonly number[])[]; readonly slot: Slot };
}

export interface Weighted {
  /** An input row stands for the product of these slots. Empty unless every call is a plain count. */
  readonly weights: readonly Slot[];
}

export const AGGREGATE: OperatorDefinition<Aggregate<Plan> & Partial<Weighted>> = {
  map: (aggregate, map) => ({
    ...aggregate,
    input: map.plan(aggregate.input),
    keys: aggregate.keys.map((key) => mapValue(key, map)),
    calls: aggregate.calls.map((call) => mapCall(call, map)),
  }),
  children: ({ input }) => [consumed(input)],
  sets: ({ keys, calls, groupingSets }) => [...keys.map(slotOf), ...calls.map(slotOf), ...present(groupingSets?.slot)],
  reads: ({ weights }) => weights ?? [],
  volatile: false,
  describe({ keys, calls }, printer) {
    const results = calls.map(
      ({ callee, args, distinct }) => `${callee.name}(${distinct ? "DISTINCT " : ""}${printer.list(args) || "*"})`,
    );
    const by = keys.length === 0 ? [] : ["by", printer.list(keys.map((key) => key.value))];
    return ["Aggregate", results.join(", "), ...by].filter((words) => words !== "").join(" ");
  },
};

function mapCall(call: AggregateCall, map: PartMapper): AggregateCall {
  return {
    ...call,
    args: mapAll(call.args, map),
    where: call.where && map.expr(call.where),
    having: call.having && mapValue(call.having, map),
    orderBy: call.orderBy && mapSortKeys(call.orderBy, map),
    limit: call.limit && map.expr(call.limit),
  };
}
