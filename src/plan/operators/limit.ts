import type { Expr } from "../expression.ts";
import type { Plan } from "../plan.ts";
import { inputOnly, mapOptional, none, type OperatorDefinition } from "./definition.ts";

/** A NULL or negative count or offset is a run-time error. */
export interface Limit<Input extends Plan> {
  readonly kind: "limit";
  readonly input: Input;
  readonly count: Expr | null;
  readonly offset: Expr | null;
}

export const LIMIT: OperatorDefinition<Limit<Plan>> = {
  map: (limit, map) => ({
    ...limit,
    input: map.plan(limit.input),
    count: mapOptional(limit.count, map),
    offset: mapOptional(limit.offset, map),
  }),
  children: inputOnly,
  sets: none,
  reads: none,
  volatile: false,
  describe: ({ count, offset }, printer) =>
    `Limit ${count === null ? "none" : printer.expr(count)}${offset === null ? "" : ` offset ${printer.expr(offset)}`}`,
};
