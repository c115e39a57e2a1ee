import { absorbError } from "../../common/budget.ts";
import { located, runtimeError } from "../../common/errors.ts";
import type { Evaluator } from "../../functions/callable.ts";
import { conjuncts, isElementType } from "../../plan/build.ts";
import type { Expr, ExprOf } from "../../plan/expression.ts";
import { ABSENT } from "../../storage/graph.ts";
import { typeName } from "../../values/type.ts";
import { typeOf } from "../../values/type-of.ts";
import type { Run } from "../cursor.ts";

/** An evaluator that gives TRUE, FALSE or NULL, whatever a schemaless operand turns out to be. */
export function compileCondition(condition: Expr, run: Run): Evaluator {
  const evaluate = run.evaluator(condition);
  if (condition.type.kind !== "ANY") return evaluate;
  return () => {
    const value = evaluate();
    if (value === null || typeof value === "boolean") return value;
    throw located(runtimeError(`A condition must be a BOOL, not ${typeName(typeOf(value))}`), condition.place);
  };
}

/** For a condition that only has to be TRUE. Unlike AND, it stops at a NULL, which may be guarding what follows. */
export function compileFilter(condition: Expr, run: Run): () => boolean {
  const { budget } = run;
  const parts = conjuncts(condition).map((part) => compileCondition(part, run));
  const [first] = parts;
  if (parts.length === 1) return () => first() === true;
  const steps = parts.length >> 1;
  return () => {
    budget.step(steps);
    for (let index = 0; index < parts.length; index++) if (parts[index]() !== true) return false;
    return true;
  };
}

export function compileTentative({ operand, deferral }: ExprOf<"tentative">, run: Run): Evaluator {
  const evaluate = compileCondition(operand, run);
  const { deferredErrors, budget } = run;
  return () => {
    try {
      if (deferral !== null) deferredErrors[deferral] = null;
      return evaluate();
    } catch (error) {
      const absorbed = absorbError(error, budget);
      if (deferral !== null) deferredErrors[deferral] = absorbed;
      return true;
    }
  };
}

/** `decisive` is the value that settles the result at once: FALSE for AND, TRUE for OR. */
export function compileConnective(operands: readonly Expr[], decisive: boolean, run: Run): Evaluator {
  const { budget } = run;
  const evaluators = operands.map((operand) => compileCondition(operand, run));
  const steps = evaluators.length >> 1;
  return () => {
    budget.step(steps);
    let unknown = false;
    for (let index = 0; index < evaluators.length; index++) {
      const value = evaluators[index]();
      if (value === decisive) return decisive;
      if (value === null) unknown = true;
    }
    return unknown ? null : !decisive;
  };
}

export function compileNot(operand: Expr, run: Run): Evaluator {
  const evaluate = compileCondition(operand, run);
  return () => {
    const value = evaluate();
    return value === null ? null : !value;
  };
}

export function compileIsNull(operand: Expr, run: Run): Evaluator {
  if (isElementType(operand.type)) {
    const id = run.elementId(operand);
    return () => id() === ABSENT;
  }
  const evaluate = run.evaluator(operand);
  return () => evaluate() === null;
}

export function compileCase(expr: ExprOf<"case">, run: Run): Evaluator {
  const { budget } = run;
  const conditions = expr.branches.map((branch) => compileCondition(branch.when, run));
  const results = expr.branches.map((branch) => run.evaluator(branch.result));
  const otherwise = run.evaluator(expr.otherwise);
  const steps = conditions.length >> 1;
  return () => {
    budget.step(steps);
    for (let index = 0; index < conditions.length; index++) {
      if (conditions[index]() === true) return results[index]();
    }
    return otherwise();
  };
}
