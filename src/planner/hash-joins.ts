/*
 * Finds the equalities that a join can hash on. In `a.x + 1 = b.y AND a.z < b.z`, the first part has one side from each
 * input, so b's rows are stored by `b.y` and each row of a looks up `a.x + 1`. The equalities stay in the condition
 * too, since NULL and NaN hash alike without being equal.
 */

import { conjunction, conjuncts, filtered } from "../plan/build.ts";
import { exprDependencies, planDependencies, slotsRead } from "../plan/dependencies.ts";
import type { Expr, Slot } from "../plan/expression.ts";
import type { JoinKey, JoinMethod } from "../plan/operators/join.ts";
import type { Logical, PhysicalPlan } from "../plan/plan.ts";
import { definedSlots } from "../plan/slots.ts";
import type { Type } from "../values/type.ts";
import type { Planned, PlanningContext } from "./context.ts";
import { asWritten, earlyForm } from "./guards.ts";
import { hasSubquery } from "./rewrite.ts";

const PLAIN_KINDS: readonly Type["kind"][] = ["ANY", "BOOL", "STRING", "INT64", "FLOAT64", "NUMERIC"];

/** A filter is not turned into a join that would store more rows than this, since the filter needs no memory. */
const MOST_HASHED_ROWS = 100_000;
/** Of `queryMemoryBytes`, for each row of a larger scan. Such a row is only an id, and takes less than two thirds of it. */
const BYTES_PER_HASHED_ELEMENT = 32;

/** The most rows of a scan that one more join may hash. A query's tables are all held at once, so they share the room. */
export function mostHashedElements({ budget, hashedRows }: PlanningContext): number {
  return Math.max(MOST_HASHED_ROWS, budget.limits.queryMemoryBytes / BYTES_PER_HASHED_ELEMENT - hashedRows);
}

export function joinMethod(join: Logical<"join">, context: PlanningContext): JoinMethod {
  if (!context.optimize) return { keys: [], keepsRight: false };
  const leftSlots = new Set(definedSlots(join.input));
  const rightSlots = new Set(definedSlots(join.right));
  const keys = equalities(conjuncts(join.condition)).filter(
    ({ left, right }) => readsOnly(left, leftSlots, rightSlots) && readsOnly(right, rightSlots, leftSlots),
  );
  const keepsRight =
    context.isFixed(planDependencies(join.right)) && slotsRead(keys.map(({ right }) => right)).isSubsetOf(rightSlots);
  return { keys, keepsRight };
}

/**
 * Turns a filter on rows that would be read again for every outer row into a join that hashes them once.
 * Null unless a condition equates them with something outside. The conditions have been planned already.
 */
export function filterAsHashJoin(
  outer: PhysicalPlan,
  inner: Pick<Planned, "plan" | "rows"> & { readonly demanded: ReadonlySet<Slot> },
  conditions: readonly Expr[],
  context: PlanningContext,
): PhysicalPlan | null {
  const mostRows = inner.plan.kind === "scan" ? mostHashedElements(context) : MOST_HASHED_ROWS;
  if (inner.rows > mostRows || conditions.some((part) => exprDependencies(part).volatile)) return null;
  const innerSlots = new Set(definedSlots(inner.plan));
  const isInner = (expr: Expr): boolean => exprDependencies(expr).slots.isSubsetOf(innerSlots);
  const isOuter = (expr: Expr): boolean => exprDependencies(expr).slots.isDisjointFrom(innerSlots);
  const keys = equalities(conditions).filter(
    ({ left, right }) => isOuter(left) && isInner(right) && !isOuter(right) && !isInner(left),
  );
  if (keys.length === 0) return null;

  // An error cannot be deferred across stored rows, so a tentative condition is treated as the one that it stands for.
  const early = conditions
    .filter((part) => isInner(part) || isOuter(part))
    .flatMap((part) => earlyForm(asWritten(part), context.rules) ?? []);
  const late = conditions.filter((part) => !early.includes(asWritten(part)));
  const input = filtered(outer, early.filter(isOuter));
  const right = filtered(
    inner.plan,
    early.filter((part) => !isOuter(part)),
  );
  if (!context.isFixed(planDependencies(right))) return null;
  context.hashedRows += inner.rows;
  const carry = [...slotsRead(late).union(inner.demanded).intersection(innerSlots)];
  return { kind: "join", type: "inner", input, right, condition: conjunction(late), keys, keepsRight: true, carry };
}

/** Each equality that can be hashed, both ways round. */
export function equalities(conditions: readonly Expr[]): JoinKey[] {
  return conditions.map(asWritten).flatMap((condition) => {
    if (condition.kind !== "compare" || condition.operator !== "=") return [];
    if (!hashAlike(condition.left.type, condition.right.type) || hasSubquery(condition)) return [];
    return [
      { left: condition.left, right: condition.right },
      { left: condition.right, right: condition.left },
    ];
  });
}

function readsOnly(expr: Expr, side: ReadonlySet<Slot>, otherSide: ReadonlySet<Slot>): boolean {
  const { slots, volatile } = exprDependencies(expr);
  return !volatile && !slots.isDisjointFrom(side) && slots.isDisjointFrom(otherSide);
}

/** Text can equal a date, and an element hashes by its bare id, so those join only with their own type. */
function hashAlike(left: Type, right: Type): boolean {
  return left.kind === right.kind || (PLAIN_KINDS.includes(left.kind) && PLAIN_KINDS.includes(right.kind));
}
