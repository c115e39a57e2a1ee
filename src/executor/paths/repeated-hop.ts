import type { RepeatedHop, Traverse } from "../../plan/operators/traverse.ts";
import { EdgeRef, NodeRef, PathValue, type Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { compileFilter } from "../expressions/logic.ts";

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
