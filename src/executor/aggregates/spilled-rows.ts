import { ownDependencies } from "../../plan/dependencies.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import { isSimpleCall } from "../../plan/operators/aggregate.ts";
import type { Physical } from "../../plan/plan.ts";
import { INT64 } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { compileUnboxed } from "../expressions/element.ts";
import { standIn } from "../spill/overflow.ts";

/** What an aggregation keeps of a row that it has no room for, and how it aggregates such rows later. */
export interface SpilledRows {
  /** The same aggregation over `slots`, with no grouping sets: a row's set is its last key. */
  readonly plan: Physical<"aggregate">;
  readonly slots: readonly Slot[];
  /** The current row, in an array that is reused. */
  row(keys: readonly Value[]): Value[];
}

/**
 * Arguments are evaluated before they are spilled, while their pages are at hand. A call that may not need its
 * arguments, as under WHERE, keeps the slots that it reads instead.
 */
export function spilledRows(plan: Physical<"aggregate">, run: Run): SpilledRows {
  const slots: Slot[] = [];
  const evaluators: (() => Value)[] = [];
  const keyIn = (slot: Slot, { type }: Pick<Expr, "type">): { slot: Slot; value: Expr } => {
    const value = standIn(type, run);
    slots.push(value.slot);
    return { slot, value };
  };
  const evaluated = (argument: Expr): Expr => {
    if (argument.kind === "constant" || argument.kind === "parameter") return argument;
    const value = standIn(argument.type, run);
    slots.push(value.slot);
    evaluators.push(compileUnboxed(argument, run));
    return value;
  };
  const keys = plan.keys.map(({ slot, value }) => keyIn(slot, value));
  if (plan.groupingSets !== undefined) keys.push(keyIn(plan.groupingSets.slot, { type: INT64 }));
  const calls = plan.calls.map((call) => (isSimpleCall(call) ? { ...call, args: call.args.map(evaluated) } : call));
  for (const slot of ownDependencies({ ...plan, keys: [], calls: plan.calls.filter((call) => !isSimpleCall(call)) })
    .slots) {
    slots.push(slot);
    evaluators.push(() => run.frame[slot]);
  }
  const row: Value[] = [];
  return {
    plan: { ...plan, keys, calls, groupingSets: undefined },
    slots,
    row(keyValues: readonly Value[]): Value[] {
      for (let at = 0; at < keys.length; at++) row[at] = keyValues[at];
      for (let at = 0; at < evaluators.length; at++) row[keys.length + at] = evaluators[at]();
      return row;
    },
  };
}
