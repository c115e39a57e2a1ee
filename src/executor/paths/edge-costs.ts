import { absorbError } from "../../common/budget.ts";
import { DIALECT_RULES, type Dialect } from "../../common/dialect.ts";
import { located, runtimeError } from "../../common/errors.ts";
import { exprDependencies } from "../../plan/dependencies.ts";
import type { Expr } from "../../plan/expression.ts";
import type { Instruction } from "../../plan/path-program.ts";
import { isFloat64, isInt64, isNumber, toNumber } from "../../values/numbers.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";

const INT64_BOUND = 2 ** 63;
const NUMERIC_BOUND = 1e29;

/** No match pays less than this for taking the edge. */
export type LeastCost = (edge: number) => number;

/** After these, a match may go on elsewhere than at the next instruction. */
const ENDS_STRAIGHT_CODE: ReadonlySet<Instruction["op"]> = new Set(["edge", "repeat", "branch", "accept"]);

/** For the edge instruction at a position: the COSTs that surely follow it, and that read nothing else of the match. */
export function compileLeastCost(instructions: readonly Instruction[], at: number, run: Run): LeastCost {
  const step = instructions[at];
  const register = step.op === "edge" && step.binding.kind === "set" ? step.binding.register : null;
  const end = instructions.findIndex(({ op }, later) => later > at && ENDS_STRAIGHT_CODE.has(op));
  const costs = instructions.slice(at + 1, end).flatMap((later) => {
    if (later.op !== "cost" || exprDependencies(later.value).volatile) return [];
    const { reads, value } = later;
    return reads.every((read) => read.register === register) ? [{ reads, evaluate: run.evaluator(value) }] : [];
  });
  return (edge) => {
    let total = 0;
    try {
      for (const { reads, evaluate } of costs) {
        for (const { slot } of reads) run.frame[slot] = edge;
        const value = evaluate();
        const cost = isNumber(value) ? toNumber(value) : 0;
        if (cost > 0 && Number.isFinite(cost)) total += cost;
      }
    } catch (error) {
      // A condition may rule the edge out. If not, the search itself raises the error.
      absorbError(error, run.budget);
    }
    return total;
  };
}

export function addCost(total: number, value: Value, { place }: Expr, dialect: Dialect): number {
  const cost = isNumber(value) ? toNumber(value) : Number.NaN;
  const allowsZero = DIALECT_RULES[dialect].zeroCost;
  if (!Number.isFinite(cost) || cost < 0 || (cost === 0 && !allowsZero))
    throw located(runtimeError(`COST must be a finite number ${allowsZero ? "of zero or more" : "above zero"}`), place);
  const sum = total + cost;
  const bound = isInt64(value) ? INT64_BOUND : isFloat64(value) ? Number.POSITIVE_INFINITY : NUMERIC_BOUND;
  // A type's largest value rounds up to its bound, and alone is no overflow.
  if (sum >= bound && total > 0 && cost > 0) throw located(runtimeError("The total COST of a path overflows"), place);
  return sum;
}
