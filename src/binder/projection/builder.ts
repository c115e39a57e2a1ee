import { SINGLE } from "../../plan/build.ts";
import { exprDependencies } from "../../plan/dependencies.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { mapOwnExprs } from "../../plan/traverse.ts";
import type { BindContext } from "../context.ts";
import { isPlain } from "../table.ts";
import type { Regrouper } from "./regroup.ts";

type WithoutInput<Operator> = Operator extends { readonly input: LogicalPlan } ? Omit<Operator, "input"> : never;

/**
 * Builds a projection's operators from expressions that were all bound over its input's rows. It rewrites each for
 * the groupings below it, and computes a shared value just before the first operator that reads it.
 */
export class ProjectionBuilder {
  plan: LogicalPlan;
  readonly #context: BindContext;
  readonly #shared = new Map<Expr, Expr>();
  readonly #pending = new Map<Slot, Expr>();
  readonly #regroupers: Regrouper[] = [];

  constructor(context: BindContext, input: LogicalPlan) {
    this.#context = context;
    this.plan = input;
  }

  /** An expression that may be used many times in place of `value`, which is then evaluated once. */
  share(value: Expr, name: string): Expr {
    if (isPlain(value)) return value;
    const earlier = this.#shared.get(value);
    if (earlier !== undefined) return earlier;
    const column = this.#context.newColumn(name, value.type);
    this.#pending.set(column.slot, value);
    this.#shared.set(value, column);
    return column;
  }

  /** The slots that an expression reads, itself or through shared values. */
  slotsBehind(expr: Expr): Slot[] {
    return [...exprDependencies(expr).slots].flatMap((slot) => {
      const value = this.#pending.get(slot);
      return value === undefined ? [slot] : this.slotsBehind(value);
    });
  }

  add(operator: WithoutInput<LogicalPlan>): void {
    const mapped = mapOwnExprs({ ...operator, input: SINGLE }, (expr) => this.read(expr));
    this.plan = { ...mapped, input: this.plan };
  }

  /** The expression as the next operator must write it. */
  read(expr: Expr): Expr {
    return this.#prepare(this.#shared.get(expr) ?? expr);
  }

  regroup(regrouper: Regrouper): void {
    this.#regroupers.push(regrouper);
  }

  regrouped(expr: Expr): Expr {
    return this.#regroupers.reduce((current, regrouper) => regrouper.expr(current), expr);
  }

  #prepare(expr: Expr): Expr {
    for (const slot of this.#pending.size > 0 ? exprDependencies(expr).slots : []) {
      const pending = this.#pending.get(slot);
      if (pending === undefined) continue;
      this.#pending.delete(slot);
      const assignment = { slot, value: this.#prepare(pending) };
      this.#extend(assignment);
    }
    return this.regrouped(expr);
  }

  #extend(assignment: { readonly slot: Slot; readonly value: Expr }): void {
    const { plan } = this;
    this.plan =
      plan.kind === "extend"
        ? { ...plan, assignments: [...plan.assignments, assignment] }
        : { kind: "extend", input: plan, assignments: [assignment] };
  }
}
