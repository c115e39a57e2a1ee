import { countCompileSteps } from "../common/compile-meter.ts";
import { SINGLE } from "./build.ts";
import type { Expr, Slot } from "./expression.ts";
import { definitionOf } from "./operators/index.ts";
import type { Plan, WithInput } from "./plan.ts";
import { localSlots } from "./slots.ts";
import { type Mapper, mapExpr, mapPlan, visitor } from "./traverse.ts";

/** What the result of an expression or a plan depends on, besides the graph and the parameters. */
export interface Dependencies {
  /** Read inside, and set outside. */
  readonly slots: ReadonlySet<Slot>;
  /** Scanned inside, and filled outside. */
  readonly tables: ReadonlySet<number>;
  /** Running it twice is not the same as running it once. */
  readonly volatile: boolean;
}

/** Plans are never mutated, and the planner asks about the same subtrees again and again. */
let known = new WeakMap<Expr | Plan, Dependencies>();

/** Call once a plan is made. What is known of it takes several times its own room, and would be cached with it. */
export function forgetDependencies(): void {
  known = new WeakMap();
}

class DependencySet {
  readonly slots = new Set<Slot>();
  readonly tables = new Set<number>();
  /** Includes the slots of every operator on the input chain, since later operators read them. */
  readonly defined = new Set<Slot>();
  volatile = false;

  readonly visit: Mapper<Plan> = visitor(
    (expr) => this.#add(exprDependencies(expr)),
    (plan) => this.addPlan(plan),
  );

  addPlan(plan: Plan): void {
    mapPlan(plan, this.visit);
    const definition = definitionOf(plan);
    for (const slot of definition.reads(plan)) this.slots.add(slot);
    for (const slot of definition.sets(plan)) this.defined.add(slot);
    this.volatile ||= definition.volatile;
    if (plan.kind === "tableScan") this.tables.add(plan.table);
    if (plan.kind === "withTable" || plan.kind === "recursive") this.tables.delete(plan.table);
  }

  result(): Dependencies {
    return { slots: this.slots.difference(this.defined), tables: this.tables, volatile: this.volatile };
  }

  #add(dependencies: Dependencies): void {
    countCompileSteps(dependencies.slots.size);
    for (const slot of dependencies.slots) this.slots.add(slot);
    for (const table of dependencies.tables) this.tables.add(table);
    this.volatile ||= dependencies.volatile;
  }
}

function collect(subject: Expr | Plan, fill: (found: DependencySet) => void): Dependencies {
  countCompileSteps();
  let dependencies = known.get(subject);
  if (dependencies === undefined) {
    const found = new DependencySet();
    fill(found);
    dependencies = found.result();
    known.set(subject, dependencies);
  }
  return dependencies;
}

export function exprDependencies(expr: Expr): Dependencies {
  return collect(expr, (found) => {
    mapExpr(expr, found.visit);
    for (const slot of localSlots(expr)) found.defined.add(slot);
    if (expr.kind === "column") found.slots.add(expr.slot);
    if (expr.kind === "call" && expr.callee.volatile) found.volatile = true;
  });
}

export function planDependencies(plan: Plan): Dependencies {
  return collect(plan, (found) => found.addPlan(plan));
}

/** What an operator reads of its input and of outer queries. */
export function ownDependencies(plan: WithInput<Plan>): Dependencies {
  return planDependencies({ ...plan, input: SINGLE });
}

export function slotsRead(exprs: readonly Expr[]): Set<Slot> {
  return new Set(exprs.flatMap((expr) => [...exprDependencies(expr).slots]));
}
