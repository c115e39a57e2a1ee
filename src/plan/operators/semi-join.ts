import type { Place } from "../../common/errors.ts";
import type { Expr } from "../expression.ts";
import type { PhysicalPlan, Relation } from "../plan.ts";
import { consumed, mapRelation, none, type OperatorDefinition, passedOn } from "./definition.ts";

/** The filter `operand [NOT] IN (members)`, for members that never change. Unlike an expression, it can spill. */
export interface SemiJoin {
  readonly kind: "semiJoin";
  readonly input: PhysicalPlan;
  readonly operand: Expr;
  readonly members: Relation<PhysicalPlan>;
  readonly negated: boolean;
  readonly place?: Place;
}

export const SEMI_JOIN: OperatorDefinition<SemiJoin> = {
  map: (join, map) => ({
    ...join,
    input: map.plan(join.input),
    operand: map.expr(join.operand),
    members: mapRelation<PhysicalPlan>(join.members, map),
  }),
  children: ({ input, members }) => [passedOn(input), consumed(members.plan)],
  sets: none,
  reads: none,
  volatile: false,
  describe: ({ operand, members, negated }, printer) =>
    `Hash ${negated ? "anti" : "semi"}-join on ${printer.expr(operand)} = ${printer.expr(members.columns[0])}`,
};
