import type { Expr } from "../expression.ts";
import type { Plan } from "../plan.ts";
import { mapOptional, none, type OperatorDefinition, passedOn } from "./definition.ts";

/** `right` reads nothing of `input`. A cross join is an inner join with no condition. */
export interface Join<Input extends Plan> {
  readonly kind: "join";
  readonly type: "inner" | "left" | "right" | "full";
  readonly input: Input;
  readonly right: Input;
  readonly condition: Expr | null;
}

export interface JoinKey {
  readonly left: Expr;
  readonly right: Expr;
}

export interface JoinMethod {
  /** The equalities in `condition` to hash on. With none, it is a nested-loop join. */
  readonly keys: readonly JoinKey[];
  /** The right side's rows and keys are the same each time that the join starts over. */
  readonly keepsRight: boolean;
}

export const JOIN: OperatorDefinition<Join<Plan> & Partial<JoinMethod>> = {
  map: (join, map) => ({
    ...join,
    input: map.plan(join.input),
    right: map.plan(join.right),
    keys: join.keys?.map((key) => ({ left: map.expr(key.left), right: map.expr(key.right) })),
    condition: mapOptional(join.condition, map),
  }),
  children: ({ input, right }) => [passedOn(input), passedOn(right)],
  sets: none,
  reads: none,
  volatile: false,
  describe({ keys, type, condition }, printer) {
    const on = condition === null ? "" : ` on ${printer.expr(condition)}`;
    return `${keys?.length ? "Hash" : "Loop"} join, ${type}${on}`;
  },
};
