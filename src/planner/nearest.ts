/*
 * Finds the sorts that a vector index can serve. In
 *
 *   MATCH (d:Doc) WHERE d.year > 2020 RETURN d, APPROX_COSINE_DISTANCE(d.embedding, $v) AS x ORDER BY x LIMIT 10
 *
 * the sort keeps its tenth best distance so far in a slot, the cutoff. The scan for `d` asks the index for candidates
 * until none could beat that. Everything in between runs as it would after any scan, so a filter or a hop that drops
 * candidates just makes the search go on.
 */

import { MEASURE_FUNCTIONS } from "../functions/math/vectors.ts";
import { conjuncts } from "../plan/build.ts";
import { exprDependencies, slotsRead } from "../plan/dependencies.ts";
import type { Expr, ExprOf, Slot } from "../plan/expression.ts";
import type { Assignment } from "../plan/operators/extend.ts";
import type { NearestAccess, Threshold } from "../plan/operators/scan.ts";
import type { Logical, LogicalPlan } from "../plan/plan.ts";
import { isPropertyRead, isSameRead, vectorRead } from "../plan/reads.ts";
import { definedSlots, ownSlots } from "../plan/slots.ts";
import { isSimilarity, type Metric } from "../values/vectors.ts";
import { hasSubquery, inlineRenames } from "./rewrite.ts";

/** An APPROX_ function, or a constant less one. */
export interface Distance {
  /** With the variables in it written out. */
  readonly call: ExprOf<"call">;
  readonly metric: Metric;
  /** The 1 of `1 - APPROX_COSINE_DISTANCE(…)`. */
  readonly minuend: Expr | null;
}

/** One way to read a sort's key: as the distance of an element's property from a vector. */
export interface NearestDemand {
  readonly element: Slot;
  readonly property: string;
  readonly metric: Metric;
  readonly access: Omit<NearestAccess, "index">;
  /** What the vector and the options read. */
  readonly needs: ReadonlySet<Slot>;
}

/** Each row of these comes from one row of their input, which no later row can change or take back. */
type RowWise = Logical<"extend" | "filter" | "match" | "apply" | "unnest" | "distinct">;

function isRowWise(plan: LogicalPlan): plan is RowWise {
  return ["extend", "filter", "match", "apply", "unnest", "distinct"].includes(plan.kind);
}

/** What an expression over the rows of `input` stands for, if that is a distance. */
export function asDistance(expr: Expr, input: LogicalPlan): Distance | null {
  let value = expr;
  let minuend: Expr | null = null;
  for (let below = input; ; below = below.input) {
    if (minuend === null && value.kind === "call" && value.callee.name === "-" && isConstant(value.args[0]))
      [minuend, value] = value.args;
    const measure = value.kind === "call" ? MEASURE_FUNCTIONS.get(value.callee.name) : undefined;
    if (value.kind === "call" && measure?.isApproximate)
      return { call: writtenOut(value, below), metric: measure.metric, minuend };
    if (value.kind !== "column" || !("input" in below)) return null;
    if (below.kind === "extend") value = definitionOf(value, below.assignments);
  }
}

function growsWithNearness({ metric, minuend }: Distance): boolean {
  return isSimilarity(metric) === (minuend === null);
}

/** For a sort whose first key is the distance: none, one or, between two properties, both ways round. */
export function nearestDemands(sort: Logical<"sort">, key: Distance, cutoff: Slot): NearestDemand[] {
  const { call, metric, minuend } = key;
  if (sort.top === undefined || sort.keys[0].descending !== growsWithNearness(key)) return [];
  if (hasSubquery(call) || exprDependencies(call).volatile) return [];
  const [first, second, options = null] = call.args;
  return [
    [first, second],
    [second, first],
  ].flatMap(([stored, value]): NearestDemand[] => {
    const read = vectorRead(stored);
    if (read === null) return [];
    const element = read.element.slot;
    const needs = slotsRead(options === null ? [value] : [value, options]);
    if (needs.has(element) || !isReachable(sort.input, element, needs)) return [];
    const access = {
      kind: "nearest",
      probe: { value, many: false },
      options,
      radius: radiusOf(sort.input, key),
      cutoff: { limit: cutoff, minuend },
    } as const;
    return [{ element, property: read.names[0], metric, access, needs }];
  });
}

/** Whether a pattern binds the element, and what lies above it is row by row and sets nothing that is needed. */
function isReachable(top: LogicalPlan, element: Slot, needs: ReadonlySet<Slot>): boolean {
  for (let plan = top; isRowWise(plan); plan = plan.input) {
    const set = plan.kind === "apply" ? definedSlots(plan.body) : ownSlots(plan);
    // Patterns may yet be planned as one, and in any order, so `implementMatch` checks what they set.
    if (plan.kind !== "match" && set.some((slot) => needs.has(slot))) return false;
    if (set.includes(element)) return plan.kind === "match";
  }
  return false;
}

/** The first condition such as `distance < 0.2` or `1 - distance > 0.8`. The search need not look beyond it. */
function radiusOf(top: LogicalPlan, { call }: Distance): Threshold<Expr> | null {
  for (let plan = top; isRowWise(plan); plan = plan.input) {
    const condition = plan.kind === "filter" ? plan.condition : plan.kind === "match" ? plan.pattern.where : null;
    for (const part of conjuncts(condition)) {
      if (part.kind !== "compare" || part.operator === "=" || part.operator === "<>") continue;
      const isMirrored = isConstant(part.left);
      const [subject, limit] = isMirrored ? [part.right, part.left] : [part.left, part.right];
      const distance = isConstant(limit) ? asDistance(subject, plan.input) : null;
      if (distance === null || !isSameCall(distance.call, call)) continue;
      const keepsGreater = part.operator.startsWith(">") !== isMirrored;
      if (keepsGreater === growsWithNearness(distance)) return { limit, minuend: distance.minuend };
    }
  }
  return null;
}

function isSameCall(a: ExprOf<"call">, b: ExprOf<"call">): boolean {
  return a.callee.name === b.callee.name && isSameVector(a.args[0], b.args[0]) && isSameVector(a.args[1], b.args[1]);
}

/** It may miss that two are the same. */
function isSameVector(a: Expr, b: Expr): boolean {
  if (a === b) return true;
  if (a.kind === "cast" && b.kind === "cast" && a.mode === "coerce" && b.mode === "coerce")
    return isSameVector(a.operand, b.operand);
  if (a.kind === "parameter" && b.kind === "parameter") return a.name === b.name;
  if (a.kind === "column" && b.kind === "column") return a.slot === b.slot;
  if (a.kind === "array" && b.kind === "array")
    return a.items.length === b.items.length && a.items.every((item, at) => isSameVector(item, b.items[at]));
  return isPropertyRead(b) && isSameRead(a, b);
}

function isConstant(expr: Expr): boolean {
  const { slots, volatile } = exprDependencies(expr);
  return slots.size === 0 && !volatile && !hasSubquery(expr);
}

function definitionOf(column: ExprOf<"column">, assignments: readonly Assignment[]): Expr {
  const value = assignments.find(({ slot }) => slot === column.slot)?.value ?? column;
  return value !== column && value.kind === "column" ? definitionOf(value, assignments) : value;
}

/** Replaces the variables that stand for a column, a property or a constant. */
function writtenOut(call: ExprOf<"call">, top: LogicalPlan): ExprOf<"call"> {
  let { args } = call;
  for (let plan = top; isRowWise(plan); plan = plan.input) {
    if (plan.kind !== "extend") continue;
    const { assignments } = plan;
    const write = (expr: Expr): Expr => {
      if (expr.kind === "cast") return { ...expr, operand: write(expr.operand) };
      const defined = expr.kind === "column" ? definitionOf(expr, assignments) : expr;
      return isConstant(defined) ? defined : inlineRenames(expr, assignments);
    };
    args = args.map(write);
  }
  return { ...call, args };
}
