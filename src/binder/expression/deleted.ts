import { isElementType } from "../../plan/build.ts";
import type { Expr, LabelExpr } from "../../plan/expression.ts";
import { BOOL, STRING } from "../../values/type.ts";
import { constant } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { withShared } from "../materialize.ts";
import { callFunction, choose, not } from "./operators.ts";

/** Holds for any set of labels, and a deleted element has none. */
const ANY_LABEL_SET: LabelExpr = {
  kind: "or",
  operands: [{ kind: "anyLabel" }, { kind: "not", operand: { kind: "anyLabel" } }],
};

/** An element whose properties or labels are to be read. Where the dialect asks for it, it fails if it is deleted. */
export function undeleted(context: BindContext, value: Expr): Expr {
  const { slotsBeforeDelete, rules } = context;
  const mayBeDeleted = value.kind === "column" ? value.slot < slotsBeforeDelete : slotsBeforeDelete > 0;
  if (!mayBeDeleted || rules.deletedElements === "readable" || !isElementType(value.type)) return value;
  const message = constant(
    `This ${value.type.kind.toLowerCase()} has been deleted. Read it in a WITH before the DELETE.`,
    STRING,
  );
  const failure = { ...callFunction(context, "ERROR", [message], value.place), type: value.type };
  return withShared(context, value, (element) =>
    choose(not({ kind: "hasLabel", element, label: ANY_LABEL_SET, type: BOOL }), failure, element),
  );
}
