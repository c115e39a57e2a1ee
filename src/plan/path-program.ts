import type { ElementKind } from "../values/value.ts";
import type { Expr, LabelExpr, Slot } from "./expression.ts";
import type { EdgeChoice, Restriction } from "./hop.ts";

/** A position in the array that each partial match carries: a variable, a repetition count or a group's start. */
export type Register = number;

/** A register that stands for a slot, and is copied there before an expression or a later operator reads it. */
export interface Variable {
  readonly register: Register;
  readonly slot: Slot;
}

/** What a `node` or `edge` instruction does with the element that it meets. */
export type Binding =
  | { readonly kind: "none" }
  | { readonly kind: "set" | "sameAsRegister"; readonly register: Register }
  | { readonly kind: "sameAsSlot"; readonly slot: Slot };

export interface ActiveRestriction extends Restriction {
  /** Holds the path's length where the restricted part began. Null is the whole path. */
  readonly since: Register | null;
}

export interface EdgeInstruction extends EdgeChoice {
  readonly op: "edge";
  readonly binding: Binding;
  readonly restrictions: readonly ActiveRestriction[];
  /** The registers that can still decide whether a match goes on. Matches that agree on them have the same future. */
  readonly live: readonly Register[];
}

export type Instruction =
  | { readonly op: "node"; readonly label: LabelExpr | null; readonly binding: Binding }
  | EdgeInstruction
  | { readonly op: "test" | "cost"; readonly value: Expr; readonly reads: readonly Variable[] }
  /** Sets a register to the length so far, to zero, to an empty list or to NULL. */
  | { readonly op: "mark" | "zero" | "startList" | "clear"; readonly register: Register }
  | { readonly op: "append"; readonly item: Register; readonly element: ElementKind | null; readonly list: Register }
  | { readonly op: "subpath"; readonly since: Register; readonly register: Register }
  /** Enters the body that follows while the count is under `max`, and goes to `exit` once it has reached `min`. */
  | {
      readonly op: "repeat";
      readonly count: Register;
      readonly min: number;
      readonly max: number;
      readonly exit: number;
    }
  /** Goes on at each of the targets. */
  | { readonly op: "branch"; readonly targets: readonly number[] }
  /** Drops a match that has come this way before with the same path and the same values in the registers. */
  | { readonly op: "distinct"; readonly registers: readonly Register[] }
  | { readonly op: "accept" };

/** A path pattern as a nondeterministic automaton, which starts at the first instruction. */
export interface PathProgram {
  readonly instructions: readonly Instruction[];
  readonly registerCount: number;
  /** May be Infinity. */
  readonly longestPath: number;
  readonly outputs: readonly Variable[];
  /** A condition reads a list or a subpath, so no two partial matches can stand in for each other. */
  readonly readsHistory: boolean;
}
