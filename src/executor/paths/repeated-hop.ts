import type { Expr } from "../../plan/expression.ts";
import type { RepeatedHop, Traverse } from "../../plan/operators/traverse.ts";
import { BOOL } from "../../values/type.ts";
import { EdgeRef, NodeRef, PathValue, type Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { compileFilter } from "../expressions/logic.ts";
import { addCost } from "./edge-costs.ts";

const ALWAYS: Expr = { kind: "constant", value: true, type: BOOL };

export type HopTest = (near: number, edge: number, far: number) => boolean;

export function compileHopTest(hop: RepeatedHop, run: Run): HopTest | null {
  if (hop.condition === null) return null;
  const { frame, budget } = run;
  const condition = compileFilter(hop.condition, run);
  return (near, edge, far) => {
    budget.step();
    for (const slot of hop.near) frame[slot] = near;
    for (const slot of hop.far) frame[slot] = far;
    frame[hop.edge] = edge;
    return condition();
  };
}

/** The cost of a path after one more hop, or null if the hop's condition rules it out. */
export type HopCost = (total: number, near: number, edge: number, far: number) => number | null;

export function compileHopCost(hop: RepeatedHop, run: Run): HopCost {
  const cost = hop.cost as Expr;
  const evaluate = run.evaluator(cost);
  // The test also puts the hop in the frame.
  const test = compileHopTest({ ...hop, condition: hop.condition ?? ALWAYS }, run) as HopTest;
  return (total, near, edge, far) => (test(near, edge, far) ? addCost(total, evaluate(), cost, run.dialect) : null);
}

export function wantsPath(plan: Traverse): boolean {
  return plan.pathSlot !== null || plan.lists.length > 0;
}

/** Puts a walked path, and the group variables along it, in the frame. */
export function storePath(plan: Traverse, nodes: readonly number[], edges: readonly number[], run: Run): void {
  const { frame, budget } = run;
  const asWritten = <Item>(items: readonly Item[]): Item[] => (plan.reversed ? items.toReversed() : items.slice());
  budget.step(1 + ((edges.length * (1 + plan.lists.length)) >> 2));
  if (plan.pathSlot !== null) frame[plan.pathSlot] = new PathValue(asWritten(nodes), asWritten(edges));
  for (const list of plan.lists) {
    const items = edges.map((edge, hop): Value => {
      if (list.of === "edge") return new EdgeRef(edge);
      return new NodeRef(nodes[list.of === "near" ? hop : hop + 1]);
    });
    frame[list.slot] = plan.reversed ? items.reverse() : items;
  }
}
