/*
 * One DELETE gathers its elements and then visits each page once. A DELETE for each row rewrites pages every time, so
 * where that makes no difference it becomes one:
 *
 *   FOREACH (x IN duplicates | DETACH DELETE x)      →      DETACH DELETE duplicates
 */

import { exprDependencies } from "../../plan/dependencies.ts";
import type { WriteAction } from "../../plan/operators/write.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import type { Type } from "../../values/type.ts";
import { hasSubquery, someExpr } from "../rewrite.ts";

export function batchDeletes(plan: LogicalPlan): LogicalPlan {
  const apply = readToEnd(plan);
  const input = apply?.kind === "apply" ? readToEnd(apply.input) : null;
  const action = apply?.kind === "apply" ? onlyDeletion(apply.body) : null;
  return input === null || action === null ? plan : { kind: "write", input, actions: [action] };
}

/** The input of a write that only reads all of its rows. */
function readToEnd(plan: LogicalPlan): LogicalPlan | null {
  return plan.kind === "write" && plan.actions.length === 0 ? plan.input : null;
}

/** For a body that gives one empty row, and deletes what the outer row alone names. */
function onlyDeletion(body: LogicalPlan): WriteAction | null {
  if (body.kind !== "aggregate" || body.keys.length + body.calls.length > 0 || body.input.kind !== "write") return null;
  const { input, actions } = body.input;
  const [action] = actions;
  // Whether a node can be deleted without its edges depends on the order.
  if (actions.length > 1 || action?.kind !== "delete" || !(action.detach || isOfEdges(action.element.type)))
    return null;
  const isEachItem =
    input.kind === "unnest" &&
    input.input.kind === "single" &&
    action.element.kind === "column" &&
    action.element.slot === input.slot;
  if (!isEachItem && input.kind !== "single") return null;
  const element = isEachItem ? input.array : action.element;
  const maySeeDeletions = hasSubquery(element) || someExpr(element, ({ kind }) => kind === "lambda");
  return maySeeDeletions || exprDependencies(element).volatile ? null : { ...action, element };
}

function isOfEdges(type: Type): boolean {
  return type.kind === "EDGE" || (type.kind === "ARRAY" && type.element.kind === "EDGE");
}
