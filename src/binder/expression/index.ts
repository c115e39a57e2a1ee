import { invalidQuery, unsupported } from "../../common/errors.ts";
import type { Expression, ExpressionOf } from "../../language/ast.ts";
import type { Expr } from "../../plan/expression.ts";
import type { Assignment } from "../../plan/operators/extend.ts";
import { NULL } from "../../values/type.ts";
import { asCondition, constant, typeNulls, unify } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { withShared } from "../materialize.ts";
import { bindNewMessage } from "../proto/construct.ts";
import { bindExtractField } from "../proto/fields.ts";
import type { Scope } from "../scope.ts";
import { bindDot, bindName, bindSubscript } from "./access.ts";
import { bindBoundedCast } from "./bounded-cast.ts";
import { bindCall } from "./call.ts";
import { isCollated } from "./collation.ts";
import { compare, isDistinctFrom } from "./comparison.ts";
import { bindArray, bindRecord, bindStruct } from "./constructors.ts";
import { bindIsTyped } from "./conversion.ts";
import { bindFloat, bindInteger, bindInterval, bindPlainLiteral, bindTypedLiteral, literal } from "./literals.ts";
import { callFunction, connect, not } from "./operators.ts";
import { bindBetween, bindComparisonChain, bindIn, bindIs, bindIsLabeled } from "./predicates.ts";
import { bindQuantifiedComparison, bindQuantifiedLike } from "./quantified.ts";
import { bindRowComparison, ordersRows } from "./row-comparison.ts";
import { bindSubquery } from "./subquery.ts";

const UNARY_FUNCTIONS = { "-": "$negate", "+": "$plus", "~": "~" } as const;

export function bindExpression(context: BindContext, syntax: Expression, scope: Scope): Expr {
  context.grow();
  const known = context.literals?.get(syntax);
  if (known !== undefined) return known;
  const { place } = syntax;
  const bind = (part: Expression): Expr => bindExpression(context, part, scope);
  const condition = (part: Expression, operator: string): Expr =>
    asCondition(context, bind(part), `An operand of ${operator}`, part.place);
  const call = (name: string, ...args: Expr[]): Expr => callFunction(context, name, args, place);

  switch (syntax.kind) {
    case "literal":
      return literal(syntax.value, place);
    case "integer":
      return bindInteger(syntax);
    case "float":
      return bindFloat(syntax);
    case "typedLiteral":
      return bindTypedLiteral(context, syntax);
    case "interval":
      return bindInterval(context, syntax, scope);
    case "parameter":
      return context.parameter(syntax.name, place);
    case "name":
      return bindName(context, syntax, scope);
    case "dot":
      return bindDot(context, syntax, scope);
    case "subscript":
      return bindSubscript(context, syntax, scope);
    case "unary":
      return bindPlainLiteral(syntax) ?? call(UNARY_FUNCTIONS[syntax.operator], bind(syntax.operand));
    case "binary":
      if (syntax.operator !== "XOR") return call(syntax.operator, bind(syntax.left), bind(syntax.right));
      return compare(context, "<>", condition(syntax.left, "XOR"), condition(syntax.right, "XOR"), place);
    case "comparison": {
      if (ordersRows(syntax)) return bindRowComparison(context, syntax, scope);
      const [left, right] = [bind(syntax.left), bind(syntax.right)];
      // Its collation would have to hold for the other branches too.
      if (syntax.left.kind === "caseOperand" && isCollated(context, right) && !isCollated(context, left)) {
        throw unsupported("COLLATE in a WHEN of a simple CASE", syntax.right.place);
      }
      return compare(context, syntax.operator, left, right, place);
    }
    case "comparisonChain":
      return bindComparisonChain(context, syntax, scope);
    case "and":
    case "or": {
      const operands = syntax.operands.map((operand) => condition(operand, syntax.kind.toUpperCase()));
      return connect(syntax.kind, operands);
    }
    case "not":
      return not(condition(syntax.operand, "NOT"));
    case "between":
      return bindBetween(context, syntax, scope);
    case "in":
      return bindIn(context, syntax, scope);
    case "like":
      return call("$like", bind(syntax.operand), bind(syntax.pattern));
    case "quantifiedLike":
      return bindQuantifiedLike(context, syntax, scope);
    case "quantifiedComparison":
      return bindQuantifiedComparison(context, syntax, scope);
    case "is":
      return bindIs(context, syntax, scope);
    case "isDistinctFrom":
      return isDistinctFrom(context, bind(syntax.left), bind(syntax.right), place);
    case "isSourceOf":
      return call("$is_source_of", bind(syntax.left), bind(syntax.right));
    case "isDestinationOf":
      return call("$is_destination_of", bind(syntax.left), bind(syntax.right));
    case "isNormalized":
      return call("$is_normalized", bind(syntax.operand), literal(syntax.form, place));
    case "isTyped":
      return bindIsTyped(context, syntax, scope);
    case "isLabeled":
      return bindIsLabeled(context, syntax, scope);
    case "case":
      if (syntax.operand === null) return bindBranches(context, syntax, scope);
      return withShared(context, bind(syntax.operand), (operand) =>
        bindBranches(context, syntax, scope.withCaseOperand(operand)),
      );
    case "caseOperand":
      if (scope.caseOperand === undefined) throw new Error("Expected a simple CASE around its operand");
      return scope.caseOperand;
    case "cast":
      return bindBoundedCast(context, syntax, scope);
    case "extract": {
      const zone = syntax.timeZone === null ? [] : [bind(syntax.timeZone)];
      return call("$extract", literal(syntax.part, place), bind(syntax.operand), ...zone);
    }
    case "let":
      return bindLet(context, syntax, scope);
    case "array":
      return bindArray(context, syntax, scope);
    case "struct":
      return bindStruct(context, syntax, scope);
    case "record":
      return bindRecord(context, syntax, scope);
    case "message":
      return bindNewMessage(context, syntax, scope);
    case "extractField":
      return bindExtractField(context, syntax, scope);
    case "call":
      return bindCall(context, syntax, scope);
    case "subquery":
      return bindSubquery(context, syntax, scope);
  }
}

function bindBranches(context: BindContext, syntax: ExpressionOf<"case">, scope: Scope): Expr {
  const bind = (part: Expression): Expr => bindExpression(context, part, scope.conditional());
  const conditions = syntax.branches.map(({ when }) => asCondition(context, bind(when), "WHEN", when.place));
  const results = syntax.branches.map(({ result }) => bind(result));
  results.push(syntax.otherwise === null ? constant(null, NULL) : bind(syntax.otherwise));
  const { type, exprs } = unify(context, results, "The branches of CASE", syntax.place);
  const branches = conditions.map((when, index) => ({ when, result: exprs[index] }));
  return { kind: "case", branches, otherwise: exprs[branches.length], type, place: syntax.place };
}

function bindLet(context: BindContext, { definitions, body, place }: ExpressionOf<"let">, outer: Scope): Expr {
  const assignments: Assignment[] = [];
  const defined = new Set<string>();
  let scope = outer;
  for (const { name, value: syntax } of definitions) {
    const key = context.nameKey(name.text);
    if (defined.has(key)) throw invalidQuery(`The variable ${name.text} is defined twice`, name.place);
    defined.add(key);
    const value = typeNulls(context, bindExpression(context, syntax, scope));
    const variable = context.newColumn(name.text, value.type);
    assignments.push({ slot: variable.slot, value });
    scope = scope.withLocals([{ name: name.text, value: variable }]);
  }
  return assignments.reduceRight(
    (inner: Expr, { slot, value }): Expr => ({ kind: "let", slot, value, body: inner, type: inner.type, place }),
    bindExpression(context, body, scope),
  );
}
