import { invalidQuery } from "../../common/errors.ts";
import { labelsNamedBy } from "../../functions/dynamic-syntax.ts";
import type { Expression, LabelExpression } from "../../language/ast.ts";
import type { Expr, LabelExpr } from "../../plan/expression.ts";
import { bothLabels } from "../../plan/labels.ts";
import type { WrittenLabel } from "../../plan/operators/write.ts";
import { BOOL, typeName } from "../../values/type.ts";
import type { ElementKind } from "../../values/value.ts";
import { constant } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { at, callFunction, connect, not } from "../expression/operators.ts";
import type { Scope } from "../scope.ts";
import { bindLabelExpression, nameToWrite } from "./schema.ts";

/** What a label expression asks of an element: the part that is known before the run, and the tests for the rest. */
export interface LabelConditions {
  readonly label: LabelExpr | null;
  readonly tests: readonly Expr[];
}

export function bindLabelConditions(
  context: BindContext,
  syntax: LabelExpression,
  element: Expr,
  scope: Scope,
): LabelConditions {
  const { kind: type } = element.type;
  const kind = type === "NODE" ? "node" : type === "EDGE" ? "edge" : null;
  if (isStatic(syntax)) return { label: bindLabelExpression(context, syntax, kind), tests: [] };
  const test = (operand: LabelExpression): Expr => bindLabelTest(context, operand, element, scope);
  switch (syntax.kind) {
    case "dynamicLabel": {
      const { needs, place } = syntax;
      const value = bindDynamicLabel(context, syntax.value, scope);
      // Reading a parameter costs the plan its place in the cache, but lets it start from the label or an index.
      const known = context.valueOf(value);
      if (known === undefined) {
        return {
          label: null,
          tests: [callFunction(context, "$has_labels", [element, value, constant(needs === "all", BOOL)], place)],
        };
      }
      const names = at(place, () => labelsNamedBy(known));
      context.grow(names.length);
      const operands = names.map((name): LabelExpression => ({ kind: "label", name, place }));
      const listed: LabelExpression = { kind: needs === "all" ? "allLabels" : "someLabel", operands, place };
      return { label: bindLabelExpression(context, operands.length === 1 ? operands[0] : listed, kind), tests: [] };
    }
    case "allLabels": {
      const parts = syntax.operands.map((operand) => bindLabelConditions(context, operand, element, scope));
      return { label: parts.map(({ label }) => label).reduce(bothLabels), tests: parts.flatMap(({ tests }) => tests) };
    }
    case "someLabel":
      return { label: null, tests: [connect("or", syntax.operands.map(test))] };
    case "notLabel":
      return { label: null, tests: [not(test(syntax.operand))] };
    default:
      throw new Error("Expected a dynamic label");
  }
}

export function bindLabelTest(context: BindContext, syntax: LabelExpression, element: Expr, scope: Scope): Expr {
  const { label, tests } = bindLabelConditions(context, syntax, element, scope);
  return connect("and", label === null ? tests : [{ kind: "hasLabel", element, label, type: BOOL }, ...tests]);
}

/** The labels that INSERT, MERGE, SET or REMOVE writes. */
export function bindWrittenLabels(
  context: BindContext,
  syntax: LabelExpression | null,
  kind: ElementKind | null,
  scope: Scope,
): WrittenLabel[] {
  if (syntax === null) return [];
  if (syntax.kind === "label") return [nameToWrite(context, "label", kind, syntax.name)];
  if (syntax.kind === "dynamicLabel" && syntax.needs === "all") return [bindDynamicLabel(context, syntax.value, scope)];
  if (syntax.kind !== "allLabels") throw invalidQuery("The labels of a new element are joined only by &", syntax.place);
  return [...new Set(syntax.operands.flatMap((operand) => bindWrittenLabels(context, operand, kind, scope)))];
}

function bindDynamicLabel(context: BindContext, syntax: Expression, scope: Scope): Expr {
  const value = context.bind.expression(context, syntax, scope);
  const { kind } = value.type.kind === "ARRAY" ? value.type.element : value.type;
  if (kind === "STRING" || kind === "ANY" || kind === "NULL") return value;
  throw invalidQuery(`A dynamic label must be a STRING or a list of them, not ${typeName(value.type)}`, syntax.place);
}

function isStatic(syntax: LabelExpression): boolean {
  if (syntax.kind === "notLabel") return isStatic(syntax.operand);
  return "operands" in syntax ? syntax.operands.every(isStatic) : syntax.kind !== "dynamicLabel";
}
