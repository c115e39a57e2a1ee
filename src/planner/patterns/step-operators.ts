import { filtered, hasLabel, SINGLE } from "../../plan/build.ts";
import { ownDependencies } from "../../plan/dependencies.ts";
import type { Deferral, Expr, Slot } from "../../plan/expression.ts";
import type { Arrival } from "../../plan/hop.ts";
import { opposite, patternSlots } from "../../plan/pattern.ts";
import type { PhysicalPlan } from "../../plan/plan.ts";
import { mapOwnExprs } from "../../plan/traverse.ts";
import type { Demand, PlanningContext } from "../context.ts";
import type { CostModel } from "./cost-model.ts";
import type { HopTests } from "./hop-tests.ts";
import type { Step } from "./join-order.ts";
import { pathOperator } from "./path-steps.ts";
import type { EdgeLink, QueryGraph } from "./query-graph.ts";

const FEWEST_REVISITS = 4;

export interface StepSetting {
  readonly graph: QueryGraph;
  readonly model: CostModel;
  readonly planExpr: (expr: Expr) => Expr;
  readonly context: PlanningContext;
  /** Before the step. */
  readonly unbound: ReadonlySet<Slot>;
  readonly readLater: ReadonlySet<Slot>;
  /** The conditions that are still to be tested. */
  readonly conditions: readonly Expr[];
  readonly hopTests: HopTests;
  /** Where the rows so far keep their errors. */
  readonly deferrals: readonly Deferral[];
  readonly stopsEarly: boolean;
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
  const shortcuts = context.optimize ? setting.model.shortcuts(link, to, setting.unbound) : [];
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
      shortcuts,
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
