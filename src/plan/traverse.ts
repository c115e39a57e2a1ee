import { countCompileSteps } from "../common/compile-meter.ts";
import type { Expr } from "./expression.ts";
import { type Child, mapAll, mapRelation, type PartMapper } from "./operators/definition.ts";
import { definitionOf } from "./operators/index.ts";
import type { LogicalPlan, PhysicalPlan, Plan } from "./plan.ts";

/** Replacements for the direct children of an expression or an operator, all of one phase. */
export interface Mapper<Phase extends Plan> {
  expr(expr: Expr): Expr;
  plan(plan: Phase): Phase;
}

export function mapExpr<Phase extends Plan>(expr: Expr, map: Mapper<Phase>): Expr {
  countCompileSteps(2);
  switch (expr.kind) {
    case "constant":
    case "parameter":
    case "column":
      return expr;
    case "property":
    case "hasLabel":
      return { ...expr, element: map.expr(expr.element) };
    case "score":
      return { ...expr, element: map.expr(expr.element), query: map.expr(expr.query) };
    case "field":
    case "member":
    case "cast":
    case "not":
    case "isNull":
    case "cached":
    case "tentative":
      return { ...expr, operand: map.expr(expr.operand) };
    case "call":
      return { ...expr, args: mapAll(expr.args, map) };
    case "lambda":
      return { ...expr, body: map.expr(expr.body) };
    case "compare":
      return { ...expr, left: map.expr(expr.left), right: map.expr(expr.right) };
    case "and":
    case "or":
      return { ...expr, operands: mapAll(expr.operands, map) };
    case "in":
      return { ...expr, operand: map.expr(expr.operand), list: map.expr(expr.list) };
    case "case": {
      const branches = expr.branches.map(({ when, result }) => ({ when: map.expr(when), result: map.expr(result) }));
      return { ...expr, branches, otherwise: map.expr(expr.otherwise) };
    }
    case "let":
      return { ...expr, value: map.expr(expr.value), body: map.expr(expr.body) };
    case "array":
      return { ...expr, items: mapAll(expr.items, map) };
    case "struct":
      return { ...expr, values: mapAll(expr.values, map) };
    case "subquery":
      return { ...expr, relation: mapRelation<LogicalPlan>(expr.relation, forParts(map)) };
    case "subplan":
      return { ...expr, relation: mapRelation<PhysicalPlan>(expr.relation, forParts(map)) };
  }
}

export function mapPlan<Operator extends Phase, Phase extends Plan>(plan: Operator, map: Mapper<Phase>): Operator {
  countCompileSteps(4);
  return definitionOf(plan).map(plan, forParts(map));
}

/** Replaces an operator's own expressions, and leaves its children as they are. */
export function mapOwnExprs<Operator extends Plan>(plan: Operator, expr: (expr: Expr) => Expr): Operator {
  return definitionOf(plan).map(plan, { expr, plan: (child) => child });
}

/** The parts of a plan are of its own phase, which the types cannot say of the subqueries in its expressions. */
function forParts<Phase extends Plan>(map: Mapper<Phase>): PartMapper {
  return map as Mapper<Plan> as PartMapper;
}

/** A mapper that changes nothing, for passes that only look. */
export function visitor(visitExpr: (expr: Expr) => void, visitPlan: (plan: Plan) => void): Mapper<Plan> {
  return {
    expr(expr: Expr): Expr {
      visitExpr(expr);
      return expr;
    },
    plan(plan: Plan): Plan {
      visitPlan(plan);
      return plan;
    },
  };
}

/** An expression's operands. For a subquery these are its columns. */
export function operandsOf(expr: Expr): Expr[] {
  const operands: Expr[] = [];
  const collect = visitor(
    (operand) => operands.push(operand),
    () => {},
  );
  mapExpr(expr, collect);
  return operands;
}

/** The plans that an operator runs itself, or those of them that pass the test. */
export function childrenOf<Phase extends Plan>(plan: Phase, test = (_: Child): boolean => true): Phase[] {
  return definitionOf(plan)
    .children(plan)
    .filter(test)
    .map((child) => child.plan as Phase);
}

/** Only a sort, or an index scan in its place, gives rows an order that a query may rely on. */
export function isSorted(plan: Plan): boolean {
  const isOrderedScan = plan.kind === "scan" && "laterNullsFirst" in plan.access;
  return plan.kind === "sort" || isOrderedScan || childrenOf(plan).some(isSorted);
}
