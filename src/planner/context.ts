import type { Budget } from "../common/budget.ts";
import { DIALECT_RULES, type Dialect, type DialectRules } from "../common/dialect.ts";
import { badRequest } from "../common/errors.ts";
import type { Dependencies } from "../plan/dependencies.ts";
import type { Deferral, Slot } from "../plan/expression.ts";
import type { Assignment } from "../plan/operators/extend.ts";
import type { PhysicalPlan, Plan } from "../plan/plan.ts";
import type { BoundQuery } from "../plan/statement.ts";
import type { GraphReader, LabelSetFilter } from "../storage/graph.ts";
import { type GraphState, graphStates } from "./graph-states.ts";
import type { NearestDemand } from "./nearest.ts";
import { Statistics } from "./statistics.ts";

/** What the operators above want of a plan. */
export interface Demand {
  readonly slots: ReadonlySet<Slot>;
  /** `distinct`: repeats of a row make no difference. `count`: a row may stand for many, if it says how many. */
  readonly rows: "all" | "distinct" | "count";
  /** The reader may want only the first few rows, so work should not be done far ahead. */
  readonly stopsEarly?: boolean;
  /** The first few rows in this order would do. */
  readonly order?: PropertyOrder;
  /** The rows with the nearest vectors would do, by any of these. */
  readonly nearest?: readonly NearestDemand[];
}

export interface PropertyOrder {
  readonly element: Slot;
  readonly property: string;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  /** The dialect sorts NaN elsewhere than an index does, so a comparison must have ruled it out. */
  readonly needsRange: boolean;
  /** The next keys, as far as they are properties of the same element in the same direction. */
  readonly later: readonly { readonly property: string; readonly nullsFirst: boolean }[];
}

export interface Planned {
  readonly plan: PhysicalPlan;
  /** An estimate. */
  readonly rows: number;
  /** Under a demand to count: each row stands for the product of these. */
  readonly weights: readonly Slot[];
  /** The rows come in the order demanded. */
  readonly ordered: boolean;
  /** Then: by how many of its `later` keys too. */
  readonly laterKeysOrdered?: number;
}

export interface PlanningOptions {
  readonly graph: GraphReader | null;
  readonly dialect: Dialect;
  readonly writes: boolean;
  /** False matches patterns as written, with no index and no shortcut. */
  readonly optimize: boolean;
  readonly budget: Budget;
}

export class PlanningContext {
  readonly optimize: boolean;
  readonly rules: DialectRules;
  /** Of the part that is being planned. */
  graphState: GraphState = "original";
  readonly budget: Budget;
  readonly slotNames: ReadonlyMap<Slot, string>;
  /** The label sets that each node slot planned so far is likely to hold. For estimates only. */
  readonly domains = new Map<Slot, LabelSetFilter>();
  /** Tables whose rows are the same throughout the query. */
  readonly stableTables = new Set<number>();
  slotCount: number;
  /** The rows that the filters planned so far as hash joins are expected to store. */
  hashedRows = 0;
  readonly #graph: GraphReader | null;
  readonly #writes: boolean;
  #graphStates: ReadonlyMap<Plan, GraphState> | null = null;
  #statistics: Statistics | undefined;
  #deferralCount = 0;

  constructor(query: BoundQuery, options: PlanningOptions) {
    this.optimize = options.optimize;
    this.rules = DIALECT_RULES[options.dialect];
    this.#writes = options.writes;
    this.budget = options.budget;
    this.slotNames = query.slotNames;
    this.slotCount = query.slotCount;
    this.#graph = options.graph;
  }

  get statistics(): Statistics {
    if (this.#graph === null) throw badRequest("This query reads a graph, but none is named");
    this.#statistics ??= new Statistics(this.#graph, this.budget);
    return this.#statistics;
  }

  /** Whether a result that reads the graph can be kept and used again. */
  get mayCache(): boolean {
    return this.optimize && this.graphState !== "changing";
  }

  /** Whether a plan may rely on the catalogue for more than its estimates. */
  get trustsCatalog(): boolean {
    return this.optimize && this.graphState === "original";
  }

  /** Runs a pass over the whole query, which must then enter each operator through `during`. */
  overQuery<Result>(root: Plan, pass: () => Result): Result {
    this.#graphStates = this.#writes ? graphStates(root) : null;
    return this.during(root, pass);
  }

  /** Does some work with `graphState` as it is for this operator. */
  during<Result>(plan: Plan, work: () => Result): Result {
    return this.inState(this.#graphStates?.get(plan) ?? this.graphState, work);
  }

  /** Whether it is on the main chain of a query that writes, and so not run again for each row of another. */
  runsOnce(plan: Plan): boolean {
    return this.#graphStates?.has(plan) ?? false;
  }

  inState<Result>(state: GraphState, work: () => Result): Result {
    const outer = this.graphState;
    this.graphState = state;
    const result = work();
    this.graphState = outer;
    return result;
  }

  /** Whether a result with these dependencies is the same throughout the query. */
  isFixed({ slots, tables, volatile }: Dependencies): boolean {
    return this.mayCache && slots.size === 0 && !volatile && tables.isSubsetOf(this.stableTables);
  }

  newSlot(): Slot {
    return this.slotCount++;
  }

  newDeferral(): Deferral {
    return this.#deferralCount++;
  }

  /** A slot that copies a node has that node's likely label sets. */
  noteRenames(assignments: readonly Assignment[]): void {
    for (const { slot, value } of assignments) {
      const domain = value.kind === "column" ? this.domains.get(value.slot) : undefined;
      if (domain !== undefined) this.domains.set(slot, domain);
    }
  }
}
