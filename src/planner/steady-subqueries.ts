import type { Expr } from "../plan/expression.ts";
import type { Physical, Plan } from "../plan/plan.ts";
import { mapExpr, mapPlan, operandsOf, visitor } from "../plan/traverse.ts";
import { containsType, isGraphType } from "../values/type-rules.ts";

/**
 * Whether an expression gives the same all through a write that only sets properties, since it reads none of them. In
 * `SET u.share = u.score / VALUE { MATCH (v) RETURN SUM(v.score) }`, the sum is then worked out once.
 */
export function isUnaffectedBy({ actions }: Physical<"write">, subject: Expr): boolean {
  const names = actions.flatMap((action) => (action.kind === "setProperty" ? action.name.toLowerCase() : []));
  let isAffected = names.length < actions.length;
  const look = visitor(
    (expr) => {
      isAffected ||= mayRead(expr, names);
      if (!isAffected) mapExpr(expr, look);
    },
    (plan: Plan) => {
      isAffected ||= plan.kind === "procedureCall";
      if (!isAffected) mapPlan(plan, look);
    },
  );
  look.expr(subject);
  return !isAffected;
}

/** A function that is given a whole element may read any of its properties. */
function mayRead(expr: Expr, names: readonly string[]): boolean {
  if (expr.kind === "property") return expr.names.some((name) => names.includes(name.toLowerCase()));
  if (expr.kind === "member") return names.includes(expr.name.toLowerCase());
  return expr.kind === "score" || ((expr.kind === "call" || expr.kind === "cast") && mayPassElement(expr));
}

function mayPassElement(expr: Expr): boolean {
  if (expr.kind === "property") return false;
  if (expr.kind === "column") return containsType(expr.type, (type) => isGraphType(type) || type.kind === "ANY");
  return operandsOf(expr).some(mayPassElement);
}
