/*
 * Path modes and DIFFERENT EDGES, as conditions between the links of a query graph. `TRAIL (a)-[e:R]->(b)-[f:R]->(c)`
 * needs `e <> f`. With `[f:S]` it needs nothing, unless some edge has both labels. ACYCLIC and SIMPLE are one test on
 * the whole path.
 */
import { ACYCLIC, DIFFERENT_EDGES, JOIN_PATH, SIMPLE } from "../../executor/paths/path-functions.ts";
import type { ResolvedScalar } from "../../functions/callable.ts";
import { column, elementColumn } from "../../plan/build.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import type { EdgeChoice } from "../../plan/hop.ts";
import type { PathMode } from "../../plan/pattern.ts";
import type { LabelSetFilter } from "../../storage/graph.ts";
import { BOOL, PATH } from "../../values/type.ts";
import type { PlanningContext } from "../context.ts";
import { edgeParts } from "./parts.ts";
import type { Link } from "./query-graph.ts";

/** Beyond this many links, one test at the end is cheaper to plan than a test for each pair. */
const MOST_PAIRED_LINKS = 24;

/** Consecutive links of one path. */
export interface Segment {
  readonly start: Slot;
  readonly links: readonly Link[];
}

/** What a path mode asks of links together. A path link enforces the mode within itself. */
export function modeConditions(segment: Segment, mode: PathMode, context: PlanningContext): Expr[] {
  const { links } = segment;
  if (mode === "WALK" || (links.length === 1 && links[0].kind === "path")) return [];
  if (mode === "TRAIL") return differentEdges(links, context);
  return [overPath(mode === "ACYCLIC" ? ACYCLIC : SIMPLE, segment)];
}

/** Conditions that no two links share an edge. Links whose labels keep them apart need none. */
export function differentEdges(links: readonly Link[], context: PlanningContext): Expr[] {
  if (links.length > MOST_PAIRED_LINKS) return [call(DIFFERENT_EDGES, links.map(edgesOf))];
  // A write can give an edge a new combination of labels after the plan is made.
  const labelSets = links.map((link) => (context.trustsCatalog ? labelSetsOf(link, context) : null));
  const conditions: Expr[] = [];
  for (let second = 1; second < links.length; second++) {
    for (let first = 0; first < second; first++) {
      if (mayShare(labelSets[first], labelSets[second])) conditions.push(apart(links[first], links[second]));
    }
  }
  return conditions;
}

export function mayShareEdges(
  first: readonly EdgeChoice[],
  second: readonly EdgeChoice[],
  { trustsCatalog, statistics }: PlanningContext,
): boolean {
  const filters = (choices: readonly EdgeChoice[]): LabelSetFilter[] =>
    choices.map(({ label }) => statistics.filter("edge", label));
  return !trustsCatalog || mayShare(filters(first), filters(second));
}

export function overPath(callee: ResolvedScalar, { start, links }: Segment): Expr {
  if (callee === JOIN_PATH && links.length === 1 && links[0].kind === "path") return edgesOf(links[0]);
  const pieces = links.flatMap((link) =>
    link.kind === "edge" ? [edgesOf(link), elementColumn("node", link.right)] : [edgesOf(link)],
  );
  return call(callee, [elementColumn("node", start), ...pieces]);
}

function apart(first: Link, second: Link): Expr {
  const [left, right] = [edgesOf(first), edgesOf(second)];
  if (first.kind === "path" || second.kind === "path") return call(DIFFERENT_EDGES, [left, right]);
  return { kind: "compare", operator: "<>", left, right, type: BOOL };
}

function labelSetsOf(link: Link, { statistics }: PlanningContext): LabelSetFilter[] {
  return (link.kind === "edge" ? [link] : edgeParts(link.part)).map(({ label }) => statistics.filter("edge", label));
}

function mayShare(first: readonly LabelSetFilter[] | null, second: readonly LabelSetFilter[] | null): boolean {
  if (first === null || second === null) return true;
  return first.some((filter) => filter.some((wanted, id) => wanted === 1 && second.some((other) => other[id] === 1)));
}

function edgesOf(link: Link): Expr {
  return link.kind === "edge" ? elementColumn("edge", link.edge) : column(link.pathSlot, PATH);
}

function call(callee: ResolvedScalar, args: readonly Expr[]): Expr {
  return { kind: "call", callee, args, type: callee.type };
}
