/*
 * Where only the least length of the paths between two ends can matter, only the shortest are searched for:
 *
 *   MATCH p = (a)-[]->+(b) RETURN b, MIN(LENGTH(p))               as if it were ANY SHORTEST
 *   MATCH p = (a)-[]->+(b) RETURN p ORDER BY LENGTH(p) LIMIT 3    as if it were SHORTEST 3
 *
 * One shortest path is a breadth-first search, which never costs much more than listing. A search for several can cost
 * hundreds of times more, so it is kept for where listing would not end.
 */

import { conjuncts } from "../../plan/build.ts";
import { exprDependencies, ownDependencies } from "../../plan/dependencies.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import type { AggregateCall } from "../../plan/operators/aggregate.ts";
import { present } from "../../plan/operators/definition.ts";
import { type PathPattern, patternSlots } from "../../plan/pattern.ts";
import type { Logical, LogicalPlan } from "../../plan/plan.ts";
import type { PlanningContext } from "../context.ts";
import { isEquality, sargables } from "../patterns/access-paths.ts";
import { asQuantifiedEdge, longestPath, outerConditions, type QuantifiedEdge, sequenceOf } from "../patterns/parts.ts";

const LENGTHS = ["LENGTH", "PATH_LENGTH", "SIZE", "ARRAY_LENGTH"];
/** More paths than this to each end take longer to search for than most graphs' take to list. */
const MOST_SHORTEST = 10;
/** Paths of fewer hops are quicker to list. */
const SHORTEST_SEARCHED = 4;
/** A tree has fewer edges than nodes, and few paths. With this many for each node, their number is exponential. */
const DENSE_EDGES_PER_NODE = 1.5;

export function selectShortestPaths(plan: LogicalPlan, context: PlanningContext): LogicalPlan {
  if (plan.kind !== "aggregate" && plan.kind !== "sort" && plan.kind !== "limit") return plan;
  const uses = usesOfPath(plan.input);
  if (uses === null) return plan;
  const count = pathsNeeded(plan, uses);
  const pays = count === 1 || (count > 1 && count <= MOST_SHORTEST && hasTooManyPaths(uses.edge, context));
  return pays ? { ...plan, input: withSelector(plan.input, count) } : plan;
}

function hasTooManyPaths({ hop: { label }, max }: QuantifiedEdge, { statistics }: PlanningContext): boolean {
  if (max < Number.POSITIVE_INFINITY) return false;
  const nodes = statistics.count("node", statistics.origins({ label, direction: "both" }));
  return statistics.count("edge", statistics.filter("edge", label)) >= DENSE_EDGES_PER_NODE * nodes;
}

/** How many of the shortest paths between each pair of ends are needed, or 0 if others may be too. */
function pathsNeeded(plan: Logical<"aggregate" | "sort" | "limit">, uses: PathUses): number {
  if (plan.kind === "aggregate") return pathsForAggregate(plan, uses);
  // Any path would do for a limit. But listing them in no order wanders through the whole graph to find a given end.
  if (plan.kind === "limit") return Number(uses.hasGivenEnds && plan.offset === null && constantOf(plan.count) === 1);
  const [first, ...rest] = plan.keys;
  const byLength = uses.isLength(first.value) && !first.descending && !rest.some(({ value }) => uses.varies(value));
  return byLength && plan.top?.length === 1 ? constantOf(plan.top[0]) : 0;
}

function constantOf(count: Expr | null): number {
  return count?.kind === "constant" ? Number(count.value) : 0;
}

function pathsForAggregate({ keys, calls }: Logical<"aggregate">, uses: PathUses): number {
  const isPlain = ({ where, having, orderBy, limit }: AggregateCall): boolean =>
    !where && !having && !orderBy?.length && !limit;
  const isLeast = ({ callee, args }: AggregateCall): boolean => callee.name === "MIN" && uses.isLength(args[0]);
  const seesOnlyEnds = ({ distinct, callee, args }: AggregateCall): boolean =>
    (distinct || callee.ignoresDuplicates) && !args.some((argument) => uses.varies(argument));
  const isEnough = calls.every((call) => isPlain(call) && (isLeast(call) || seesOnlyEnds(call)));
  return Number(isEnough && calls.some(isLeast) && !keys.some(({ value }) => uses.varies(value)));
}

/** What a plan's slots have to do with the path of the match that it starts from. */
class PathUses {
  readonly edge: QuantifiedEdge;
  readonly hasGivenEnds: boolean;
  /** The path, and lists with an item for each of its edges. */
  readonly #measurable: Set<Slot>;
  readonly #lengths = new Set<Slot>();
  /** All that may differ among the paths between two ends. */
  readonly #varying: Set<Slot>;

  constructor(edge: QuantifiedEdge, pathSlot: Slot | null, inner: readonly Slot[], hasGivenEnds: boolean) {
    const measurable = [...edge.lists.map(({ slot }) => slot), ...present(pathSlot)];
    this.edge = edge;
    this.hasGivenEnds = hasGivenEnds;
    this.#measurable = new Set(measurable);
    this.#varying = new Set([...measurable, ...inner]);
  }

  isLength(expr: Expr): boolean {
    if (expr.kind === "column") return this.#lengths.has(expr.slot);
    return expr.kind === "call" && LENGTHS.includes(expr.callee.name) && this.#isMeasurable(expr.args[0]);
  }

  varies(expr: Expr): boolean {
    const { slots, volatile } = exprDependencies(expr);
    return volatile || !slots.isDisjointFrom(this.#varying);
  }

  assign(slot: Slot, value: Expr): void {
    if (this.isLength(value)) this.#lengths.add(slot);
    if (this.#isMeasurable(value)) this.#measurable.add(slot);
    if (this.varies(value)) this.#varying.add(slot);
  }

  #isMeasurable(expr: Expr): boolean {
    return expr.kind === "column" && this.#measurable.has(expr.slot);
  }
}

/** Null unless the rows come from one long quantified edge, and no condition tells the paths between two ends apart. */
function usesOfPath(plan: LogicalPlan): PathUses | null {
  if (plan.kind === "extend" || plan.kind === "filter") {
    const uses = usesOfPath(plan.input);
    if (plan.kind === "filter") return uses?.varies(plan.condition) ? null : uses;
    for (const { slot, value } of plan.assignments) uses?.assign(slot, value);
    return uses;
  }
  if (plan.kind === "apply") return usesOfPath(plan.body);
  if (plan.kind !== "match") return null;
  const { paths, where, imported } = plan.pattern;
  const [path, ...others] = paths.filter(hasEdges);
  if (path === undefined || others.length > 0 || path.selector !== null) return null;
  const [link, ...moreLinks] = sequenceOf(path.body).filter((part) => part.kind !== "node");
  const quantified = moreLinks.length === 0 ? asQuantifiedEdge(link, false) : null;
  if (quantified === null || quantified.min > 1 || quantified.max < SHORTEST_SEARCHED) return null;
  const ends = sequenceOf(path.body).flatMap((part) => (part.kind === "node" ? [part.slot] : []));
  const inner = patternSlots(path.body).filter((slot) => !ends.includes(slot));
  const conditions = [...conjuncts(where), ...paths.flatMap(({ body }) => outerConditions(body))];
  const given = [...imported, ...conditions.flatMap(sargables).flatMap((test) => (isEquality(test) ? test.slot : []))];
  const hasGivenEnds = new Set(ends).size > 1 && ends.every((slot) => given.includes(slot));
  const uses = new PathUses(quantified, path.body.pathSlot, inner, hasGivenEnds);
  return conditions.some((condition) => uses.varies(condition)) || ownDependencies(plan).volatile ? null : uses;
}

function hasEdges({ body }: PathPattern): boolean {
  return longestPath(body) > 0;
}

function withSelector(plan: LogicalPlan, count: number): LogicalPlan {
  if (plan.kind === "extend" || plan.kind === "filter") return { ...plan, input: withSelector(plan.input, count) };
  if (plan.kind === "apply") return { ...plan, body: withSelector(plan.body, count) };
  const match = plan as Logical<"match">;
  const selector = { by: "length", groups: false, count } as const;
  const paths = match.pattern.paths.map((path) => (hasEdges(path) ? { ...path, selector } : path));
  return { ...match, pattern: { ...match.pattern, paths } };
}
