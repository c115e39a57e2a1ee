import type { Expr, Slot } from "../expression.ts";
import type { Plan, Relation } from "../plan.ts";
import type { PlanPrinter } from "../printer.ts";

/** All that the code shared by the binder, the planner and EXPLAIN knows of one kind of operator. */
export interface OperatorDefinition<Operator, Mapped = Operator> {
  /** A copy with every expression and child plan replaced. Inputs are mapped before what reads them. */
  map(operator: Operator, map: PartMapper): Mapped;
  /** The plans that it runs itself. The subqueries in its expressions are not among them. */
  children(operator: Operator): readonly Child[];
  /** The slots that it sets itself. */
  sets(operator: Operator): readonly Slot[];
  /** The slots that it reads other than through an expression. */
  reads(operator: Operator): readonly Slot[];
  /** Running it twice is not the same as running it once, whatever its expressions are. */
  readonly volatile: boolean;
  /** Its line in EXPLAIN. */
  describe(operator: Operator, printer: PlanPrinter): string;
}

export interface Child {
  readonly plan: Plan;
  /** Whether the child's slots are part of the operator's rows. */
  readonly visible: boolean;
  /** Whether one run of the operator may run the child many times. */
  readonly repeated: boolean;
}

export interface PartMapper {
  expr(expr: Expr): Expr;
  plan<Phase extends Plan>(plan: Phase): Phase;
}

export function none(): readonly never[] {
  return [];
}

/** The usual child: run once, with its slots passed on. */
export function passedOn(plan: Plan): Child {
  return { plan, visible: true, repeated: false };
}

/** A child that is run once, and whose slots go no further. */
export function consumed(plan: Plan): Child {
  return { plan, visible: false, repeated: false };
}

export function inputOnly({ input }: { readonly input: Plan }): Child[] {
  return [passedOn(input)];
}

export function slotOf(holder: { readonly slot: Slot }): Slot {
  return holder.slot;
}

export function present(...slots: (Slot | null | undefined)[]): Slot[] {
  return slots.filter((slot) => typeof slot === "number");
}

export function mapAll(exprs: readonly Expr[], map: Pick<PartMapper, "expr">): Expr[] {
  return exprs.map((expr) => map.expr(expr));
}

export function mapOptional(expr: Expr | null, map: PartMapper): Expr | null {
  return expr && map.expr(expr);
}

export function mapValue<Holder extends { readonly value: Expr }>(holder: Holder, map: PartMapper): Holder {
  return { ...holder, value: map.expr(holder.value) };
}

export function mapRelation<Phase extends Plan>(
  relation: Relation<Phase>,
  map: { expr(expr: Expr): Expr; plan(plan: Phase): Phase },
): Relation<Phase> {
  return { plan: map.plan(relation.plan), columns: mapAll(relation.columns, map) };
}
