import type { Expr } from "../expression.ts";
import type { Plan } from "../plan.ts";
import { inputOnly, none, type OperatorDefinition } from "./definition.ts";

/** The parts of an AND are tested in order, and the first that is not TRUE drops the row. */
export interface Filter<Input extends Plan> {
  readonly kind: "filter";
  readonly input: Input;
  readonly condition: Expr;
}

export const FILTER: OperatorDefinition<Filter<Plan>> = {
  map: (filter, map) => ({ ...filter, input: map.plan(filter.input), condition: map.expr(filter.condition) }),
  children: inputOnly,
  sets: none,
  reads: none,
  volatile: false,
  describe: ({ condition }, printer) => `Filter ${printer.expr(condition)}`,
};
