import { exprDependencies } from "../../plan/dependencies.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import type { Assignment } from "../../plan/operators/extend.ts";
import { type JoinOrder, type Step, stepSlots } from "./join-order.ts";
import { stepReads } from "./step-operators.ts";

/** The part of a query graph that has no operators yet. */
export interface Remainder {
  readonly steps: JoinOrder["steps"];
  readonly conditions: readonly Expr[];
  readonly derived: readonly Assignment[];
}

function slotsOfStep(step: Step): Set<Slot> {
  return new Set([...stepSlots(step), ...stepReads(step)]);
}

function slotsOfCondition(condition: Expr): ReadonlySet<Slot> {
  return exprDependencies(condition).slots;
}

function slotsOfDerived({ slot, value }: Assignment): Set<Slot> {
  return new Set([slot, ...slotsOfCondition(value)]);
}

function slotSets({ steps, conditions, derived }: Remainder): ReadonlySet<Slot>[] {
  return [...steps.map(slotsOfStep), ...conditions.map(slotsOfCondition), ...derived.map(slotsOfDerived)];
}

/** Every slot that the remainder binds or reads. */
export function slotsOf(remainder: Remainder): Set<Slot> {
  return new Set(slotSets(remainder).flatMap((slots) => [...slots]));
}

/** The next step, and all that is tied to it through slots that are not bound yet. */
export function connectedTo(remainder: Remainder, unbound: ReadonlySet<Slot>): Remainder {
  const [first, ...others] = remainder.steps;
  const sets = slotSets(remainder).map((slots) => slots.intersection(unbound));
  const tied = new Set(sets[0]);
  // A set's iterator also visits what is added while it runs.
  for (const slot of tied) {
    for (const slots of sets) if (slots.has(slot)) for (const other of slots) tied.add(other);
  }
  return {
    steps: [first, ...others.filter((step) => !slotsOfStep(step).isDisjointFrom(tied))],
    conditions: remainder.conditions.filter((condition) => !slotsOfCondition(condition).isDisjointFrom(tied)),
    derived: remainder.derived.filter((assignment) => !slotsOfDerived(assignment).isDisjointFrom(tied)),
  };
}

export function without(remainder: Remainder, done: Remainder): Remainder {
  return {
    steps: remainder.steps.filter((step) => !done.steps.includes(step)),
    conditions: remainder.conditions.filter((condition) => !done.conditions.includes(condition)),
    derived: remainder.derived.filter((assignment) => !done.derived.includes(assignment)),
  };
}
