/* Chooses the operator for a quantified part or a selector's path: a search over one edge, or the automaton. */

import { conjunction } from "../../plan/build.ts";
import { exprDependencies, slotsRead } from "../../plan/dependencies.ts";
import type { Expr } from "../../plan/expression.ts";
import type { Arrival } from "../../plan/hop.ts";
import type { Traverse } from "../../plan/operators/traverse.ts";
import type { Selector } from "../../plan/pattern.ts";
import type { PhysicalPlan } from "../../plan/plan.ts";
import { definedSlots } from "../../plan/slots.ts";
import { mapOwnExprs } from "../../plan/traverse.ts";
import { earlyForm } from "../guards.ts";
import { hasSubquery } from "../rewrite.ts";
import { asQuantifiedEdge, expressionsIn, isRestricted, longestPath, type QuantifiedEdge } from "./parts.ts";
import { compileProgram } from "./path-program.ts";
import type { PathLink } from "./query-graph.ts";
import type { StepOperators, StepSetting } from "./step-operators.ts";

export const ANY_PATH: Selector = { by: "length", groups: false, count: 1 };
export const LONGEST_LISTED_PATH = 5;

type PathEnds = Pick<Traverse, "input" | "from" | "to" | "reversed">;

export function pathOperator(written: PathLink, plainEnds: PathEnds, setting: StepSetting): StepOperators {
  const link = needsOnePathPerEnd(written, plainEnds.to, setting) ? { ...written, selector: ANY_PATH } : written;
  const { readLater, planExpr, context } = setting;
  const buildsPaths = link.selector !== null || link.defines.some((slot) => readLater.has(slot));
  const ends = { ...plainEnds, endTest: buildsPaths ? endTest(plainEnds.to, setting) : null };
  const pathSlot = readLater.has(link.pathSlot) ? link.pathSlot : null;
  const quantified = context.optimize ? asQuantifiedEdge(link.part, ends.reversed) : null;
  const strategy = quantified && strategyFor(link, quantified, setting);
  if (quantified === null || strategy === null) {
    const outputs = link.defines.filter((slot) => readLater.has(slot) && slot !== link.pathSlot);
    const program = compileProgram(link, ends.reversed, {
      unbound: setting.unbound,
      outputs,
      named: context.slotNames,
    });
    return {
      plan: mapOwnExprs<PhysicalPlan>(
        { kind: "search", ...ends, pathSlot, program, selector: link.selector },
        planExpr,
      ),
    };
  }
  const countSlot = strategy === "enumerate" && setting.rows === "count" ? context.newSlot() : undefined;
  const lists = quantified.lists.filter(({ slot }) => readLater.has(slot));
  const { restriction } = link;
  const traverse: Traverse = {
    kind: "traverse",
    ...ends,
    ...quantified,
    lists,
    strategy,
    restriction,
    pathSlot,
    countSlot,
    stopsEarly: setting.stopsEarly,
    graphIsFixed: context.mayCache,
    merged: strategy === "reach" && mayMergeStarts(link, ends, setting) ? { deferrals: setting.deferrals } : null,
  };
  return { plan: mapOwnExprs<PhysicalPlan>(traverse, planExpr), countSlot };
}

/** Copies of the conditions that the far end alone decides, so that no path is built to an end that they drop. */
function endTest(to: Arrival, { conditions, unbound, context }: StepSetting): Expr | null {
  if (to.bound || !context.optimize) return null;
  const isOnEnd = (condition: Expr): boolean => {
    const { slots, volatile } = exprDependencies(condition);
    return !volatile && !hasSubquery(condition) && slots.has(to.slot) && slots.intersection(unbound).size === 1;
  };
  return conjunction(conditions.filter(isOnEnd).flatMap((condition) => earlyForm(condition, context.rules) ?? []));
}

/** Whether it makes no difference which input row an end was reached from, or from how many. */
function mayMergeStarts(
  link: PathLink,
  { input, to }: PathEnds,
  { rows, readLater, conditions }: StepSetting,
): boolean {
  if (rows !== "distinct" || to.bound || input.kind === "single") return false;
  const onTheWay = expressionsIn(link.part);
  if ([...onTheWay, ...conditions].some((expr) => exprDependencies(expr).volatile)) return false;
  const read = slotsRead(onTheWay).union(readLater);
  return !definedSlots(input).some((slot) => read.has(slot));
}

/** Where only the ends matter, a search for one path to each beats listing paths, unless they are all short. */
function needsOnePathPerEnd(link: PathLink, to: Arrival, { rows, readLater }: StepSetting): boolean {
  const isRead = [link.pathSlot, ...link.defines].some((slot) => readLater.has(slot));
  // If any end will do, the first path that is listed settles it.
  const endsMatter = rows === "distinct" && (to.bound || readLater.has(to.slot));
  return endsMatter && link.selector === null && !isRead && longestPath(link.part) > LONGEST_LISTED_PATH;
}

/** Null if only the automaton can do it. */
function strategyFor(link: PathLink, quantified: QuantifiedEdge, setting: StepSetting): Traverse["strategy"] | null {
  const { selector, restriction } = link;
  const { hop, min, max, lists } = quantified;
  // A variable under `?` is read as itself rather than as a list, and a bound one has to be checked.
  const hopSlots = [...hop.near, hop.edge, ...hop.far];
  if (hopSlots.some((slot) => setting.readLater.has(slot) || !setting.unbound.has(slot))) return null;
  if (selector?.count === 0) return null;
  if (selector?.by === "cost") {
    const isPlain = selector.count === 1 && !selector.groups && min <= 1 && max === Number.POSITIVE_INFINITY;
    return isPlain && hop.cost !== null ? "anyCheapest" : null;
  }

  const pathIsRead = setting.readLater.has(link.pathSlot) || lists.some(({ slot }) => setting.readLater.has(slot));
  const onePerEnd = setting.rows === "distinct" || (selector?.count === 1 && !selector.groups);
  // The shortest walk to a node repeats nothing. One that has to be longer than that may have to.
  if (onePerEnd && !pathIsRead && (min <= 1 || !isRestricted(restriction))) return "reach";
  if (selector === null) return "enumerate";
  if (selector.count > 1 || min > 1) return null;
  return selector.groups ? "allShortest" : "anyShortest";
}
