import type { Cursor } from "../executor/cursor.ts";
import type { RunOptions } from "../executor/run.ts";
import type { PhysicalPlan } from "../plan/plan.ts";
import type { PlannedQuery } from "../plan/statement.ts";
import { STRING } from "../values/type.ts";
import { describePlan } from "./describe-plan.ts";
import { execute, resultOf } from "./execute.ts";
import type { QueryResult } from "./query.ts";

const COLUMNS = [{ name: "plan", type: STRING }];

/** What an operator did, with the operators below it. */
interface Work {
  rows: number;
  steps: number;
  keys: number;
}

export function explain(planned: PlannedQuery): QueryResult {
  return report(planned, (plan) => estimate(plan));
}

/** Runs the query, writes included, and gives its plan instead of its rows. */
export function profile(planned: PlannedQuery, options: RunOptions): QueryResult {
  const work = new Map<PhysicalPlan, Work>();
  const observe = (plan: PhysicalPlan, cursor: Cursor): Cursor => {
    const total = work.get(plan) ?? { rows: 0, steps: 0, keys: 0 };
    work.set(plan, total);
    return counting(cursor, total, options);
  };
  const result = execute(planned, { ...options, observe });
  while (result.nextRow() !== null);
  return report(planned, (plan) => {
    const { rows = 0, steps = 0, keys = 0 } = work.get(plan) ?? {};
    return [...estimate(plan), `rows ${rows}`, `steps ${steps}`, `keys read ${keys}`];
  });
}

function counting(cursor: Cursor, total: Work, { budget, graph }: RunOptions): Cursor {
  const keysRead = (): number => graph?.counters.storageReads ?? 0;
  return {
    open: () => cursor.open(),
    next(): boolean {
      const [steps, keys] = [budget.steps, keysRead()];
      const found = cursor.next();
      total.rows += Number(found);
      total.steps += budget.steps - steps;
      total.keys += keysRead() - keys;
      return found;
    },
  };
}

function estimate({ estimatedRows }: PhysicalPlan): string[] {
  return estimatedRows === undefined ? [] : [`estimated ${Math.ceil(Number(estimatedRows.toPrecision(2)))}`];
}

function report(planned: PlannedQuery, figures: (plan: PhysicalPlan) => string[]): QueryResult {
  const rows = describePlan(planned, figures).map((line) => [line]);
  return resultOf(COLUMNS, planned.warnings, rows);
}
