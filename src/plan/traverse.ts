import type { Expr } from "./expression.ts";
import type { Access, Probe } from "./graph-operator.ts";
import type {
  AggregateCall,
  Assignment,
  FrameBound,
  Plan,
  PlanWithInput,
  Relation,
  SortKey,
  WindowCall,
} from "./operator.ts";
import type { GroupPart, PatternPart } from "./pattern.ts";
import type { WriteAction } from "./write.ts";

/** Replacements for the direct children of an expression or an operator. Inputs are mapped before what reads them. */
export interface Mapper {
  expr(expr: Expr): Expr;
  plan(plan: Plan): Plan;
}

export function mapExpr(expr: Expr, map: Mapper): Expr {
  switch (expr.kind) {
    case "constant":
    case "parameter":
    case "column":
      return expr;
    case "property":
    case "hasLabel":
      return { ...expr, element: map.expr(expr.element) };
    case "field":
    case "member":
    case "cast":
    case "not":
    case "isNull":
    case "cached":
      return { ...expr, operand: map.expr(expr.operand) };
    case "call":
      return { ...expr, args: all(expr.args, map) };
    case "lambda":
      return { ...expr, body: map.expr(expr.body) };
    case "compare":
      return { ...expr, left: map.expr(expr.left), right: map.expr(expr.right) };
    case "and":
    case "or":
      return { ...expr, operands: all(expr.operands, map) };
    case "in":
      return { ...expr, operand: map.expr(expr.operand), list: map.expr(expr.list) };
    case "case": {
      const branches = expr.branches.map(({ when, result }) => ({ when: map.expr(when), result: map.expr(result) }));
      return { ...expr, branches, otherwise: map.expr(expr.otherwise) };
    }
    case "let":
      return { ...expr, value: map.expr(expr.value), body: map.expr(expr.body) };
    case "array":
      return { ...expr, items: all(expr.items, map) };
    case "struct":
      return { ...expr, values: all(expr.values, map) };
    case "subquery":
      return { ...expr, relation: mapRelation(expr.relation, map) };
  }
}

export function mapPlan(plan: Plan, map: Mapper): Plan {
  switch (plan.kind) {
    case "single":
    case "tableScan":
      return plan;
    case "setOperation":
      return { ...plan, inputs: plan.inputs.map((input) => mapRelation(input, map)) };
    case "recursive": {
      const seed = mapRelation(plan.seed, map);
      const depth = plan.depth && { ...plan.depth, min: maybe(plan.depth.min, map), max: maybe(plan.depth.max, map) };
      return { ...plan, seed, step: mapRelation(plan.step, map), depth };
    }
    case "withTable":
      return { ...plan, source: mapRelation(plan.source, map), input: map.plan(plan.input) };
    default:
      return mapOwnParts({ ...plan, input: map.plan(plan.input) }, map);
  }
}

/** Maps all of an operator but its `input`. */
export function mapOwnParts(plan: PlanWithInput, map: Mapper): Plan {
  switch (plan.kind) {
    case "match": {
      const paths = plan.pattern.paths.map((path) => ({ ...path, body: mapGroup(path.body, map) }));
      return { ...plan, pattern: { ...plan.pattern, paths, where: maybe(plan.pattern.where, map) } };
    }
    case "filter":
      return { ...plan, condition: map.expr(plan.condition) };
    case "extend":
      return { ...plan, assignments: mapAssignments(plan.assignments, map) };
    case "unnest":
      return { ...plan, array: map.expr(plan.array) };
    case "apply":
    case "factor":
      return { ...plan, body: map.plan(plan.body) };
    case "join": {
      const right = map.plan(plan.right);
      const keys = plan.keys?.map((key) => ({ left: map.expr(key.left), right: map.expr(key.right) }));
      return { ...plan, right, keys, condition: maybe(plan.condition, map) };
    }
    case "aggregate":
      return { ...plan, keys: mapAssignments(plan.keys, map), calls: plan.calls.map((call) => mapCall(call, map)) };
    case "distinct":
      return { ...plan, keys: all(plan.keys, map) };
    case "sort":
      return { ...plan, keys: mapSortKeys(plan.keys, map), top: plan.top && all(plan.top, map) };
    case "limit":
      return { ...plan, count: maybe(plan.count, map), offset: maybe(plan.offset, map) };
    case "window": {
      const calls = plan.calls.map((call) => mapWindowCall(call, map));
      return { ...plan, partitionBy: all(plan.partitionBy, map), orderBy: mapSortKeys(plan.orderBy, map), calls };
    }
    case "withTable":
      return { ...plan, source: mapRelation(plan.source, map) };
    case "sample":
      return {
        ...plan,
        size: map.expr(plan.size),
        partitionBy: all(plan.partitionBy, map),
        seed: maybe(plan.seed, map),
      };
    case "write":
      return { ...plan, actions: plan.actions.map((action) => mapAction(action, map)) };
    case "scan":
      return { ...plan, access: mapAccess(plan.access, map) };
    case "traverse":
      return { ...plan, hop: { ...plan.hop, condition: maybe(plan.hop.condition, map) } };
    case "search": {
      const instructions = plan.program.instructions.map((step) => ("value" in step ? withValue(step, map) : step));
      return { ...plan, program: { ...plan.program, instructions } };
    }
    default:
      return plan;
  }
}

/** A mapper that changes nothing, for passes that only look. */
export function visitor(visitExpr: (expr: Expr) => void, visitPlan: (plan: Plan) => void): Mapper {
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

export function mapRelation(relation: Relation, map: Mapper): Relation {
  return { plan: map.plan(relation.plan), columns: all(relation.columns, map) };
}

function all(exprs: readonly Expr[], map: Mapper): Expr[] {
  return exprs.map((expr) => map.expr(expr));
}

function maybe(expr: Expr | null, map: Mapper): Expr | null {
  return expr && map.expr(expr);
}

function withValue<Holder extends { readonly value: Expr }>(holder: Holder, map: Mapper): Holder {
  return { ...holder, value: map.expr(holder.value) };
}

function mapAssignments(assignments: readonly Assignment[], map: Mapper): Assignment[] {
  return assignments.map((assignment) => withValue(assignment, map));
}

function mapSortKeys(keys: readonly SortKey[], map: Mapper): SortKey[] {
  return keys.map((key) => ({ ...withValue(key, map), collation: maybe(key.collation, map) }));
}

function mapCall(call: AggregateCall, map: Mapper): AggregateCall {
  return {
    ...call,
    args: all(call.args, map),
    where: call.where && map.expr(call.where),
    having: call.having && withValue(call.having, map),
    orderBy: call.orderBy && mapSortKeys(call.orderBy, map),
    limit: call.limit && map.expr(call.limit),
  };
}

function mapWindowCall(call: WindowCall, map: Mapper): WindowCall {
  const mapBound = (bound: FrameBound): FrameBound =>
    "offset" in bound ? { ...bound, offset: map.expr(bound.offset) } : bound;
  const frame = { ...call.frame, start: mapBound(call.frame.start), end: mapBound(call.frame.end) };
  return { ...call, args: all(call.args, map), frame };
}

function mapGroup(group: GroupPart, map: Mapper): GroupPart {
  return { ...group, parts: group.parts.map((part) => mapPart(part, map)), where: maybe(group.where, map) };
}

function mapPart(part: PatternPart, map: Mapper): PatternPart {
  switch (part.kind) {
    case "node":
      return { ...part, where: maybe(part.where, map) };
    case "edge":
      return { ...part, where: maybe(part.where, map), cost: maybe(part.cost, map) };
    case "group":
      return mapGroup(part, map);
    case "union":
      return { ...part, branches: part.branches.map((branch) => mapGroup(branch, map)) };
  }
}

function mapAction(action: WriteAction, map: Mapper): WriteAction {
  switch (action.kind) {
    case "insertNode":
      return { ...action, properties: action.properties.map((property) => withValue(property, map)) };
    case "insertEdge": {
      const properties = action.properties.map((property) => withValue(property, map));
      return { ...action, source: map.expr(action.source), target: map.expr(action.target), properties };
    }
    case "setProperty":
      return { ...withValue(action, map), element: map.expr(action.element) };
    case "setProperties":
      return { ...action, element: map.expr(action.element), record: map.expr(action.record) };
    case "merge":
      return {
        ...action,
        search: map.plan(action.search),
        create: action.create.map((inner) => mapAction(inner, map)),
        onMatch: action.onMatch.map((inner) => mapAction(inner, map)),
      };
    default:
      return { ...action, element: map.expr(action.element) };
  }
}

function mapAccess(access: Access, map: Mapper): Access {
  if (access.kind === "all") return access;
  if (access.kind !== "index") return { ...access, probe: withValue(access.probe, map) };
  return {
    ...access,
    equal: access.equal.map((probe): Probe => withValue(probe, map)),
    lower: access.lower && withValue(access.lower, map),
    upper: access.upper && withValue(access.upper, map),
    prefix: access.prefix && withValue(access.prefix, map),
  };
}
