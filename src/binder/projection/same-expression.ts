import { compositeKey } from "../../common/keys.ts";
import type { Expr, ExprOf, Slot } from "../../plan/expression.ts";
import { localSlots } from "../../plan/slots.ts";
import { operandsOf } from "../../plan/traverse.ts";
import { sameType } from "../../values/coercion.ts";
import { groupKey } from "../../values/hash.ts";

const digests = new WeakMap<Expr, number>();

/** Whether two expressions always give the same value on the same row. A subquery equals only itself. */
export function sameExpression(left: Expr, right: Expr, locals: ReadonlyMap<Slot, Slot> | null = null): boolean {
  if (left === right && locals === null) return true;
  if (left.kind !== right.kind || digestOf(left) !== digestOf(right)) return false;
  if (!sameHead(left, right, locals) || !sameType(left.type, right.type)) return false;
  const [leftParts, rightParts] = [operandsOf(left), operandsOf(right)];
  const pairs = localSlots(left).map((slot, index) => [slot, localSlots(right)[index]] as const);
  const inner = pairs.length === 0 ? locals : new Map([...(locals ?? []), ...pairs]);
  return (
    leftParts.length === rightParts.length &&
    leftParts.every((part, index) => sameExpression(part, rightParts[index], inner))
  );
}

export function sameExpressions(left: readonly Expr[], right: readonly Expr[]): boolean {
  return left.length === right.length && left.every((expr, index) => sameExpression(expr, right[index]));
}

/** Equal for expressions that are the same, so that most others are told apart at once. */
function digestOf(expr: Expr): number {
  let digest = digests.get(expr);
  if (digest === undefined) {
    const head = Array.from(String(headOf(expr)).slice(0, 64), (character) => character.charCodeAt(0));
    digest = [...head, ...operandsOf(expr).map(digestOf)].reduce((sum, part) => (Math.imul(sum, 31) + part) | 0, 0);
    digests.set(expr, digest);
  }
  return digest;
}

function sameHead(left: Expr, right: Expr, locals: ReadonlyMap<Slot, Slot> | null): boolean {
  if (left.kind === "subquery" || (left.kind === "call" && left.callee.volatile)) return false;
  if (left.kind === "column") return (locals?.get(left.slot) ?? left.slot) === (right as ExprOf<"column">).slot;
  return headOf(left) === headOf(right);
}

/** What tells an expression from another of its kind with the same operands. */
function headOf(expr: Expr): unknown {
  switch (expr.kind) {
    case "constant":
      return groupKey(expr.value, "googlesql");
    case "parameter":
    case "member":
      return expr.name;
    case "property":
    case "struct":
      return compositeKey(...expr.names);
    case "field":
      return expr.index;
    case "hasLabel":
      return JSON.stringify(expr.label);
    case "score":
      return JSON.stringify(expr.fields);
    case "call":
      return compositeKey(expr.callee.name, expr.callee.variant ?? null, expr.safe === true);
    case "cast":
      return expr.mode;
    case "compare":
      return expr.operator;
    case "column":
    case "lambda":
    case "and":
    case "or":
    case "not":
    case "isNull":
    case "in":
    case "case":
    case "let":
    case "array":
    case "cached":
    case "tentative":
    case "subquery":
    case "subplan":
      return null;
  }
}
