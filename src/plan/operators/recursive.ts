import type { Expr, Slot } from "../expression.ts";
import type { Plan, Relation } from "../plan.ts";
import { consumed, mapOptional, mapRelation, none, type OperatorDefinition, present } from "./definition.ts";

/** Gives `seed`, then `step` again and again, in which `table` holds the rows of the round before. */
export interface Recursive<Input extends Plan> {
  readonly kind: "recursive";
  readonly table: number;
  readonly seed: Relation<Input>;
  readonly step: Relation<Input>;
  readonly distinct: boolean;
  readonly slots: readonly Slot[];
  /** `WITH DEPTH`: the round's number from 0, and the rounds to give. */
  readonly depth?: { readonly slot: Slot; readonly min: Expr | null; readonly max: Expr | null };
}

export const RECURSIVE: OperatorDefinition<Recursive<Plan>> = {
  map: ({ seed, depth, step, ...rest }, map) => ({
    ...rest,
    seed: mapRelation(seed, map),
    depth: depth && { ...depth, min: mapOptional(depth.min, map), max: mapOptional(depth.max, map) },
    step: mapRelation(step, map),
  }),
  children: ({ seed, step }) => [consumed(seed.plan), { plan: step.plan, visible: false, repeated: true }],
  sets: ({ slots, depth }) => [...slots, ...present(depth?.slot)],
  reads: none,
  volatile: false,
  describe: ({ table }) => `Recursion over table ${table}`,
};
