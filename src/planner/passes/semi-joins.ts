import { conjunction, conjuncts, filtered } from "../../plan/build.ts";
import type { Expr } from "../../plan/expression.ts";
import type { SemiJoin } from "../../plan/operators/semi-join.ts";
import type { PhysicalPlan, Relation } from "../../plan/plan.ts";
import { equalities } from "../hash-joins.ts";
import { rewriteBottomUp } from "../rewrite.ts";

/** Gives each `x [NOT] IN (subquery)` of a condition an operator of its own, if the subquery runs only once. */
export function useSemiJoins(relation: Relation<PhysicalPlan>): Relation<PhysicalPlan> {
  return rewriteBottomUp(relation, (plan) => {
    if (plan.kind !== "filter" && plan.kind !== "batchScan" && (plan.kind !== "join" || plan.type !== "inner"))
      return plan;
    const conditions = conjuncts(plan.condition);
    const first = conditions.findIndex((condition) => asSemiJoin(condition) !== null);
    // A join must keep the equalities that it hashes on.
    if (first < 0 || (plan.kind === "join" && equalities(conditions.slice(first)).length > 0)) return plan;
    const { estimatedRows } = plan;
    const before = conditions.slice(0, first);
    let input: PhysicalPlan =
      plan.kind === "filter" ? filtered(plan.input, before) : { ...plan, condition: conjunction(before) };
    for (const condition of conditions.slice(first)) {
      const join = asSemiJoin(condition);
      input = { ...(join === null ? { kind: "filter", condition } : join), input, estimatedRows };
    }
    return input;
  });
}

function asSemiJoin(condition: Expr): Omit<SemiJoin, "input"> | null {
  const test = condition.kind === "not" ? condition.operand : condition;
  if (test.kind !== "in" || test.list.kind !== "cached" || test.list.dependsOn.length > 0) return null;
  const list = test.list.operand;
  if (list.kind !== "subplan" || list.mode !== "members") return null;
  return {
    kind: "semiJoin",
    operand: test.operand,
    members: list.relation,
    negated: test !== condition,
    place: test.place,
  };
}
