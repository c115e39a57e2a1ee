import type { Place } from "../common/errors.ts";
import type { ResolvedScalar } from "../functions/callable.ts";
import type { Type } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import type { LogicalPlan, PhysicalPlan, Plan, Relation } from "./plan.ts";

/**
 * A position in the one frame that all of a query's operators share. Exactly one operator, lambda or `let` defines
 * each slot, so a subquery reads outer rows by naming their slots.
 */
export type Slot = number;

/** A bound expression: names are resolved, and coercions are explicit casts. */
export type Expr = ExprBody & {
  readonly type: Type;
  /** Where a run-time error is reported. */
  readonly place?: Place;
};

export type ComparisonOperator = "=" | "<>" | "<" | "<=" | ">" | ">=";

export type ExprBody =
  | { readonly kind: "constant"; readonly value: Value }
  | { readonly kind: "parameter"; readonly name: string }
  /** A column that a pattern or an insert defines must keep its NODE or EDGE type: its slot holds a bare id. */
  | { readonly kind: "column"; readonly slot: Slot }
  /** Of a NODE or EDGE. `names` are exact spellings, of which the first present counts. `["_id"]` is the id. */
  | { readonly kind: "property"; readonly element: Expr; readonly names: readonly string[] }
  /** Of an operand whose type is STRUCT. */
  | { readonly kind: "field"; readonly operand: Expr; readonly index: number }
  /** `operand.name` on JSON or ANY: a record's field, a JSON member or a property, as the value turns out. */
  | { readonly kind: "member"; readonly operand: Expr; readonly name: string }
  | { readonly kind: "hasLabel"; readonly element: Expr; readonly label: LabelExpr }
  /** BM25, by the first of the fields whose index covers the element. */
  | { readonly kind: "score"; readonly element: Expr; readonly query: Expr; readonly fields: readonly SearchField[] }
  /** A function or an operator, named in `callee.name`. `safe` turns the callee's own run-time errors into NULL. */
  | { readonly kind: "call"; readonly callee: ResolvedScalar; readonly args: readonly Expr[]; readonly safe?: boolean }
  /** Only as an argument of a call. Its type is its body's. */
  | { readonly kind: "lambda"; readonly parameters: readonly Slot[]; readonly body: Expr }
  /** To `type`. A coercion from ANY refuses, at run time, what the binder would have refused. */
  | { readonly kind: "cast"; readonly operand: Expr; readonly mode: "cast" | "safe" | "coerce" }
  /** Numbers of different types need no cast. */
  | { readonly kind: "compare"; readonly operator: ComparisonOperator; readonly left: Expr; readonly right: Expr }
  | { readonly kind: "and" | "or"; readonly operands: readonly Expr[] }
  | { readonly kind: "not" | "isNull"; readonly operand: Expr }
  /** `list` is an array. A NULL array gives FALSE in GoogleSQL, and NULL in ISO. */
  | { readonly kind: "in"; readonly operand: Expr; readonly list: Expr }
  | { readonly kind: "case"; readonly branches: readonly CaseBranch[]; readonly otherwise: Expr }
  | { readonly kind: "let"; readonly slot: Slot; readonly value: Expr; readonly body: Expr }
  | { readonly kind: "array"; readonly items: readonly Expr[] }
  | { readonly kind: "struct"; readonly names: readonly string[]; readonly values: readonly Expr[] }
  /** Made by the planner: `operand` depends on these slots alone, and so is worked out only when they change. */
  | { readonly kind: "cached"; readonly operand: Expr; readonly dependsOn: readonly Slot[] }
  /**
   * Made by the planner: a condition that is tested earlier than the query wrote it, perhaps on rows that were never
   * meant to reach it. It is TRUE where `operand` fails. The error is kept under `deferral`, or if that is null it is
   * dropped, because the condition is tested again in its own place.
   */
  | { readonly kind: "tentative"; readonly operand: Expr; readonly deferral: Deferral | null }
  | Subquery<"subquery", LogicalPlan>
  /** What the planner turns each `subquery` into. */
  | (Subquery<"subplan", PhysicalPlan> & Memoizable & { readonly decorrelated?: readonly Decorrelated[] });

/** An EXISTS turned round: `plan` sets the outer row's `slot` itself, to each node for which the subquery has a row. */
export interface Decorrelated {
  readonly slot: Slot;
  /** It shares slots with the subquery's own plan. Later passes do not see it. */
  readonly plan: PhysicalPlan;
  /** The other slots of the outer row that it reads. */
  readonly dependsOn: readonly Slot[];
  /** It is worth running once the subquery has taken this many steps. */
  readonly afterSteps: number;
}

/** Of what runs a plan for each outer row. */
export interface Memoizable {
  /** Set by the planner if these values of the outer row alone decide the plan's rows. */
  readonly memoKeys?: readonly Expr[];
}

/** Names the place where an error waits for a `raiseDeferred` operator. Unique in the query. */
export type Deferral = number;

/** One property of a search index. */
export interface SearchField {
  readonly index: string;
  readonly property: string;
}

export interface CaseBranch {
  readonly when: Expr;
  readonly result: Expr;
}

/**
 * `exists` needs no column; the others read the first. `scalar` gives NULL for no row and fails on two.
 * `members` is an `array` that may leave out repeats: `x IN (subquery)` is an `in` whose list is one.
 */
interface Subquery<Kind, Phase extends Plan> {
  readonly kind: Kind;
  readonly mode: "exists" | "scalar" | "array" | "members";
  readonly relation: Relation<Phase>;
}

/** Names are exact spellings: where case is ignored, the binder writes an `or` of the stored ones. */
export type LabelExpr =
  | { readonly kind: "label"; readonly name: string }
  | { readonly kind: "anyLabel" }
  | { readonly kind: "not"; readonly operand: LabelExpr }
  | { readonly kind: "and" | "or"; readonly operands: readonly LabelExpr[] };

export type ExprOf<Kind extends Expr["kind"]> = Expr & { readonly kind: Kind };
