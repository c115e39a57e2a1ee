import { CAUGHT_ERROR_STEPS } from "../../common/budget.ts";
import { isRuntimeError, located } from "../../common/errors.ts";
import type { Evaluator, LambdaEvaluator } from "../../functions/callable.ts";
import type { Expr, ExprOf } from "../../plan/expression.ts";
import { caster } from "../../values/cast.ts";
import { codingSteps } from "../../values/protos/checked.ts";
import { containsType } from "../../values/type-rules.ts";
import { isTextualKind } from "../../values/types/index.ts";
import { ProtoValue, type Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { withPackedVectors } from "./measure.ts";

export function compileCall(expr: ExprOf<"call">, run: Run): Evaluator {
  const args = expr.args.map((argument) => compileArgument(argument, run));
  if (expr.safe) return compileSafeCall(expr, args, run);
  const { budget } = run;
  const { place } = expr;
  const steps = stepsFor(expr);
  const call = withPackedVectors(expr, args, compileCallee(expr, args, run), run);
  return () => {
    try {
      budget.step(steps);
      return call();
    } catch (error) {
      throw located(error, place);
    }
  };
}

function compileCallee({ callee, place }: ExprOf<"call">, args: readonly LambdaEvaluator[], run: Run): Evaluator {
  try {
    return callee.compile(args, run);
  } catch (error) {
    throw located(error, place);
  }
}

const FUNCTION_STEPS = 6;

/** Besides what it charges for its input's size. Only an operator on primitive values is as cheap as one step. */
function stepsFor({ callee, args }: ExprOf<"call">): number {
  const isCheap =
    !/^[A-Z]/.test(callee.name) && !args.some(({ type }) => type.kind !== "ANY" && isTextualKind(type.kind));
  return (isCheap ? 1 : FUNCTION_STEPS) + (args.length >> 2);
}

/** `SAFE.` absorbs the function's own errors, but not those of its arguments. */
function compileSafeCall(expr: ExprOf<"call">, args: readonly LambdaEvaluator[], run: Run): Evaluator {
  let argumentError: unknown;
  const watch =
    (argument: LambdaEvaluator): LambdaEvaluator =>
    (...values) => {
      try {
        return argument(...values);
      } catch (error) {
        argumentError = error;
        throw error;
      }
    };
  const watched = args.map((argument, index) => (expr.args[index].kind === "lambda" ? argument : watch(argument)));
  const call = compileCallee(expr, watched, run);
  const steps = stepsFor(expr);
  return () => {
    try {
      run.budget.step(steps);
      return call();
    } catch (error) {
      if (error === argumentError || !isRuntimeError(error)) throw located(error, expr.place);
      run.budget.step(CAUGHT_ERROR_STEPS);
      return null;
    }
  };
}

function compileArgument(argument: Expr, run: Run): LambdaEvaluator {
  if (argument.kind !== "lambda") return run.evaluator(argument);
  const { frame, budget } = run;
  const { parameters } = argument;
  const body = run.evaluator(argument.body);
  return (...values) => {
    budget.step();
    for (let index = 0; index < parameters.length; index++) frame[parameters[index]] = values[index];
    return body();
  };
}

export function compileCast(expr: ExprOf<"cast">, run: Run): Evaluator {
  const operand = run.evaluator(expr.operand);
  const convert = caster(expr.operand.type, expr.type, expr.mode === "coerce" ? "coerce" : "cast", run);
  const mayCodeProtos = [expr.operand.type, expr.type].some((type) =>
    containsType(type, ({ kind }) => kind === "PROTO"),
  );
  const stepsOf = mayCodeProtos ? protoCastSteps : castSteps;
  return () => {
    const value = operand();
    try {
      run.budget.step(stepsOf(value));
      return convert(value);
    } catch (error) {
      if (expr.mode !== "safe" || !isRuntimeError(error)) throw located(error, expr.place);
      run.budget.step(CAUGHT_ERROR_STEPS);
      return null;
    }
  };
}

function protoCastSteps(value: Value): number {
  return codingSteps(value) + (typeof value === "string" || value instanceof Uint8Array ? 2 * value.length : 0);
}

function castSteps(value: Value): number {
  if (typeof value === "number") return 1;
  if (value instanceof ProtoValue) return codingSteps(value);
  if (typeof value === "string" || value instanceof Uint8Array) return 4 + (value.length >> 4);
  return Array.isArray(value) ? 1 + value.length : 4;
}
