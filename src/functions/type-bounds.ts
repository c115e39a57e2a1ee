import { runtimeError } from "../common/errors.ts";
import { magnitude, NUMERIC_DECIMALS, roundNumeric } from "../values/numeric.ts";
import type { Type } from "../values/type.ts";
import { type Int64, type Numeric, StructValue, type Value } from "../values/value.ts";
import type { ResolvedScalar } from "./callable.ts";
import { charge } from "./conditional.ts";

/** What a written type asks of a value beyond its kind. It gives the value as that type holds it, or fails. */
export type Bound = (value: Exclude<Value, null>) => Value;

export function lengthBound(written: string, most: number): Bound {
  return (value) => {
    const length = typeof value === "string" ? [...value].length : (value as Uint8Array).length;
    if (length > most) throw runtimeError(`A value of length ${length} does not fit in ${written}`);
    return value;
  };
}

export function digitsBound(written: string, precision: number, scale: number): Bound {
  const limit = 10n ** BigInt(precision - scale + NUMERIC_DECIMALS);
  return (value) => {
    const rounded = roundNumeric(value as Numeric, scale);
    if (magnitude(rounded.billionths) >= limit) throw runtimeError(`The value is out of range for ${written}`);
    return rounded;
  };
}

export function widthBound(written: string, bits: number, isSigned: boolean): Bound {
  const least = isSigned ? -(2 ** (bits - 1)) : 0;
  return (value) => {
    const integer = value as Int64;
    if (integer < least || integer >= least + 2 ** bits)
      throw runtimeError(`${integer} is out of range for ${written}`);
    return value;
  };
}

export function itemsBound(bound: Bound): Bound {
  return (list) => (list as readonly Value[]).map((item) => fitted(item, bound));
}

export function fieldsBound(bounds: readonly (Bound | null)[]): Bound {
  return (struct) => {
    const { names, values } = struct as StructValue;
    const fields = values.map((field, index) => fitted(field, bounds[index]));
    return new StructValue(names, fields);
  };
}

function fitted(value: Value, bound: Bound | null): Value {
  return value === null || bound === null ? value : bound(value);
}

/** The last step of a cast to a type such as `STRING(3)`. It is made for each type rather than looked up. */
export function boundCheck(written: string, type: Type, bound: Bound): ResolvedScalar {
  return {
    name: `AS ${written}`,
    type,
    argumentTypes: [type],
    volatile: false,
    compile:
      ([operand], context) =>
      () => {
        const value = operand();
        charge(context, value);
        return fitted(value, bound);
      },
  };
}
