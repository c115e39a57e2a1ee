import { typeName } from "../values/type.ts";
import { exactJson } from "../values/wire/index.ts";
import type { Expr, LabelExpr, Slot } from "./expression.ts";

const LONGEST_CONSTANT = 40;

export type SlotNamer = (slot: Slot) => string;

/** An expression much as a query would write it. A subquery's plan is shown separately. */
export function describeExpression(expr: Expr, nameOf: SlotNamer): string {
  const text = (part: Expr): string => describeExpression(part, nameOf);
  const list = (parts: readonly Expr[]): string => parts.map(text).join(", ");
  switch (expr.kind) {
    case "constant": {
      const json = expr.value === null ? "NULL" : exactJson(expr.value);
      return json.length > LONGEST_CONSTANT ? `${json.slice(0, LONGEST_CONSTANT).toWellFormed()}…` : json;
    }
    case "parameter":
      return `$${expr.name}`;
    case "column":
      return nameOf(expr.slot);
    case "property":
      return `${text(expr.element)}.${expr.names[0]}`;
    case "field": {
      const name = expr.operand.type.kind === "STRUCT" ? expr.operand.type.fields[expr.index].name : "";
      return `${text(expr.operand)}.${name || `_${expr.index + 1}`}`;
    }
    case "member":
      return `${text(expr.operand)}.${expr.name}`;
    case "hasLabel":
      return `${text(expr.element)}:${describeLabel(expr.label)}`;
    case "score":
      return `SCORE(${text(expr.element)}.${expr.fields[0].property}, ${text(expr.query)})`;
    case "call": {
      const { name } = expr.callee;
      if (/^[^\w$]/.test(name)) return `(${expr.args.map(text).join(` ${name} `)})`;
      return `${name.replace("$", "").toUpperCase()}(${list(expr.args)})`;
    }
    case "lambda":
      return `(${expr.parameters.map(nameOf).join(", ")}) -> ${text(expr.body)}`;
    case "cast":
      return `CAST(${text(expr.operand)} AS ${typeName(expr.type)})`;
    case "compare":
      return `${text(expr.left)} ${expr.operator} ${text(expr.right)}`;
    case "and":
      return expr.operands.map(text).join(" AND ");
    case "or":
      return `(${expr.operands.map(text).join(" OR ")})`;
    case "not":
      return `NOT (${text(expr.operand)})`;
    case "isNull":
      return `${text(expr.operand)} IS NULL`;
    case "in":
      return `${text(expr.operand)} IN ${text(expr.list)}`;
    case "case": {
      const branches = expr.branches.map(({ when, result }) => `WHEN ${text(when)} THEN ${text(result)}`);
      return `CASE ${branches.join(" ")} ELSE ${text(expr.otherwise)} END`;
    }
    case "let":
      return `LET ${nameOf(expr.slot)} = ${text(expr.value)} IN ${text(expr.body)} END`;
    case "array":
      return `[${list(expr.items)}]`;
    case "struct":
      return `STRUCT(${list(expr.values)})`;
    case "cached":
      return text(expr.operand);
    case "tentative":
      return `TENTATIVE(${text(expr.operand)})`;
    case "subquery":
    case "subplan":
      return `${expr.mode === "scalar" ? "VALUE" : expr.mode.toUpperCase()} {…}`;
  }
}

export function describeLabel(label: LabelExpr): string {
  if (label.kind === "label") return label.name;
  if (label.kind === "anyLabel") return "%";
  if (label.kind === "not") return `!${describeLabel(label.operand)}`;
  const operands = label.operands.map(describeLabel);
  return operands.length === 1 ? operands[0] : `(${operands.join(label.kind === "and" ? "&" : "|")})`;
}
