import { filtered, hasLabel, SINGLE } from "../../plan/build.ts";
import { ownDependencies } from "../../plan/dependencies.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import type { Arrival } from "../../plan/hop.ts";
import type { Traverse } from "../../plan/operators/traverse.ts";
import { opposite, patternSlots, type Selector } from "../../plan/pattern.ts";
import type { PhysicalPlan } from "../../plan/plan.ts";
import { mapOwnExprs } from "../../plan/traverse.ts";
import type { Demand, PlanningContext } from "../context.ts";
import type { HopTests } from "./hop-tests.ts";
import type { Step } from "./join-order.ts";
import { asQuantifiedEdge, isRestricted, longestPath, type QuantifiedEdge } from "./parts.ts";
import { compileProgram } from "./path-program.ts";
import type { EdgeLink, PathLink, QueryGraph } from "./query-graph.ts";

const ANY_PATH: Selector = { by: "length", groups: false, count: 1 };
const FEWEST_REVISITS = 4;
const LONGEST_LISTED_PATH = 5;

export interface StepSetting {
  readonly graph: QueryGraph;
  readonly planExpr: (expr: Expr) => Expr;
  readonly context: PlanningContext;
  /** Before the step. */
  readonly unbound: ReadonlySet<Slot>;
  readonly readLater: ReadonlySet<Slot>;
  readonly hopTests: HopTests;
  /** An estimate. */
  readonly inputRows: number;
  /** `count` only if nothing reads what the step binds. */
  readonly rows: Demand["rows"];
}

export interface StepOperators {
  readonly plan: PhysicalPlan;
  /** Set if the step gives its number of matches instead of the matches. */
  readonly countSlot?: Slot;
}

/** The slots that a step reads or checks, besides the ends of its link. */
export function stepReads(step: Step): Slot[] {
  if (step.kind === "scan") return [...ownDependencies({ ...step, input: SINGLE }).slots];
  return step.link.kind === "path" ? [...step.link.requires, ...patternSlots(step.link.part)] : [];
}

export function operatorsFor(step: Step, input: PhysicalPlan, setting: StepSetting): StepOperators {
  if (step.kind === "scan") {
    const { element, slot, label, access } = step;
    return { plan: mapOwnExprs<PhysicalPlan>({ kind: "scan", input, element, slot, label, access }, setting.planExpr) };
  }
  if (step.kind === "endpoints") return { plan: endpoints(step.link, input, setting) };
  const { link, reversed } = step;
  const [from, to] = reversed ? [link.right, link.left] : [link.left, link.right];
  if (link.kind === "path") return pathOperator(link, { input, from, to: arrival(to, setting), reversed }, setting);
  const direction = reversed ? opposite(link.direction) : link.direction;
  const countSlot = setting.rows === "count" ? setting.context.newSlot() : undefined;
  const { edge, label } = link;
  const { hopTests, context } = setting;
  const starts = context.statistics.count("node", context.domains.get(from) ?? null);
  const revisits = context.mayCache && setting.inputRows >= FEWEST_REVISITS * starts;
  return {
    plan: {
      kind: "expand",
      input,
      from,
      edge,
      to: arrival(to, setting),
      direction,
      label,
      ...hopTests,
      revisits,
      countSlot,
    },
    countSlot,
  };
}

function arrival(slot: Slot, { graph, unbound }: StepSetting): Arrival {
  const bound = !unbound.has(slot);
  return { slot, bound, label: bound ? null : (graph.nodes.get(slot) ?? null) };
}

function endpoints(link: EdgeLink, input: PhysicalPlan, setting: StepSetting): PhysicalPlan {
  const { edge, direction, label } = link;
  const scanned = setting.graph.unbound.has(edge);
  const justScanned = input.kind === "scan" && input.slot === edge && input.label === label;
  const checked = label === null || justScanned ? input : filtered(input, [hasLabel("edge", edge, label)]);
  const left = arrival(link.left, setting);
  const right =
    link.left === link.right ? { slot: link.right, bound: true, label: null } : arrival(link.right, setting);
  const matters = (end: Arrival): boolean => end.bound || end.label !== null || setting.readLater.has(end.slot);
  if (scanned && direction !== "both" && !matters(left) && !matters(right)) return checked;
  return { kind: "endpoints", input: checked, edge, direction, left, right };
}

type PathEnds = Pick<Traverse, "input" | "from" | "to" | "reversed">;

function pathOperator(written: PathLink, ends: PathEnds, setting: StepSetting): StepOperators {
  const link = needsOnePathPerEnd(written, ends.to, setting) ? { ...written, selector: ANY_PATH } : written;
  const { readLater, planExpr, context } = setting;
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
  };
  return { plan: mapOwnExprs<PhysicalPlan>(traverse, planExpr), countSlot };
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
  const { hop, min, lists } = quantified;
  // A variable under `?` is read as itself rather than as a list, and a bound one has to be checked.
  const hopSlots = [...hop.near, hop.edge, ...hop.far];
  if (hopSlots.some((slot) => setting.readLater.has(slot) || !setting.unbound.has(slot))) return null;
  if (selector?.by === "cost" || selector?.count === 0) return null;

  const pathIsRead = setting.readLater.has(link.pathSlot) || lists.some(({ slot }) => setting.readLater.has(slot));
  const onePerEnd = setting.rows === "distinct" || (selector?.count === 1 && !selector.groups);
  // The shortest walk to a node repeats nothing. One that has to be longer than that may have to.
  if (onePerEnd && !pathIsRead && (min <= 1 || !isRestricted(restriction))) return "reach";
  if (selector === null) return "enumerate";
  if (selector.count > 1 || min > 1) return null;
  return selector.groups ? "allShortest" : "anyShortest";
}
