import { DIALECT_RULES, type Dialect, type DialectRules } from "../common/dialect.ts";
import { ANY, arrayOf, INT64, STRING, type Type } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import type { Accumulator, ArgumentInfo, CallContext, Evaluator, LambdaEvaluator } from "./callable.ts";
import { givingOwnText, mayCutText } from "./own-text.ts";

/** Stands for one type throughout an overload: the supertype of the arguments in its places. */
export const T: Type = { kind: "ANY" };
export const ARRAY_OF_T: Type = arrayOf(T);

export interface Parameter {
  readonly type: Type;
  /** Lets a call write `name => value`. */
  readonly name?: string;
  readonly isOptional?: boolean;
  /** What the body gets when the argument is left out. */
  readonly fallback?: Value;
  /** The argument is a setting of an aggregate, and so the same in every row. */
  readonly isConstant?: boolean;
  /** The argument is a bare word or a string literal, and one of these. */
  readonly parts?: readonly string[];
  /** The argument is of one of these kinds, and is not converted. */
  readonly kinds?: readonly Type["kind"][];
  /** The argument is a lambda, which may name this many values at least, and `type` is that of its body. */
  readonly lambda?: { readonly least: number; parameterTypes(types: readonly Type[], generic: Type): readonly Type[] };
}

/** Parameters that come again and again, as a key and a value do. */
export interface Repetition {
  readonly group: readonly (Type | Parameter)[];
  readonly least: number;
}

type Parameters = readonly (Type | Parameter | Repetition)[];

/**
 * Works out a result's type, and may refuse the call. In the order of the parameters, it gets the types that the
 * arguments will have, the values of literals, and the arguments as they were written.
 */
export type TypeRule = (
  types: readonly Type[],
  constants: readonly (Value | undefined)[],
  written: readonly (ArgumentInfo | undefined)[],
) => Type;

export interface Signature {
  readonly parameters: readonly (Parameter | Repetition)[];
  readonly returns: Type | TypeRule;
  /** Limits the signature to the dialects whose rules pass this test. */
  readonly when?: (rules: DialectRules) => boolean;
  /** What a dialect that checks types' properties asks of T. */
  readonly needs?: "equality" | "order";
}

export function existsIn({ when }: Signature, dialect: Dialect): boolean {
  return when?.(DIALECT_RULES[dialect]) ?? true;
}

export interface Overload extends Signature {
  readonly volatile?: boolean;
  /** In its dialects, it wins a tie with the name's other overloads, or hides all that are not "sole" too. */
  readonly priority?: "preferred" | "sole";
  /**
   * Gets an evaluator and a type for each parameter. An argument that was left out evaluates to its fallback.
   * The resolver also gives the type of the result.
   */
  compile(args: readonly LambdaEvaluator[], context: CallContext, types: readonly Type[], result?: Type): Evaluator;
}

export interface AggregateOverload extends Signature {
  /** Otherwise rows whose first argument is NULL are dropped. */
  readonly respectsNulls?: boolean;
  readonly ignoresDuplicates?: boolean;
  readonly keepsOrder?: boolean;
  accumulator(context: CallContext, types: readonly Type[]): Accumulator;
}

interface Declared<Kind, Form> {
  readonly kind: Kind;
  readonly names: readonly string[];
  readonly summary: string;
  /** Of those that fit a call equally well, the first is taken. Families that declare one name share it. */
  readonly overloads: readonly Form[];
}

export type FunctionDeclaration = Declared<"scalar", Overload> | Declared<"aggregate", AggregateOverload>;

type Options<Form extends Signature> = Omit<Form, "parameters" | "returns" | "compile" | "accumulator">;

export function scalar(
  names: string | readonly string[],
  summary: string,
  overloads: readonly Overload[],
): FunctionDeclaration {
  return { kind: "scalar", names: [names].flat(), summary, overloads };
}

export function aggregate(
  names: string | readonly string[],
  summary: string,
  overloads: readonly AggregateOverload[],
): FunctionDeclaration {
  return { kind: "aggregate", names: [names].flat(), summary, overloads };
}

/** A function of values. Each has the type of its parameter, so the body's annotations are not checked. */
export type Body = (context: CallContext, ...values: never[]) => Value;

/** The usual overload: its arguments are evaluated in turn, and a NULL among them gives NULL unless it `takesNulls`. */
export function overload(
  parameters: Parameters,
  returns: Signature["returns"],
  body: Body,
  options: Options<Overload> & { readonly takesNulls?: boolean } = {},
): Overload {
  return lazy(
    parameters,
    returns,
    (args, context, types, result) => {
      const metered = args.map((arg, i) =>
        ["STRING", "BYTES"].includes(types[i].kind) ? withCost(arg, context) : arg,
      );
      const call = (evaluators: readonly Evaluator[]): Evaluator =>
        (options.takesNulls ? callAlways : callUnlessNull)(body as CheckedBody, evaluators, context);
      return mayCutText(types, result) ? givingOwnText(call, metered) : call(metered);
    },
    options,
  );
}

/** An overload that decides for itself which arguments to evaluate, and pays for its own work. */
export function lazy(
  parameters: Parameters,
  returns: Signature["returns"],
  compile: Overload["compile"],
  options: Options<Overload> = {},
): Overload {
  return { parameters: parameters.map(asParameter), returns, compile, ...options };
}

export function accumulating(
  parameters: Parameters,
  returns: Signature["returns"],
  accumulator: AggregateOverload["accumulator"],
  options: Options<AggregateOverload> = {},
): AggregateOverload {
  return { parameters: parameters.map(asParameter), returns, accumulator, ...options };
}

export function asParameter<Other extends Parameter | Repetition>(item: Type | Other): Parameter | Other {
  return "kind" in item ? { type: item } : item;
}

export function optional(parameter: Type | Parameter, fallback?: Value): Parameter {
  return { ...asParameter(parameter), isOptional: true, fallback };
}

export function named(name: string, type: Type, fallback: Value): Parameter {
  return { type, name, fallback, isOptional: true };
}

export function constant(parameter: Type | Parameter): Parameter {
  return { ...asParameter(parameter), isConstant: true };
}

export function datePart(parts: readonly string[]): Parameter {
  return { type: STRING, parts };
}

export function oneOf(...kinds: Type["kind"][]): Parameter {
  return { type: ANY, kinds };
}

/** A lambda of an element of type T, and optionally of its offset. */
export function lambda(body: Type): Parameter {
  return { type: body, lambda: { least: 1, parameterTypes: (_, generic) => [generic, INT64] } };
}

export function repeated(group: Repetition["group"], least: number): Repetition {
  return { group, least };
}

export const ANY_STRUCT: Parameter = oneOf("STRUCT");

type CheckedBody = (context: CallContext, ...values: Value[]) => Value;

/** Making or viewing even a short one is slow. */
const TYPED_ARRAY_STEPS = 8;

/** Charges for one pass over a string or bytes, which is what most functions of them make. */
function withCost(arg: Evaluator, { budget }: CallContext): Evaluator {
  return () => {
    const value = arg();
    if (typeof value === "string") budget.step(value.length >> 2);
    else if (value instanceof Uint8Array) budget.step(TYPED_ARRAY_STEPS + (value.length >> 2));
    return value;
  };
}

function callAlways(body: CheckedBody, args: readonly Evaluator[], context: CallContext): Evaluator {
  return () => body(context, ...args.map((arg) => arg()));
}

/** Calls with one or two arguments are on every row's path, and so build no array. */
function callUnlessNull(body: CheckedBody, args: readonly Evaluator[], context: CallContext): Evaluator {
  const [first, second] = args;
  if (args.length === 1) {
    return () => {
      const a = first();
      return a === null ? null : body(context, a);
    };
  }
  if (args.length === 2) {
    return () => {
      const a = first();
      const b = second();
      return a === null || b === null ? null : body(context, a, b);
    };
  }
  return () => {
    const values = args.map((arg) => arg());
    return values.includes(null) ? null : body(context, ...values);
  };
}
