/*
 * The conditions that a hop can test itself, and so still be counted instead of listed. For the hop from b to c in
 *
 *   MATCH (a)-[e]-(b)-[f]-(c) WHERE a <> c AND NOT EXISTS { (a)-[:R]-(c) }
 *
 * they are `e <> f`, `a <> c` and the anti-join. None of them can fail, so testing them early breaks no guard.
 */
import type { Expr, Slot } from "../../plan/expression.ts";
import type { EdgeChoice } from "../../plan/hop.ts";
import type { Expand, NeighbourTest } from "../../plan/operators/expand.ts";
import { opposite } from "../../plan/pattern.ts";
import { allParts, expressionsIn, sequenceOf } from "./parts.ts";
import type { EdgeLink, Link, QueryGraph } from "./query-graph.ts";

export type HopTests = Pick<Expand, "differentFrom" | "otherThan" | "neighbourTests">;

export const NO_HOP_TESTS: HopTests = { differentFrom: [], otherThan: [], neighbourTests: [] };

/** Each takes one bit of a node's byte of marks. */
const MOST_NEIGHBOUR_TESTS = 5;

interface Ends extends EdgeChoice {
  readonly left: Slot;
  readonly right: Slot;
}

/** `EXISTS { (left)-[…]-(right) }` between two outer nodes, or its negation. */
interface Adjacency extends Ends {
  readonly negated: boolean;
}

export interface HopSetting {
  readonly graph: QueryGraph;
  /** Before the hop. */
  readonly unbound: ReadonlySet<Slot>;
  readonly conditions: readonly Expr[];
  readonly laterLinks: readonly Link[];
}

/** Gives the hop's tests, and the conditions that are left. */
export function takeHopTests(link: EdgeLink, setting: HopSetting): { tests: HopTests; rest: Expr[] } {
  const { graph, unbound } = setting;
  const to = [link.left, link.right].find((slot) => unbound.has(slot));
  const earlierLinks = new Map(
    graph.links.flatMap((each) => (each.kind === "edge" && !unbound.has(each.edge) ? [[each.edge, each]] : [])),
  );
  const differentFrom = new Set<Slot>();
  const otherThan = new Set<Slot>();
  const neighbourTests: NeighbourTest[] = [];
  const addNeighbourTest = (ends: Ends, role: NeighbourTest["role"]): boolean => {
    const node = partnerOf(to, [ends.left, ends.right]);
    if (node === undefined || unbound.has(node) || neighbourTests.length === MOST_NEIGHBOUR_TESTS) return false;
    const direction = node === ends.left ? ends.direction : opposite(ends.direction);
    neighbourTests.push({ node, direction, label: ends.label, role });
    return true;
  };
  const take = (condition: Expr): boolean => {
    const adjacency = asAdjacency(condition);
    if (adjacency !== null) return addNeighbourTest(adjacency, adjacency.negated ? "forbidden" : "required");
    const pair = unequalElements(condition);
    const [edge, node] = [partnerOf(link.edge, pair), partnerOf(to, pair)];
    if (edge !== undefined && earlierLinks.has(edge)) differentFrom.add(edge);
    else if (node !== undefined && !unbound.has(node)) otherThan.add(node);
    else return false;
    return true;
  };
  const rest = setting.conditions.filter((condition) => !take(condition));
  for (const later of setting.laterLinks) if (later.kind === "edge") addNeighbourTest(later, "hint");

  // Going back by the edge that led here would arrive at its other end, so excluding that node excludes the edge.
  const from = partnerOf(to, [link.left, link.right]);
  for (const [edge, { left, right }] of earlierLinks) {
    const previous = partnerOf(from, [left, right]);
    if (previous !== undefined && otherThan.has(previous)) differentFrom.delete(edge);
  }
  return { tests: { differentFrom: [...differentFrom], otherThan: [...otherThan], neighbourTests }, rest };
}

export function suitsHop(condition: Expr): boolean {
  return unequalElements(condition).length > 0 || asAdjacency(condition) !== null;
}

/** The two slots of `x <> y` between nodes or between edges, and otherwise none. */
function unequalElements(condition: Expr): Slot[] {
  if (condition.kind !== "compare" || condition.operator !== "<>") return [];
  const { left, right } = condition;
  if (left.kind !== "column" || right.kind !== "column" || left.type.kind !== right.type.kind) return [];
  return left.type.kind === "NODE" || left.type.kind === "EDGE" ? [left.slot, right.slot] : [];
}

export function asAdjacency(condition: Expr): Adjacency | null {
  const negated = condition.kind === "not";
  const exists = negated ? condition.operand : condition;
  if (exists.kind !== "subquery" || exists.mode !== "exists") return null;
  let { plan } = exists.relation;
  while (plan.kind === "extend") plan = plan.input;
  if (plan.kind !== "match" || plan.input.kind !== "single") return null;
  const { paths, where, imported } = plan.pattern;
  const [{ body, selector }] = paths;
  if (paths.length > 1 || where !== null || selector !== null || expressionsIn(body).length > 0) return null;
  if (allParts(body).some((part) => part.kind === "group" && part.mode === "ACYCLIC")) return null;
  const [left, edge, right, ...more] = sequenceOf(body);
  if (left?.kind !== "node" || edge?.kind !== "edge" || right?.kind !== "node" || more.length > 0) return null;
  const areOuter = [left, right].every(({ slot, label }) => imported.includes(slot) && label === null);
  if (!areOuter || imported.includes(edge.slot)) return null;
  return { left: left.slot, right: right.slot, direction: edge.direction, label: edge.label, negated };
}

/** The other slot of a pair that has this one. */
function partnerOf(slot: Slot | undefined, pair: readonly Slot[]): Slot | undefined {
  return slot !== undefined && pair.includes(slot) ? pair.find((other) => other !== slot) : undefined;
}
