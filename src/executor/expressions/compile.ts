import { located } from "../../common/errors.ts";
import type { Evaluator } from "../../functions/callable.ts";
import type { Expr, ExprOf } from "../../plan/expression.ts";
import { withCheckedProtos } from "../../values/protos/checked.ts";
import type { Run } from "../cursor.ts";
import { compileCached } from "./cached.ts";
import { compileCall, compileCast } from "./call.ts";
import { compileComparison } from "./comparison.ts";
import { compileArray, compileField, compileStruct } from "./composite.ts";
import { compileColumn, compileHasLabel, compileMember, compileProperty } from "./element.ts";
import { withCountedValue } from "./live-values.ts";
import { compileCase, compileConnective, compileIsNull, compileNot, compileTentative } from "./logic.ts";
import { compileIn } from "./membership.ts";
import { compileIndexedSearch, compileScore } from "./search.ts";
import { compileSubquery } from "./subquery.ts";

/** Turns an expression into a closure, once, before any row flows. */
export function compileExpression(expr: Expr, run: Run): Evaluator {
  return withCountedValue(compileByKind(expr, run), expr, run);
}

function compileByKind(expr: Expr, run: Run): Evaluator {
  switch (expr.kind) {
    case "constant": {
      const { value } = expr;
      return () => value;
    }
    case "parameter": {
      const sent = run.parameters.get(expr.name) ?? null;
      const value = withCheckedProtos(sent, run.protos, `Parameter ${expr.name}`);
      return () => value;
    }
    case "column":
      return compileColumn(expr, run);
    case "property":
      return compileProperty(expr, run);
    case "field":
      return compileField(expr, run);
    case "member":
      return placed(compileMember(expr, run), expr);
    case "hasLabel":
      return compileHasLabel(expr, run);
    case "score":
      return placed(compileScore(expr, run), expr);
    case "call":
      return compileIndexedSearch(expr, run) ?? compileCall(expr, run);
    case "lambda":
      throw new Error("Expected a lambda only as the argument of a call");
    case "cast":
      return compileCast(expr, run);
    case "compare":
      return compileComparison(expr, run);
    case "and":
    case "or":
      return compileConnective(expr.operands, expr.kind === "or", run);
    case "not":
      return compileNot(expr.operand, run);
    case "isNull":
      return compileIsNull(expr.operand, run);
    case "in":
      return placed(compileIn(expr, run), expr);
    case "case":
      return compileCase(expr, run);
    case "let":
      return compileLet(expr, run);
    case "array":
      return placed(compileArray(expr, run), expr);
    case "struct":
      return placed(compileStruct(expr, run), expr);
    case "cached":
      return compileCached(expr, run);
    case "tentative":
      return compileTentative(expr, run);
    case "subplan":
      return compileSubquery(expr, run);
    case "subquery":
      throw new Error("Expected the planner to have planned every subquery");
  }
}

function compileLet(expr: ExprOf<"let">, run: Run): Evaluator {
  const { frame } = run;
  const { slot } = expr;
  const value = run.evaluator(expr.value);
  const body = run.evaluator(expr.body);
  return () => {
    frame[slot] = value();
    return body();
  };
}

function placed(evaluate: Evaluator, { place }: Expr): Evaluator {
  return () => {
    try {
      return evaluate();
    } catch (error) {
      throw located(error, place);
    }
  };
}
