import type { Evaluator } from "../../functions/callable.ts";
import { MEASURE_FUNCTIONS } from "../../functions/math/vectors.ts";
import { exprDependencies } from "../../plan/dependencies.ts";
import type { Expr, ExprOf } from "../../plan/expression.ts";
import { vectorRead } from "../../plan/reads.ts";
import { ABSENT } from "../../storage/graph.ts";
import { float64, isList, type Value } from "../../values/value.ts";
import { denseVector, MEASURES, vectorSteps } from "../../values/vectors.ts";
import type { Run } from "../cursor.ts";

/** Null for anything but a list of numbers. */
type VectorEvaluator = () => Float64Array | null;

/**
 * A short cut for a distance from a stored vector, which it reads in its packed form. Whatever is unusual, or could
 * fail, is left to the function's own evaluator, `call`. Any other function gets just that.
 */
export function withPackedVectors(
  expr: ExprOf<"call">,
  args: readonly Evaluator[],
  call: Evaluator,
  run: Run,
): Evaluator {
  const metric = MEASURE_FUNCTIONS.get(expr.callee.name)?.metric;
  if (metric === undefined || !expr.args.some(vectorRead) || exprDependencies(expr).volatile) return call;
  const measure = MEASURES[metric];
  const [left, right] = [0, 1].map((at) => compileVector(expr.args[at], args[at], run));
  return () => {
    const a = left();
    const b = a && right();
    if (a === null || b?.length !== a.length) return call();
    run.budget.step(vectorSteps(a.length));
    const result = measure(a, b);
    return Number.isFinite(result) ? float64(result) : call();
  };
}

function compileVector(expr: Expr, evaluate: Evaluator, run: Run): VectorEvaluator {
  let lastValue: Value = null;
  let lastVector: Float64Array | null = null;
  const unpacked: VectorEvaluator = () => {
    const value = evaluate();
    if (value === lastValue) return lastVector;
    const vector = denseVector(value);
    run.budget.step(2 * vectorSteps(isList(value) ? value.length : 0));
    // It keeps the list alive too.
    run.budget.carry(2 * ((vector?.byteLength ?? 0) - (lastVector?.byteLength ?? 0)));
    [lastValue, lastVector] = vector === null ? [null, null] : [value, vector];
    return vector;
  };
  const read = vectorRead(expr);
  if (read === null) return unpacked;
  const reader = run.graph.propertyReader(read.element.type.kind === "EDGE" ? "edge" : "node", read.names[0]);
  const elementId = run.elementId(read.element);
  return () => {
    const id = elementId();
    return id === ABSENT ? null : (reader.packedFloats(id) ?? unpacked());
  };
}
