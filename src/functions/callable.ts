import type { Budget } from "../common/budget.ts";
import type { Dialect } from "../common/dialect.ts";
import type { KeyPart } from "../common/keys.ts";
import type { ElementSource } from "../values/element.ts";
import type { ProtoRegistry } from "../values/protos/registry.ts";
import type { Type } from "../values/type.ts";
import type { ElementKind, Timestamp, Value } from "../values/value.ts";

/** A compiled expression. It reads the current row from the frame that it closed over. */
export type Evaluator = () => Value;

/** A compiled lambda argument. It ignores values beyond the parameters that the query named. */
export type LambdaEvaluator = (...values: Value[]) => Value;

/** What a function may know of the running query. */
export interface CallContext {
  readonly dialect: Dialect;
  readonly timeZone: string;
  /** Fixed for the whole statement. */
  readonly now: Timestamp;
  readonly budget: Budget;
  readonly elements: ElementSource;
  readonly protos: ProtoRegistry;
  /** A deleted element stays readable to the end of its statement. */
  isDeleted(kind: ElementKind, id: number): boolean;
}

/** One argument of a call, as the binder sees it. */
export type ArgumentInfo = ValueArgument | LambdaArgument;

export interface ValueArgument {
  readonly kind: "value";
  readonly type: Type;
  /** Literals and parameters coerce more freely than other expressions. */
  readonly origin: "literal" | "parameter" | "expression";
  /** The value of a literal. A date part such as `MONTH` or `WEEK(MONDAY)` arrives as a STRING literal. */
  readonly constant?: Value;
  /** Set for `name => value`. */
  readonly name?: string;
  /** What a SELECT list would call the argument: the name after its `AS`, or the last name of its path. */
  readonly alias?: string;
}

export interface LambdaArgument {
  readonly kind: "lambda";
  readonly parameterCount: number;
  /** Set for `name => lambda`. */
  readonly name?: string;
  /** Binds the body, and gives its type. The resolver calls it exactly once. */
  readonly bind: (parameterTypes: readonly Type[]) => Type;
}

/** The overload that a call's arguments select. It may be cached and shared, so it holds no state of a run. */
interface Resolved {
  readonly name: string;
  readonly type: Type;
  /** What the binder must coerce each argument to, in the order written. `ANY` leaves an argument as it is. */
  readonly argumentTypes: readonly Type[];
}

export interface ResolvedScalar extends Resolved {
  /** Tells apart the functions that are made on demand, whose names are only for people. */
  readonly variant?: KeyPart;
  /** Equal arguments may give different results, so the planner must not move or cache the call. */
  readonly volatile: boolean;
  /** It raises no error for any arguments, so the planner may call it on rows that the query would not. */
  readonly infallible?: boolean;
  /** Called once per run, with the arguments in the order written. */
  compile(args: readonly LambdaEvaluator[], context: CallContext): Evaluator;
}

/** One group's state. DISTINCT, ORDER BY, LIMIT, HAVING MAX and WHERE are applied before `add`. */
export interface Accumulator {
  /** `first` is the first argument (TRUE for `COUNT(*)`), and `rest` the others, in an array that is reused. */
  add(first: Value, rest: readonly Value[]): void;
  /** May be called between adds, as window frames grow. */
  result(): Value;
}

export interface ResolvedAggregate extends Resolved {
  /** Whether rows whose first argument is NULL are dropped before `add`, unless the call says otherwise. */
  readonly ignoresNulls: boolean;
  /** Whether repeating a row leaves the result as it is, as for MIN. */
  readonly ignoresDuplicates: boolean;
  /** Whether the result lists the rows, so that their order shows. */
  readonly keepsOrder: boolean;
  /** The positions of the arguments that must be the same in every row, as a delimiter must. */
  readonly constantArguments: readonly number[];
  /** An accumulator that keeps its inputs holds their bytes on `context.budget`. */
  accumulator(context: CallContext): Accumulator;
}

/** One sorted partition. Rows are positions from 0. */
export interface WindowPartition {
  readonly size: number;
  argument(row: number, index: number): Value;
  /** The half-open range of the rows that tie with this one under ORDER BY. */
  peers(row: number): readonly [start: number, end: number];
  /** The half-open range of this row's frame, as positions among the rows that the call does not ignore. */
  frame(row: number): readonly [start: number, end: number];
  framedArgument(position: number, index: number): Value;
}

/** A numbering or navigation function. */
export interface ResolvedWindow extends Resolved {
  readonly order: "required" | "optional" | "forbidden";
  readonly allowsFrame: boolean;
  /** Gives the function of a row's position, which is called for each row in order. */
  start(partition: WindowPartition): (row: number) => Value;
}
