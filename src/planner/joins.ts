import { conjuncts } from "../plan/build.ts";
import { exprDependencies } from "../plan/dependencies.ts";
import type { Expr, Slot } from "../plan/expression.ts";
import type { Join, Plan, PlanOf } from "../plan/operator.ts";
import { definedSlots } from "../plan/slots.ts";
import type { Type } from "../values/type.ts";
import { hasSubquery } from "./rewrite.ts";

const PLAIN_KINDS: readonly Type["kind"][] = ["ANY", "BOOL", "STRING", "INT64", "FLOAT64", "NUMERIC"];

/** Finds the equalities between a join's two sides. They stay in the condition too, since NULL and NaN hash alike. */
export function withHashKeys(join: PlanOf<"join">): PlanOf<"join"> {
  const leftSlots = new Set(definedSlots(join.input));
  const rightSlots = new Set(definedSlots(join.right));
  const keys = conjuncts(join.condition).flatMap((condition) => {
    if (condition.kind !== "compare" || condition.operator !== "=") return [];
    if (!hashAlike(condition.left.type, condition.right.type) || hasSubquery(condition)) return [];
    return [
      { left: condition.left, right: condition.right },
      { left: condition.right, right: condition.left },
    ].filter(({ left, right }) => readsOnly(left, leftSlots, rightSlots) && readsOnly(right, rightSlots, leftSlots));
  });
  return { ...join, keys };
}

/** Orders the tables of a cross join so that each has a condition with those before it, wherever one does. */
export function connectedJoin(join: Join, conditions: readonly Expr[]): Join {
  const waiting: Join[] = [];
  let plan: Plan = join;
  for (; plan.kind === "join" && plan.type === "inner" && plan.condition === null; plan = plan.input)
    waiting.unshift(plan);
  const joined = new Set(definedSlots(plan));
  const connects = ({ right }: Join): boolean => {
    const own = new Set(definedSlots(right));
    return conditions.some((condition) => {
      const { slots } = exprDependencies(condition);
      return !slots.isDisjointFrom(own) && !slots.isDisjointFrom(joined);
    });
  };
  while (waiting.length > 0) {
    const [next] = waiting.splice(Math.max(0, waiting.findIndex(connects)), 1);
    for (const slot of definedSlots(next.right)) joined.add(slot);
    plan = { ...next, input: plan };
  }
  return plan as Join;
}

function readsOnly(expr: Expr, side: ReadonlySet<Slot>, otherSide: ReadonlySet<Slot>): boolean {
  const { slots, volatile } = exprDependencies(expr);
  return !volatile && !slots.isDisjointFrom(side) && slots.isDisjointFrom(otherSide);
}

/** Text can equal a date, and an element hashes by its bare id, so those join only with their own type. */
function hashAlike(left: Type, right: Type): boolean {
  return left.kind === right.kind || (PLAIN_KINDS.includes(left.kind) && PLAIN_KINDS.includes(right.kind));
}
