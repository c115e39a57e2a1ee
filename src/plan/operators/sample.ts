import type { Expr, Slot } from "../expression.ts";
import type { Plan } from "../plan.ts";
import { inputOnly, mapAll, mapOptional, none, type OperatorDefinition, present } from "./definition.ts";

export interface Sample<Input extends Plan> {
  readonly kind: "sample";
  readonly input: Input;
  /** `size` is a percentage for `bernoulli`, and rows for `reservoir`. */
  readonly method: "bernoulli" | "reservoir";
  readonly size: Expr;
  readonly partitionBy: readonly Expr[];
  readonly seed: Expr | null;
  readonly weightSlot: Slot | null;
}

export const SAMPLE: OperatorDefinition<Sample<Plan>> = {
  map: (sample, map) => ({
    ...sample,
    input: map.plan(sample.input),
    size: map.expr(sample.size),
    partitionBy: mapAll(sample.partitionBy, map),
    seed: mapOptional(sample.seed, map),
  }),
  children: inputOnly,
  sets: ({ weightSlot }) => present(weightSlot),
  reads: none,
  volatile: true,
  describe: ({ method, size }, printer) => `Sample ${method} ${printer.expr(size)}`,
};
