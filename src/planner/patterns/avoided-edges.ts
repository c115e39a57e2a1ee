/*
 * Where only different rows matter, a quantified edge need not list its paths just so that they can be compared with
 * single edges. In `MATCH DIFFERENT EDGES (a)-[]->+(b)-[e]->(c) RETURN DISTINCT e`, the comparison becomes
 *
 *   a <> b OR EXISTS { (a)-[x WHERE x <> e]->+(b) }
 *
 * and both paths are then reaches. The first part holds because e leaves b: a path that takes e has come to b already,
 * and could have stopped there. If the path may be empty, that settles it even where a is b.
 */
import { DIFFERENT_EDGES } from "../../executor/paths/path-functions.ts";
import { conjunction, elementColumn, SINGLE } from "../../plan/build.ts";
import { slotsRead } from "../../plan/dependencies.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import type { EdgeChoice } from "../../plan/hop.ts";
import type { GroupPart, PatternPart } from "../../plan/pattern.ts";
import { BOOL } from "../../values/type.ts";
import type { ElementKind } from "../../values/value.ts";
import type { PlanningContext } from "../context.ts";
import { asQuantifiedEdge, type QuantifiedEdge } from "./parts.ts";
import { LONGEST_LISTED_PATH } from "./path-steps.ts";
import type { EdgeLink, Link, PathLink, QueryGraph } from "./query-graph.ts";

export function avoidEdgesWithoutListing(
  graph: QueryGraph,
  wanted: ReadonlySet<Slot>,
  context: PlanningContext,
): QueryGraph {
  const comparisons = graph.conditions.filter((part) => part.kind === "call" && part.callee === DIFFERENT_EDGES);
  if (comparisons.length === 0) return graph;
  const read = readBeside(comparisons, graph, wanted);
  let { conditions } = graph;
  for (const path of graph.links) {
    if (path.kind !== "path" || path.selector !== null || path.defines.some((slot) => read.has(slot))) continue;
    const own = comparisons.filter((comparison) => slotsRead([comparison]).has(path.pathSlot));
    const edges = own.flatMap((comparison) => comparedEdge(comparison, graph) ?? []);
    const replacement = own.length > 0 && edges.length === own.length ? avoiding(path, edges, context) : null;
    if (replacement !== null) conditions = [...conditions.filter((part) => !own.includes(part)), ...replacement];
  }
  return { ...graph, conditions };
}

/** The slots that anything but the comparisons reads. */
function readBeside(comparisons: readonly Expr[], graph: QueryGraph, wanted: ReadonlySet<Slot>): Set<Slot> {
  const required = graph.links.flatMap((link) => (link.kind === "path" ? [...link.requires] : []));
  const others = graph.conditions.filter((part) => !comparisons.includes(part));
  const read = slotsRead(others).union(wanted).union(new Set(required));
  return read.union(slotsRead(graph.derived.filter(({ slot }) => read.has(slot)).map(({ value }) => value)));
}

function comparedEdge(comparison: Expr, { links }: QueryGraph): EdgeLink | undefined {
  const slots = slotsRead([comparison]);
  return slots.size === 2
    ? links.filter((link) => link.kind === "edge").find(({ edge }) => slots.has(edge))
    : undefined;
}

/** The conditions under which some path of the link avoids the edges. Null if its paths are better listed. */
function avoiding(path: PathLink, edges: readonly EdgeLink[], context: PlanningContext): Expr[] | null {
  const quantified = asQuantifiedEdge(path.part, false);
  if (quantified === null || quantified.min > 1 || path.restriction.nodes !== "free") return null;
  const along = orient(path, quantified.hop);
  const leadOutwards = edges.every((edge) => {
    const beside = orient(edge, edge);
    return along !== null && beside !== null && (beside.source === along.target || beside.target === along.source);
  });
  if (leadOutwards && quantified.min === 0) return [];
  if (quantified.hop.condition !== null || quantified.max <= LONGEST_LISTED_PATH) return null;
  const exists = pathExists(path, quantified, edges, context);
  return [
    leadOutwards ? { kind: "or", operands: [differ("node", path.left, path.right), exists], type: BOOL } : exists,
  ];
}

function pathExists(
  { left, right }: PathLink,
  { hop, min, max }: QuantifiedEdge,
  edges: readonly EdgeLink[],
  context: PlanningContext,
): Expr {
  const slot = context.newSlot();
  const where = conjunction(edges.map(({ edge }) => differ("edge", slot, edge)));
  const group = (...parts: PatternPart[]): GroupPart => ({
    kind: "group",
    parts,
    mode: "WALK",
    where: null,
    pathSlot: null,
    quantifier: null,
  });
  const node = (end: Slot): PatternPart => ({ kind: "node", slot: end, label: null, where: null });
  const step = group({ kind: "edge", slot, direction: hop.direction, label: hop.label, where, cost: null });
  const body = group(node(left), { ...step, quantifier: { min, max, lists: [] } }, node(right));
  const pattern = { paths: [{ selector: null, body }], where: null, differentEdges: true, imported: [left, right] };
  const plan = { kind: "match", input: SINGLE, pattern } as const;
  return { kind: "subquery", mode: "exists", relation: { plan, columns: [] }, type: BOOL };
}

function differ(kind: ElementKind, first: Slot, second: Slot): Expr {
  const [left, right] = [elementColumn(kind, first), elementColumn(kind, second)];
  return { kind: "compare", operator: "<>", left, right, type: BOOL };
}

function orient({ left, right }: Link, { direction }: EdgeChoice): { source: Slot; target: Slot } | null {
  if (direction === "both") return null;
  return direction === "out" ? { source: left, target: right } : { source: right, target: left };
}
