import { type GqlError, runtimeError } from "../../common/errors.ts";
import { toNumber } from "../../values/numbers.ts";
import type { NodeRef, Value } from "../../values/value.ts";
import type { ProcedureParameter } from "../procedure.ts";

/** One call's arguments, by name. The binder has checked their types, and this checks their ranges. */
export class Arguments {
  readonly #values: ReadonlyMap<string, Value>;

  /** NULL is refused, unless it is what leaving the argument out gives. */
  constructor(parameters: readonly ProcedureParameter[], values: readonly Value[]) {
    this.#values = new Map(parameters.map(({ name }, position) => [name, values[position]]));
    for (const [position, { name, fallback }] of parameters.entries()) {
      const value = values[position];
      if (value === null && fallback !== null) throw runtimeError(`The argument ${name} cannot be NULL`);
      if (Array.isArray(value) && value.includes(null)) throw runtimeError(`The argument ${name} cannot hold a NULL`);
    }
  }

  value(name: string): Value {
    const value = this.#values.get(name);
    if (value === undefined) throw new Error(`Expected a parameter named ${name}`);
    return value;
  }

  flag(name: string): boolean {
    return this.value(name) as boolean;
  }

  text(name: string): string | null {
    return this.value(name) as string | null;
  }

  texts(name: string): readonly string[] | null {
    return this.value(name) as readonly string[] | null;
  }

  nodes(name: string): readonly NodeRef[] | null {
    return this.value(name) as readonly NodeRef[] | null;
  }

  /** At least 1. NULL is no limit. */
  count(name: string): number {
    const value = this.value(name);
    const count = value === null ? Number.POSITIVE_INFINITY : toNumber(value);
    if (count < 1) throw outOfRange(name, "at least 1", count);
    return count;
  }

  nonNegative(name: string): number {
    const number = toNumber(this.value(name));
    if (!(number >= 0 && Number.isFinite(number))) throw outOfRange(name, "finite and at least 0", number);
    return number;
  }

  fraction(name: string): number {
    const number = toNumber(this.value(name));
    if (!(number >= 0 && number < 1)) throw outOfRange(name, "at least 0 and less than 1", number);
    return number;
  }
}

function outOfRange(name: string, range: string, given: number): GqlError {
  return runtimeError(`The argument ${name} must be ${range}, not ${given}`);
}
