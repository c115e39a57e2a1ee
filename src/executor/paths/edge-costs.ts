import { absorbError } from "../../common/budget.ts";
import { exprDependencies } from "../../plan/dependencies.ts";
import type { Instruction } from "../../plan/path-program.ts";
import { isNumber, toNumber } from "../../values/numbers.ts";
import type { Run } from "../cursor.ts";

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
