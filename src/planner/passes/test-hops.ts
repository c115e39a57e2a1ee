/*
 * A condition on every edge or node of a path is tested hop by hop, so that a search stops at the first that fails:
 *
 *   p = (a)-[]->+(b) WHERE ALL(e IN EDGES(p) WHERE e.open)      →      p = (a)-[e WHERE e.open]->+(b)
 *
 * Nothing may then read the path any more, and a reach can take the place of listing them all.
 */

import { conjunction, conjuncts, elementColumn, isElementType } from "../../plan/build.ts";
import { exprDependencies } from "../../plan/dependencies.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import {
  type EdgePart,
  type GraphPattern,
  type GroupPart,
  type NodePart,
  type PatternPart,
  patternSlots,
} from "../../plan/pattern.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { mapExpr } from "../../plan/traverse.ts";
import { BOOL } from "../../values/type.ts";
import type { PlanningContext } from "../context.ts";
import { asWritten, mayFail, tentative } from "../guards.ts";
import { allParts, sequenceOf } from "../patterns/parts.ts";
import { hasSubquery } from "../rewrite.ts";

/** `condition` must be TRUE with each item of `list` in the slot `item`. */
interface ItemTest {
  readonly list: Expr;
  readonly item: Slot;
  readonly condition: Expr;
}

export function testHopByHop(plan: LogicalPlan, context: PlanningContext): LogicalPlan {
  return plan.kind === "match" ? { ...plan, pattern: withHopTests(plan.pattern, context) } : plan;
}

function withHopTests(pattern: GraphPattern, context: PlanningContext): GraphPattern {
  let { paths } = pattern;
  const remaining = conjuncts(pattern.where).filter((written) => {
    const test = asItemTest(asWritten(written));
    if (test === null || !isKnownBeforehand(test, pattern)) return true;
    // An error inside a path search cannot be deferred, so such a test only prunes, and is made again in its own place.
    const onlyPrunes = mayFail(test.condition, context.rules);
    const early = onlyPrunes ? { ...test, condition: tentative(test.condition, null) } : test;
    for (const [at, { selector, body }] of paths.entries()) {
      const changed = selector === null ? withTest(body, early, context) : null;
      if (changed === null) continue;
      paths = paths.with(at, { selector, body: changed });
      return onlyPrunes;
    }
    return true;
  });
  return paths === pattern.paths ? pattern : { ...pattern, paths, where: conjunction(remaining) };
}

/** For `ALL`, `NONE` and `NOT ANY`. */
function asItemTest(written: Expr): ItemTest | null {
  const call = written.kind === "not" ? written.operand : written;
  if (call.kind !== "call" || !(call === written ? ["$all", "$none"] : ["$any"]).includes(call.callee.name))
    return null;
  const [list, lambda] = call.args;
  if (lambda.kind !== "lambda" || list.type.kind !== "ARRAY" || !isElementType(list.type.element)) return null;
  const condition: Expr = call.callee.name === "$all" ? lambda.body : { kind: "not", operand: lambda.body, type: BOOL };
  return { list, item: lambda.parameters[0], condition };
}

function isKnownBeforehand({ condition }: ItemTest, { paths, imported }: GraphPattern): boolean {
  const { slots, volatile } = exprDependencies(condition);
  const matched = new Set(paths.flatMap(({ body }) => patternSlots(body))).difference(new Set(imported));
  return !volatile && !hasSubquery(condition) && slots.isDisjointFrom(matched);
}

/** Null unless the test's list is one of this path's. */
function withTest(body: GroupPart, test: ItemTest, context: PlanningContext): GroupPart | null {
  const parts = allParts(body);
  context.budget.step(20 * parts.length);
  if (parts.some(({ kind }) => kind === "union")) return null;
  const { list } = test;
  if (list.kind === "column") {
    const item = itemOf(list.slot, body);
    const element = parts.find((part) => "slot" in part && part.slot === item);
    if (element === undefined) return null;
    return mapElements(body, (part) => [part === element ? tested(part, test) : part]);
  }
  const [path] = list.kind === "call" ? list.args : [];
  if (list.kind !== "call" || path?.kind !== "column" || path.slot !== body.pathSlot) return null;
  if (["EDGES", "PEDGES", "RELATIONSHIPS"].includes(list.callee.name))
    return mapElements(body, (part) => [part.kind === "edge" ? tested(part, test) : part]);
  if (!["NODES", "PNODES"].includes(list.callee.name)) return null;
  const node = (): PatternPart => tested({ kind: "node", slot: context.newSlot(), label: null, where: null }, test);
  const afterEdges = mapElements(body, (part) => (part.kind === "edge" ? [part, node()] : [part]));
  return { ...afterEdges, parts: [node(), ...afterEdges.parts] };
}

/** The variable that a list collects. Not one under two quantifiers, as in `((a)-[]->?(b))+`, which may be NULL. */
function itemOf(list: Slot, body: GroupPart): Slot | undefined {
  const isQuantified = (part: PatternPart): part is GroupPart => part.kind === "group" && part.quantifier !== null;
  return sequenceOf(body)
    .filter(isQuantified)
    .filter(({ parts }) => !parts.flatMap(allParts).some(isQuantified))
    .flatMap(({ quantifier }) => quantifier?.lists ?? [])
    .find((variable) => variable.list === list)?.item;
}

function mapElements(group: GroupPart, replace: (element: NodePart | EdgePart) => PatternPart[]): GroupPart {
  const parts = group.parts.flatMap((part): PatternPart[] => {
    if (part.kind === "group") return [mapElements(part, replace)];
    return part.kind === "union" ? [part] : replace(part);
  });
  return { ...group, parts };
}

function tested(element: NodePart | EdgePart, { item, condition }: ItemTest): PatternPart {
  const replace = (expr: Expr): Expr =>
    expr.kind === "column" && expr.slot === item
      ? elementColumn(element.kind, element.slot)
      : mapExpr(expr, { expr: replace, plan: (plan) => plan });
  return { ...element, where: conjunction([...conjuncts(element.where), replace(condition)]) };
}
