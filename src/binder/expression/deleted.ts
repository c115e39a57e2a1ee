import { unlessDeleted } from "../../functions/cypher/deleted.ts";
import { isElementType } from "../../plan/build.ts";
import type { Expr } from "../../plan/expression.ts";
import type { BindContext } from "../context.ts";
import { callOf } from "./on-demand.ts";

/** A value whose properties or labels are to be read. Where the dialect asks for it, a deleted element is an error. */
export function undeleted(context: BindContext, value: Expr): Expr {
  const { slotsBeforeDelete, rules } = context;
  const mayBeDeleted = value.kind === "column" ? value.slot < slotsBeforeDelete : slotsBeforeDelete > 0;
  const mayBeElement = isElementType(value.type) || value.type.kind === "ANY";
  if (!mayBeDeleted || !mayBeElement || rules.deletedElements === "readable") return value;
  return callOf(unlessDeleted(value.type), [value], value.place);
}
