import { conjunction, conjuncts, filtered } from "../plan/build.ts";
import { exprDependencies, planDependencies, slotsRead } from "../plan/dependencies.ts";
import type { Expr, Slot } from "../plan/expression.ts";
import type { Join, Plan } from "../plan/operator.ts";
import { definedSlots } from "../plan/slots.ts";
import type { Type } from "../values/type.ts";
import type { Planned, PlanningContext } from "./context.ts";
import { hasSubquery, mayFail } from "./rewrite.ts";

const PLAIN_KINDS: readonly Type["kind"][] = ["ANY", "BOOL", "STRING", "INT64", "FLOAT64", "NUMERIC"];

/** A filter is not turned into a join that would store more rows than this, since the filter needs no memory. */
const MOST_HASHED_ROWS = 100_000;

/** Finds the equalities between a join's two sides. They stay in the condition too, since NULL and NaN hash alike. */
export function withHashKeys(join: Join, context: PlanningContext): Join {
  const leftSlots = new Set(definedSlots(join.input));
  const rightSlots = new Set(definedSlots(join.right));
  const keys = equalities(conjuncts(join.condition)).filter(
    ({ left, right }) => readsOnly(left, leftSlots, rightSlots) && readsOnly(right, rightSlots, leftSlots),
  );
  const keepsRight =
    context.isFixed(planDependencies(join.right)) && slotsRead(keys.map(({ right }) => right)).isSubsetOf(rightSlots);
  return { ...join, keys, keepsRight };
}

/**
 * Turns a filter on rows that would be read again for every outer row into a join that hashes them once.
 * Null unless a condition equates them with something outside. The conditions have been planned already.
 */
export function hashingFilter(
  outer: Plan,
  inner: Pick<Planned, "plan" | "rows"> & { readonly demanded: ReadonlySet<Slot> },
  conditions: readonly Expr[],
  context: PlanningContext,
): Plan | null {
  if (inner.rows > MOST_HASHED_ROWS || conditions.some((part) => exprDependencies(part).volatile)) return null;
  const innerSlots = new Set(definedSlots(inner.plan));
  const isInner = (expr: Expr): boolean => exprDependencies(expr).slots.isSubsetOf(innerSlots);
  const isOuter = (expr: Expr): boolean => exprDependencies(expr).slots.isDisjointFrom(innerSlots);
  const firstShared = conditions.findIndex((part) => !isInner(part) && !isOuter(part));
  // These may see rows that the first condition on both sides would have kept from them.
  const early = conditions.filter((part, index) => index <= firstShared || !mayFail(part));
  const ofOuter = early.filter(isOuter);
  const ofInner = early.filter((part) => isInner(part) && !isOuter(part));
  const shared = conditions.filter((part) => !ofOuter.includes(part) && !ofInner.includes(part));
  const keys = equalities(early.filter((part) => shared.includes(part))).filter(
    ({ left, right }) => isOuter(left) && isInner(right),
  );
  const input = filtered(outer, ofOuter);
  const right = filtered(inner.plan, ofInner);
  if (keys.length === 0 || !context.isFixed(planDependencies(right))) return null;
  const carry = [...slotsRead(shared).union(inner.demanded).intersection(innerSlots)];
  return { kind: "join", type: "inner", input, right, condition: conjunction(shared), keys, keepsRight: true, carry };
}

/** Each equality that can be hashed, both ways round. */
function equalities(conditions: readonly Expr[]): { left: Expr; right: Expr }[] {
  return conditions.flatMap((condition) => {
    if (condition.kind !== "compare" || condition.operator !== "=") return [];
    if (!hashAlike(condition.left.type, condition.right.type) || hasSubquery(condition)) return [];
    return [
      { left: condition.left, right: condition.right },
      { left: condition.right, right: condition.left },
    ];
  });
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
