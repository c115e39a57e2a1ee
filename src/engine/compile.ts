import { bind } from "../binder/index.ts";
import type { Budget } from "../common/budget.ts";
import { CompileBudget } from "../common/compile-budget.ts";
import { metering } from "../common/compile-meter.ts";
import { forgetDependencies } from "../plan/dependencies.ts";
import type { PlannedQuery, SchemaCommand } from "../plan/statement.ts";
import { planQuery } from "../planner/index.ts";
import type { Catalog, GraphReader } from "../storage/graph.ts";
import type { Value } from "../values/value.ts";
import { heapBytesOf } from "./heap-size.ts";
import { type CompiledQuery, findPlan, keepPlan, planKey } from "./plan-cache.ts";
import type { Prepared } from "./prepare.ts";
import { Template } from "./template.ts";

export interface CompileOptions {
  readonly graph: GraphReader | null;
  readonly parameters: ReadonlyMap<string, Value>;
  readonly timeZone: string;
  readonly optimize: boolean;
  readonly sharesPlans: boolean;
  readonly budget: Budget;
}

/** For the work on each part of a plan that is not a walk. The planner's searches draw on the query's own steps. */
const PLAN_BYTES_PER_STEP = 8;

/** The statements of a batch have one `Budget`, and so one of these. */
const compileBudgets = new WeakMap<Budget, CompileBudget>();

export function compileBudgetOf(budget: Budget): CompileBudget {
  const found = compileBudgets.get(budget) ?? new CompileBudget(budget.limits, budget);
  compileBudgets.set(budget, found);
  return found;
}

/** Binds and plans a statement, unless a plan that fits it is cached. */
export function compile(prepared: Prepared, options: CompileOptions): CompiledQuery | SchemaCommand {
  const { graph, parameters, timeZone, optimize, sharesPlans, budget } = options;
  const catalog = graph?.catalog ?? null;
  const key = planKey(prepared, parameters, timeZone, optimize, catalog);
  const cached = sharesPlans ? findPlan(key, prepared) : undefined;
  if (cached !== undefined) return cached;

  const template = sharesPlans && prepared.shape !== null ? new Template(prepared.statement, prepared.shape) : null;
  const compileBudget = compileBudgetOf(budget);
  const planned = metering(compileBudget, () => bindAndPlan(prepared, template, options));
  forgetDependencies();
  if (planned.kind !== "query") return planned;

  const pinned = template?.seal() ?? [];
  const planBytes = heapBytesOf(planned, { labelBytes: mostLabelSets(catalog) });
  compileBudget.step(Math.ceil(planBytes / PLAN_BYTES_PER_STEP));
  const takesLiterals = pinned.length < (template?.literals.size ?? 0);
  const compiled = { planned, bytes: planBytes + prepared.textBytes, takesLiterals };
  if (sharesPlans && planned.cacheable) keepPlan(key, prepared, compiled, pinned);
  return compiled;
}

function bindAndPlan(
  prepared: Prepared,
  template: Template | null,
  { graph, parameters, timeZone, optimize, budget }: CompileOptions,
): PlannedQuery | SchemaCommand {
  const catalog = graph?.catalog ?? null;
  const bound = bind(
    { ...prepared, statement: template?.statement ?? prepared.statement },
    { catalog, parameters, timeZone, budget: compileBudgetOf(budget), literals: template?.literals },
  );
  if (bound.kind !== "query") return bound;
  return planQuery(bound, { graph, dialect: prepared.dialect, writes: prepared.hasWrites, optimize, budget });
}

/** The executor keeps a byte for each label set beside each label expression of a plan that has run. */
function mostLabelSets(catalog: Catalog | null): number {
  return catalog === null ? 0 : Math.max(catalog.labelSets("node").length, catalog.labelSets("edge").length);
}
