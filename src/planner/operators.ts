import { conjuncts, SINGLE } from "../plan/build.ts";
import { exprDependencies, ownDependencies, planDependencies, slotsRead } from "../plan/dependencies.ts";
import type { Expr, ExprOf, Slot } from "../plan/expression.ts";
import type { Assignment, Plan, PlanOf, PlanWithInput, Relation } from "../plan/operator.ts";
import { definedSlots } from "../plan/slots.ts";
import { type Mapper, mapExpr, mapOwnParts } from "../plan/traverse.ts";
import { aggregateInputRows, countingReach, countingRows } from "./aggregates.ts";
import type { Demand, Planned, PlanningContext, PropertyOrder } from "./context.ts";
import { hashingFilter, withHashKeys } from "./joins.ts";
import { adjacentPatterns, planPatterns } from "./patterns/index.ts";
import { anchorOf } from "./patterns/pipeline.ts";
import { inlineRenames } from "./rewrite.ts";

/** Guesses, for operators whose rows the catalogue says nothing of. */
const TYPICAL_LIST_LENGTH = 10;
const TYPICAL_TABLE_ROWS = 100;
const FILTER_SELECTIVITY = 0.5;

export function chooseOperators(relation: Relation, context: PlanningContext): Relation {
  return new OperatorChooser(context).relation(relation, "all").relation;
}

/** Walks down a plan with what is demanded of each operator, and builds the physical plan on the way back up. */
class OperatorChooser {
  readonly #context: PlanningContext;
  /** Plans what an operator holds besides its input: its subqueries, and a MERGE's search. */
  readonly #parts: Mapper = {
    expr: (expr) => this.#expression(expr),
    plan: (plan) => this.#plan(plan, { slots: new Set(definedSlots(plan)), rows: "all" }).plan,
  };

  constructor(context: PlanningContext) {
    this.#context = context;
  }

  relation(relation: Relation, rows: Demand["rows"]): { relation: Relation; rows: number } {
    const volatile = relation.columns.some((column) => exprDependencies(column).volatile);
    const planned = this.#plan(relation.plan, { slots: slotsRead(relation.columns), rows: volatile ? "all" : rows });
    return { relation: { plan: planned.plan, columns: relation.columns.map(this.#parts.expr) }, rows: planned.rows };
  }

  #expression(expr: Expr): Expr {
    const { slots, tables, volatile } = exprDependencies(expr);
    const stable = this.#context.mayRemember && !volatile && tables.isSubsetOf(this.#context.stableTables);
    if (expr.kind === "subquery") {
      const subquery = this.#subquery(expr);
      const worthCaching = stable && (slots.size === 0 || expr.mode !== "exists");
      return worthCaching ? { kind: "cached", operand: subquery, dependsOn: [...slots], type: expr.type } : subquery;
    }
    const operand = mapExpr(expr, this.#parts);
    const isComputed = expr.kind === "call" || expr.kind === "cast" || expr.kind === "array" || expr.kind === "struct";
    return stable && isComputed && slots.size === 0
      ? { kind: "cached", operand, dependsOn: [], type: expr.type }
      : operand;
  }

  #subquery(expr: ExprOf<"subquery">): Expr {
    if (expr.mode !== "exists") return { ...expr, relation: this.relation(expr.relation, "all").relation };
    return { ...expr, relation: this.relation({ plan: expr.relation.plan, columns: [] }, "distinct").relation };
  }

  #plan(plan: Plan, demand: Demand): Planned {
    this.#context.budget.step(20 + demand.slots.size);
    const planned = this.#choose(plan, this.#context.optimize ? demand : { slots: demand.slots, rows: "all" });
    return { ...planned, plan: { ...planned.plan, estimatedRows: planned.rows } };
  }

  #choose(plan: Plan, demand: Demand): Planned {
    switch (plan.kind) {
      case "single":
        return plain(plan, 1);
      case "tableScan":
        return plain(plan, TYPICAL_TABLE_ROWS);
      case "match":
        return this.#match(plan, demand);
      case "extend":
        return this.#extend(plan, demand);
      case "filter":
        return this.#filter(plan, demand);
      case "unnest":
        return this.#unary(plan, demand, (rows) => rows * TYPICAL_LIST_LENGTH);
      case "distinct":
        return this.#unary(plan, { slots: demand.slots, rows: "distinct" });
      case "limit": {
        const count = plan.count?.kind === "constant" ? Number(plan.count.value) : Number.POSITIVE_INFINITY;
        return this.#unary(plan, { slots: demand.slots, rows: "all" }, (rows) => Math.min(rows, count));
      }
      case "sort":
        return this.#sort(plan, demand);
      case "aggregate":
        return this.#aggregate(plan);
      case "apply":
        return this.#apply(plan, demand);
      case "join":
        return this.#join(plan, demand);
      case "window":
      case "sample":
      case "write": {
        const planned = this.#unary(plan, { slots: demand.slots, rows: "all" });
        return carrying(planned, demand.slots.union(ownDependencies(plan).slots));
      }
      case "setOperation": {
        const ignoresRepeats = plan.distinct && plan.operator !== "otherwise";
        const inputs = plan.inputs.map((input) => this.relation(input, ignoresRepeats ? "distinct" : "all"));
        const rows = inputs.reduce((sum, input) => sum + input.rows, 0);
        return plain({ ...plan, inputs: inputs.map((input) => input.relation) }, rows);
      }
      case "withTable":
        return this.#withTable(plan, demand);
      case "recursive": {
        const [seed, step] = [plan.seed, plan.step].map((part) => this.relation(part, "all").relation);
        return plain({ ...plan, seed, step }, TYPICAL_TABLE_ROWS);
      }
      default:
        throw new Error(`Expected a logical operator, not ${plan.kind}`);
    }
  }

  /** For an operator that passes the demand on, adding what it reads itself. */
  #unary(plan: PlanWithInput, demand: Demand, estimate = (rows: number): number => rows): Planned {
    const input = this.#plan(plan.input, demandBelow(plan, demand));
    return { ...input, plan: mapOwnParts({ ...plan, input: input.plan }, this.#parts), rows: estimate(input.rows) };
  }

  #match(plan: PlanOf<"match">, demand: Demand): Planned {
    const { matches, input } = adjacentPatterns(plan, this.#context);
    const below = matches.reduce((above, match) => demandBelow(match, above), demand);
    const planned = this.#plan(input, { slots: below.slots, rows: below.rows });
    const patterns = matches.map((match) => match.pattern).reverse();
    return planPatterns(patterns, planned, { ...demand, rows: below.rows }, this.#parts, this.#context);
  }

  #filter(plan: PlanOf<"filter">, demand: Demand): Planned {
    const planned = this.#unary(plan, demand);
    const { input, condition } = planned.plan as PlanOf<"filter">;
    const inner = { plan: input, rows: planned.rows, demanded: demand.slots };
    const isPlain = planned.weights.length === 0 && !planned.ordered;
    const join = isPlain ? hashingFilter(SINGLE, inner, conjuncts(condition), this.#context) : null;
    return { ...planned, plan: join ?? planned.plan, rows: planned.rows * FILTER_SELECTIVITY };
  }

  #extend(plan: PlanOf<"extend">, demand: Demand): Planned {
    const assignments = neededAssignments(plan.assignments, demand.slots);
    if (assignments.length === 0) return this.#plan(plan.input, demand);
    const planned = this.#unary({ ...plan, assignments }, demand);
    this.#noteRenames(assignments);
    return planned;
  }

  #sort(plan: PlanOf<"sort">, demand: Demand): Planned {
    const rows = plan.top === undefined && demand.rows === "distinct" ? "distinct" : "all";
    const planned = this.#unary(plan, { slots: demand.slots, rows, order: plan.top && leadingOrder(plan) });
    const sort: Plan = { ...(planned.plan as PlanOf<"sort">), presorted: planned.ordered };
    return carrying(plain(sort, planned.rows), demand.slots);
  }

  #aggregate(logical: PlanOf<"aggregate">): Planned {
    const plan = this.#context.optimize ? countingRows(logical) : logical;
    const planned = this.#unary(plan, { slots: new Set(), rows: aggregateInputRows(plan) });
    this.#noteRenames(plan.keys);
    const aggregate = countingReach(
      { ...(planned.plan as PlanOf<"aggregate">), weights: planned.weights },
      this.#context,
    );
    return plain(aggregate, plan.keys.length === 0 ? 1 : Math.max(1, planned.rows * FILTER_SELECTIVITY));
  }

  #apply(plan: PlanOf<"apply">, demand: Demand): Planned {
    const below = demandBelow(plan, demand);
    const unread = below.rows !== "all" && !definedSlots(plan.body).some((slot) => demand.slots.has(slot));
    if (plan.optional && unread && below.rows === "distinct") return this.#plan(plan.input, demand);
    const input = this.#plan(plan.input, below);
    const counts = plan.optional && unread;
    const bodyRows = counts || below.rows === "distinct" ? below.rows : "all";
    const body = this.#plan(plan.body, { slots: demand.slots, rows: bodyRows });
    if (!counts) {
      const rows = input.rows * (plan.optional ? Math.max(1, body.rows) : body.rows);
      return { ...input, plan: { ...plan, input: input.plan, body: body.plan }, rows };
    }
    const countSlot = this.#context.newSlot();
    const anchor = anchorOf(body.plan, this.#context);
    const factor = { input: input.plan, body: body.plan, countSlot, weights: body.weights, optional: true, anchor };
    return { ...input, plan: { kind: "factor", ...factor }, weights: [...input.weights, countSlot] };
  }

  #join(logical: PlanOf<"join">, demand: Demand): Planned {
    const plan = this.#context.optimize ? withHashKeys(logical, this.#context) : logical;
    const slots = demand.slots.union(slotsRead(plan.condition === null ? [] : [plan.condition]));
    const left = this.#plan(plan.input, { slots, rows: "all" });
    const right = this.#plan(plan.right, { slots, rows: "all" });
    const join = mapOwnParts({ ...plan, input: left.plan }, { expr: this.#parts.expr, plan: () => right.plan });
    const rows = plan.keys?.length ? Math.max(left.rows, right.rows) : left.rows * right.rows;
    return plain({ ...join, carry: definedSlots(right.plan).filter((slot) => slots.has(slot)) }, rows);
  }

  #withTable(plan: PlanOf<"withTable">, demand: Demand): Planned {
    if (this.#context.isFixed(planDependencies({ ...plan, input: SINGLE }))) this.#context.stableTables.add(plan.table);
    const source = this.relation(plan.source, "all").relation;
    const input = this.#plan(plan.input, demand);
    return { ...input, plan: { ...plan, source, input: input.plan } };
  }

  #noteRenames(assignments: readonly Assignment[]): void {
    const { domains } = this.#context;
    for (const { slot, value } of assignments) {
      const domain = value.kind === "column" ? domains.get(value.slot) : undefined;
      if (domain !== undefined) domains.set(slot, domain);
    }
  }
}

function plain(plan: Plan, rows: number): Planned {
  return { plan, rows, weights: [], ordered: false };
}

function demandBelow(plan: PlanWithInput, demand: Demand): Demand {
  const { slots, volatile } = ownDependencies(plan);
  return { ...demand, slots: demand.slots.union(slots), rows: volatile ? "all" : demand.rows };
}

function carrying(planned: Planned, slots: ReadonlySet<Slot>): Planned {
  const carry = definedSlots((planned.plan as PlanWithInput).input).filter((slot) => slots.has(slot));
  return { ...planned, plan: { ...planned.plan, carry: [...new Set(carry)] } };
}

function neededAssignments(assignments: readonly Assignment[], demanded: ReadonlySet<Slot>): Assignment[] {
  const needed = new Set(demanded);
  for (const { slot, value } of assignments.toReversed()) {
    if (needed.has(slot)) for (const read of exprDependencies(value).slots) needed.add(read);
  }
  return assignments.filter(({ slot }) => needed.has(slot));
}

/** The sort's first key, if it is a property that an index could give in order. */
function leadingOrder(sort: PlanOf<"sort">): PropertyOrder | undefined {
  const { descending, nullsFirst, collation } = sort.keys[0];
  let { value } = sort.keys[0];
  for (let below = sort.input; below.kind === "extend"; below = below.input) {
    value = inlineRenames(value, below.assignments);
  }
  if (collation !== null || value.kind !== "property") return undefined;
  if (value.element.kind !== "column" || value.names.length !== 1) return undefined;
  return { element: value.element.slot, property: value.names[0], descending, nullsFirst };
}
