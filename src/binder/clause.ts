import type { Place } from "../common/errors.ts";
import type { Expression, ExpressionOf, OrderItem, WindowFrame } from "../language/ast.ts";
import type { Expr, Slot } from "../plan/expression.ts";
import type { AggregateCall } from "../plan/operators/aggregate.ts";
import type { SortKey } from "../plan/operators/sort.ts";
import type { WindowCall } from "../plan/operators/window.ts";
import type { Logical, LogicalPlan } from "../plan/plan.ts";
import { definedSlots } from "../plan/slots.ts";
import type { Scope } from "./scope.ts";

/** Where an expression stands. Aggregate and window calls are allowed only where there is somewhere to collect them. */
export interface Clause {
  /** Completes "… is not allowed in". */
  readonly name: string;
  readonly aggregates?: Aggregates;
  readonly windows?: Windows;
  /** Inside an expression that may skip its operands or absorb their errors. */
  readonly isConditional?: boolean;
}

abstract class CallCollector {
  /** How many calls have been met, repeats included. */
  uses = 0;
  #depth = 0;

  /** Whether a call's arguments are being bound, where an alias means something else. */
  get isInsideCall(): boolean {
    return this.#depth > 0;
  }

  bindingCall<Result>(bind: () => Result): Result {
    this.uses++;
    this.#depth++;
    const result = bind();
    this.#depth--;
    return result;
  }
}

export interface GroupingCall {
  readonly slot: Slot;
  readonly key: Expr;
  readonly place: Place;
}

/** The GROUP BY inside an aggregate call. That call's arguments, and `having`, read these keys and calls. */
export interface InnerLevel {
  readonly keys: readonly Expr[];
  readonly calls: readonly AggregateCall[];
  readonly having: Expr | null;
}

/** What a clause such as WITH DIFFERENTIAL_PRIVACY does to its SELECT's aggregation. */
export interface Privacy {
  /** What the calls that it has bound read of each row. */
  readonly rowValues: readonly Expr[];
  /** Null lets the call be an ordinary aggregate. */
  bindCall(call: ExpressionOf<"call">, scope: Scope): Expr | null;
  rewrite(aggregate: Logical<"aggregate">): LogicalPlan;
}

/** The aggregate calls of one projection, or of one level inside a call. */
export class Aggregates extends CallCollector {
  readonly calls: AggregateCall[] = [];
  readonly groupings: GroupingCall[] = [];
  readonly privacy: Privacy | null;
  /** By the slot of the call that has the GROUP BY. All levels of a projection share the one map. */
  readonly levels: Map<Slot, InnerLevel>;

  constructor(privacy: Privacy | null, levels = new Map<Slot, InnerLevel>()) {
    super();
    this.privacy = privacy;
    this.levels = levels;
  }
}

export interface WindowGroup {
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly calls: WindowCall[];
}

/** A window of a WINDOW clause, with what it inherits. */
export interface NamedWindow {
  readonly name: string;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly OrderItem[];
  readonly frame: WindowFrame | null;
}

/** The window calls of one projection, grouped by how they partition and sort. */
export class Windows extends CallCollector {
  readonly groups: WindowGroup[] = [];
  readonly named: readonly NamedWindow[];
  readonly #input: LogicalPlan;

  constructor(named: readonly NamedWindow[], input: LogicalPlan) {
    super();
    this.named = named;
    this.#input = input;
  }

  /** The slots that differ between the rows of a window. Any other is an outer query's. */
  rowSlots(aggregates: Aggregates | undefined): Slot[] {
    const calls = [...(aggregates?.calls ?? []), ...(aggregates?.groupings ?? [])];
    return [...definedSlots(this.#input), ...calls.map(({ slot }) => slot)];
  }
}
