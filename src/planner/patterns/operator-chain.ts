/*
 * Turns an order of steps into a chain of operators, testing each condition as soon as its variables are bound.
 *
 * Where repeats are only counted, or do not matter, a branch of the pattern that nothing reads is not listed. It
 * becomes one count or one test for each node that it hangs from (factorization, and the semi-join). For `MATCH
 * (a)-[:R]->(b)-[:S]->(c)-[:T]->(d) WHERE a.k = 1 RETURN b.name, COUNT(*)`:
 *
 *   scan a → filter a.k = 1 → expand to b → factor, once for each b: [expand to c → count c's T edges]
 */

import { elementColumn, filtered, SINGLE } from "../../plan/build.ts";
import { exprDependencies, planDependencies, slotsRead } from "../../plan/dependencies.ts";
import type { Deferral, Expr, Slot } from "../../plan/expression.ts";
import type { Assignment } from "../../plan/operators/extend.ts";
import type { PhysicalPlan } from "../../plan/plan.ts";
import type { Demand, Planned, PlanningContext } from "../context.ts";
import { mayFail, tentative } from "../guards.ts";
import { filterAsHashJoin } from "../hash-joins.ts";
import { hasSubquery } from "../rewrite.ts";
import type { CostModel } from "./cost-model.ts";
import { type HopTests, NO_HOP_TESTS, takeHopTests } from "./hop-tests.ts";
import { endsOf, type JoinOrder, type Step, stepSlots } from "./join-order.ts";
import type { QueryGraph } from "./query-graph.ts";
import { connectedTo, type Remainder, slotsOf, without } from "./remainder.ts";
import { operatorsFor, stepReads } from "./step-operators.ts";

export interface ChainRequest {
  readonly graph: QueryGraph;
  readonly model: CostModel;
  readonly order: JoinOrder;
  readonly input: Planned;
  readonly demand: Demand;
  readonly planExpr: (expr: Expr) => Expr;
  readonly context: PlanningContext;
}

/** A variable bound while this few rows are expected adds little to a set of distinct rows. */
const FEW_ROWS = 4;
/** A hop that gives about one node has no list to intersect with a later link's. */
const SMALLEST_INTERSECTED = 1;

export function buildOperatorChain(request: ChainRequest): Planned {
  const { graph, order, input, demand } = request;
  const conditions = [
    ...graph.conditions.filter((part) => !hasSubquery(part)),
    ...graph.conditions.filter(hasSubquery),
  ];
  const read = slotsRead(conditions)
    .union(demand.slots)
    .union(new Set(order.steps.flatMap(stepReads)));
  const derived = graph.derived.filter(({ slot }) => read.has(slot));
  const chain = new OperatorChain(request, input, new Set(graph.unbound), { steps: order.steps, conditions, derived });
  chain.build(demand.slots);
  const rows = input.rows * (order.steps.at(-1)?.rows ?? 1);
  const { ordered, laterKeysOrdered } = order;
  return { plan: chain.plan, rows, weights: chain.weights, ordered, laterKeysOrdered };
}

/** The node that alone decides a plan's rows, if there is one and the rows cannot change. */
export function anchorOf(body: PhysicalPlan, context: PlanningContext): Slot | null {
  const { slots, tables, volatile } = planDependencies(body);
  const [slot] = slots;
  const decides = slots.size === 1 && context.domains.has(slot) && tables.size === 0 && !volatile;
  return decides && context.mayCache ? slot : null;
}

class OperatorChain {
  plan: PhysicalPlan;
  readonly weights: Slot[];
  readonly #request: ChainRequest;
  readonly #input: Planned;
  readonly #unbound: Set<Slot>;
  #remainder: Remainder;
  /** The node slots bound while few rows were expected. */
  readonly #narrowSlots = new Set<Slot>();
  readonly #deferrals: Deferral[] = [];
  #stepsTaken = 0;
  #lastStep: Step | null = null;

  constructor(request: ChainRequest, input: Planned, unbound: Set<Slot>, remainder: Remainder) {
    this.plan = input.plan;
    this.weights = [...input.weights];
    this.#request = request;
    this.#input = input;
    this.#unbound = unbound;
    this.#remainder = remainder;
  }

  build(wanted: ReadonlySet<Slot>): void {
    this.#addWhatIsReady();
    while (this.#remainder.steps.length > 0) {
      this.#request.context.budget.step(20 * this.#unbound.size);
      const branch = this.#request.demand.rows === "all" ? null : connectedTo(this.#remainder, this.#unbound);
      const isUnread = branch !== null && slotsOf(branch).intersection(this.#unbound).isDisjointFrom(wanted);
      if (isUnread && this.#worthFactoring(branch, wanted)) this.#factor(branch);
      else this.#takeStep(wanted, isUnread && branch.steps.length === 1);
    }
    this.#filter(this.#remainder.conditions);
    if (this.#deferrals.length === 0) return;
    const { estimatedRows } = this.plan;
    this.plan = { kind: "raiseDeferred", input: this.plan, deferrals: this.#deferrals, estimatedRows };
  }

  #worthFactoring(branch: Remainder, wanted: ReadonlySet<Slot>): boolean {
    const isEverything = branch.steps.length === this.#remainder.steps.length;
    const rowsRepeat = this.#stepsTaken > 0 || this.#input.plan.kind !== "single";
    const needs = slotsOf(branch).difference(this.#unbound);
    const justScanned = this.#lastStep?.kind === "scan" && needs.has(this.#lastStep.slot) && this.#stepsTaken === 1;
    const remembers = needs.size === 1 && rowsRepeat && !justScanned;
    if (this.#request.demand.rows === "distinct") return remembers || !isEverything || (wanted.size > 0 && rowsRepeat);
    return remembers || (!isEverything && branch.steps.length > 1);
  }

  #factor(branch: Remainder): void {
    const { context, demand } = this.#request;
    const start: Planned = { plan: SINGLE, rows: this.#input.rows, weights: [], ordered: false };
    const body = new OperatorChain(this.#request, start, new Set(this.#unbound), branch);
    body.build(new Set());
    const countSlot = demand.rows === "count" ? context.newSlot() : null;
    const decider = anchorOf(body.plan, context);
    const anchor = decider !== null && this.#isFirstScan(decider) ? null : decider;
    const { estimatedRows } = this.plan;
    this.#remainder = without(this.#remainder, branch);
    const deferral = this.#premature(branch.conditions).size > 0 ? this.#newDeferral() : null;
    const factor = { body: body.plan, countSlot, weights: body.weights, optional: false, anchor, deferral };
    this.plan = { kind: "factor", input: this.plan, ...factor, estimatedRows };
    if (countSlot !== null) this.weights.push(countSlot);
  }

  /** Whether the rows so far are those of one scan that runs once, in which no node comes twice. */
  #isFirstScan(slot: Slot): boolean {
    const isOnlyStep = this.#stepsTaken === 1 && this.#lastStep?.kind === "scan" && this.#lastStep.slot === slot;
    const isCorrelated =
      this.#isBranch || this.#input.plan.kind !== "single" || planDependencies(this.plan).slots.size > 0;
    return isOnlyStep && !isCorrelated;
  }

  /** Whether this chain is the body of a factor. */
  get #isBranch(): boolean {
    return this.#input !== this.#request.input;
  }

  /** `isLeaf`: nothing after this step reads what it binds. */
  #takeStep(wanted: ReadonlySet<Slot>, isLeaf: boolean): void {
    const { graph, model, demand, planExpr, context } = this.#request;
    const [step, ...steps] = this.#remainder.steps;
    this.#remainder = { ...this.#remainder, steps };
    const hopTests = this.#takeHopTests(step);
    const readLater = slotsOf(this.#remainder).union(wanted);
    const counts =
      isLeaf &&
      demand.rows === "count" &&
      stepSlots(step).every((slot) => !this.#unbound.has(slot) || !readLater.has(slot));
    const { plan, countSlot } = operatorsFor(step, this.plan, {
      graph,
      model,
      planExpr,
      context,
      unbound: this.#unbound,
      readLater,
      hopTests,
      conditions: this.#remainder.conditions,
      deferrals: [...this.#deferrals],
      // A branch that is only tested for stops at its first row.
      stopsEarly: demand.rows !== "count" && (demand.stopsEarly === true || this.#isBranch),
      inputRows: this.plan.estimatedRows ?? this.#input.rows,
      rows: counts ? "count" : demand.rows === "distinct" ? "distinct" : "all",
    });
    const estimatedRows = this.#input.rows * step.rows;
    this.plan = { ...plan, estimatedRows };
    if (countSlot !== undefined) this.weights.push(countSlot);
    for (const slot of stepSlots(step)) {
      if (this.#unbound.delete(slot) && graph.nodes.has(slot) && step.rows <= FEW_ROWS) this.#narrowSlots.add(slot);
    }
    this.#addWhatIsReady();
    if (demand.rows === "distinct" && step.kind === "walk" && this.#lastStep?.kind === "walk")
      this.#dropRepeats(wanted);
    this.#stepsTaken++;
    this.#lastStep = step;
  }

  #takeHopTests(step: Step): HopTests {
    const { graph, context } = this.#request;
    if (step.kind !== "walk" || step.link.kind !== "edge" || !context.optimize) return NO_HOP_TESTS;
    const { steps, conditions } = this.#remainder;
    const mayIntersect = this.#request.model.fanOut(step.link, endsOf(step)[0]) > SMALLEST_INTERSECTED;
    const laterLinks = mayIntersect ? steps.flatMap((later) => (later.kind === "walk" ? [later.link] : [])) : [];
    const { tests, rest } = takeHopTests(step.link, { graph, unbound: this.#unbound, conditions, laterLinks });
    this.#remainder = { ...this.#remainder, conditions: rest };
    return tests;
  }

  /** Walks on from each node once, when it no longer matters how it was reached. */
  #dropRepeats(wanted: ReadonlySet<Slot>): void {
    const { graph } = this.#request;
    if (this.#remainder.steps.length === 0 || this.#input.plan.kind !== "single") return;
    const live = slotsOf(this.#remainder).union(wanted).intersection(graph.unbound).difference(this.#unbound);
    const wide = [...live.difference(this.#narrowSlots)];
    if (wide.length !== 1 || !graph.nodes.has(wide[0])) return;
    const keys = [...live].map((slot) => elementColumn("node", slot));
    this.plan = { kind: "distinct", input: this.plan, keys, estimatedRows: this.plan.estimatedRows };
  }

  /** Adds the variables and the conditions whose inputs are now bound. A volatile condition waits for whole rows. */
  #addWhatIsReady(): void {
    const isReady = (expr: Expr): boolean => {
      const { slots, volatile } = exprDependencies(expr);
      return !volatile && slots.isDisjointFrom(this.#unbound);
    };
    const early = this.#remainder.conditions.filter(isReady);
    this.#filter(early);
    const derived = this.#remainder.derived.filter(({ value }: Assignment) => isReady(value));
    if (derived.length > 0) {
      this.plan = { kind: "extend", input: this.plan, assignments: derived, estimatedRows: this.plan.estimatedRows };
    }
    for (const { slot } of derived) this.#unbound.delete(slot);
    this.#remainder = without(this.#remainder, { steps: [], conditions: early, derived });
    if (derived.length > 0) this.#addWhatIsReady();
  }

  #filter(conditions: readonly Expr[]): void {
    const { estimatedRows } = this.plan;
    const { planExpr } = this.#request;
    const premature = this.#premature(conditions);
    const planned = conditions.map((condition) =>
      premature.has(condition) ? tentative(planExpr(condition), this.#newDeferral()) : planExpr(condition),
    );
    this.plan = { ...(this.#hashedScan(planned) ?? filtered(this.plan, planned)), estimatedRows };
  }

  /**
   * Those of the conditions, tested now and in this order, that may fail on a row which the rest of the pattern or an
   * earlier-written condition would drop.
   */
  #premature(conditions: readonly Expr[]): Set<Expr> {
    const { graph, context } = this.#request;
    // The pattern, and the conditions that its shape implies, come before anything that is written.
    const positionOf = (condition: Expr): number => graph.writtenOrder.get(condition) ?? -1;
    const postponed = [...new Set(this.#remainder.conditions).difference(new Set(conditions))];
    const start = this.#remainder.steps.length > 0 ? -1 : Number.POSITIVE_INFINITY;
    let firstUntested = postponed.reduce((first, condition) => Math.min(first, positionOf(condition)), start);
    const premature = new Set<Expr>();
    for (const condition of conditions.toReversed()) {
      if (firstUntested < positionOf(condition) && mayFail(condition, context.rules)) premature.add(condition);
      firstUntested = Math.min(firstUntested, positionOf(condition));
    }
    return premature;
  }

  #newDeferral(): Deferral {
    const deferral = this.#request.context.newDeferral();
    this.#deferrals.push(deferral);
    return deferral;
  }

  /** For an equality that no index serves, such as one between computed values. */
  #hashedScan(conditions: readonly Expr[]): PhysicalPlan | null {
    const { plan } = this;
    const { context } = this.#request;
    if (plan.kind !== "scan" || plan.access.kind === "id" || conditions.length === 0) return null;
    if (this.#request.order.ordered) return null;
    // With no input of its own, a scan that has such a condition is in a subquery, and runs for each outer row.
    const isRepeated = plan.input.kind === "single" || (plan.input.estimatedRows ?? 0) > FEW_ROWS;
    const labelled = context.statistics.count(plan.element, context.statistics.filter(plan.element, plan.label));
    const rows = plan.access.kind === "all" ? labelled : labelled * this.#request.model.ownSelectivity(plan.slot);
    // An index that finds few candidates needs no help.
    if (plan.access.kind !== "all" && rows <= FEW_ROWS) return null;
    const inner = { plan: { ...plan, input: SINGLE, estimatedRows: rows }, rows, demanded: new Set([plan.slot]) };
    return isRepeated ? filterAsHashJoin(plan.input, inner, conditions, context) : null;
  }
}
