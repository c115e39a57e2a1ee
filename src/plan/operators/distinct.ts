import type { Expr } from "../expression.ts";
import type { Plan } from "../plan.ts";
import { inputOnly, mapAll, none, type OperatorDefinition } from "./definition.ts";

/** Keeps the first row for each value of `keys`. Later operators may read only what the keys determine. */
export interface Distinct<Input extends Plan> {
  readonly kind: "distinct";
  readonly input: Input;
  readonly keys: readonly Expr[];
}

export const DISTINCT: OperatorDefinition<Distinct<Plan>> = {
  map: (distinct, map) => ({ ...distinct, input: map.plan(distinct.input), keys: mapAll(distinct.keys, map) }),
  children: inputOnly,
  sets: none,
  reads: none,
  volatile: false,
  describe: ({ keys }, printer) => `Distinct ${printer.list(keys)}`,
};
