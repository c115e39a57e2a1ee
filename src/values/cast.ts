import { DIALECT_RULES, type Dialect } from "../common/dialect.ts";
import { type GqlError, runtimeError } from "../common/errors.ts";
import { coercesKind, fieldNames, fieldSources, sameType } from "./coercion.ts";
import { type Conversion, scalarConversion } from "./conversions.ts";
import { timeZone } from "./time/zone.ts";
import {
  ANY,
  type ArrayType,
  isNamedType,
  type NamedType,
  type StructType,
  structOf,
  type Type,
  typeName,
} from "./type.ts";
import { kindOf, typeOf, type ValueKind } from "./type-of.ts";
import { protosOf } from "./types/protos.ts";
import type { CastSetting, ProtoCasts } from "./types/value-type.ts";
import { isList, StructValue, type Value } from "./value.ts";

export type CastMode = "cast" | "coerce";

export interface CastContext {
  readonly dialect: Dialect;
  readonly timeZone: string;
  readonly protos?: ProtoCasts;
}

const unchanged: Conversion = (value) => value;

/**
 * The function that converts values of one type to another. NULL passes through. Where `from` is or holds ANY, each
 * value's own type decides, and a coercion refuses what a parameter of that type would be refused.
 */
export function caster(from: Type, to: Type, mode: CastMode, context: CastContext): Conversion {
  if (to.kind === "ANY" || from.kind === "NULL" || sameType(from, to)) return unchanged;
  if (to.kind === "ARRAY") return arrayCaster(from, to, mode, context);
  if (to.kind === "STRUCT") return structCaster(from, to, mode, context);
  if (isNamedType(to)) return namedCaster(to, mode, context);
  if (from.kind === "ANY") return dynamicCaster(to, mode, context);
  const convert = scalarConversion(from.kind, to.kind, settingOf(context)) ?? refusal(to, mode);
  return (value) => (value === null ? null : convert(value));
}

function dynamicCaster(to: Type, mode: CastMode, context: CastContext): Conversion {
  const conversions = new Map<ValueKind, Conversion>();
  return (value) => {
    const kind = kindOf(value);
    if (kind === to.kind || value === null) return value;
    let convert = conversions.get(kind);
    if (convert === undefined) {
      const allowed = mode === "cast" || coercesKind(kind, to.kind, "parameter");
      convert = (allowed ? scalarConversion(kind, to.kind, settingOf(context)) : null) ?? refusal(to, mode);
      conversions.set(kind, convert);
    }
    return convert(value);
  };
}

function namedCaster(to: NamedType, mode: CastMode, context: CastContext): Conversion {
  return (value) => {
    if (value === null || sameType(typeOf(value), to)) return value;
    const converted = protosOf(context).convert(value, to);
    if (converted === undefined) throw mismatch(value, to, mode);
    return converted;
  };
}

function arrayCaster(from: Type, to: ArrayType, mode: CastMode, context: CastContext): Conversion {
  const convert = caster(from.kind === "ARRAY" ? from.element : ANY, to.element, mode, context);
  return (value) => {
    if (value === null) return null;
    if (!isList(value)) throw mismatch(value, to, mode);
    return convert === unchanged ? value : value.map(convert);
  };
}

function shapeOf({ names }: StructValue): StructType {
  return structOf(names.map((name) => ({ name, type: ANY })));
}

function structCaster(from: Type, to: StructType, mode: CastMode, context: CastContext): Conversion {
  const names = fieldNames(to);
  const known = from.kind === "STRUCT" ? fieldSources(from, to, mode, context.dialect) : null;
  const conversions = to.fields.map(({ type }, i) =>
    caster(known !== null && from.kind === "STRUCT" ? from.fields[known[i]].type : ANY, type, mode, context),
  );
  return (value) => {
    if (value === null) return null;
    if (!(value instanceof StructValue)) throw mismatch(value, to, mode);
    const sources = known ?? fieldSources(shapeOf(value), to, mode, context.dialect);
    if (sources === null) throw mismatch(value, to, mode);
    const values = conversions.map((convert, i) => convert(value.values[sources[i]]));
    return new StructValue(names, values);
  };
}

function settingOf({ dialect, timeZone: zone, protos }: CastContext): CastSetting {
  return { zone: timeZone(zone), rules: DIALECT_RULES[dialect], protos };
}

function refusal(to: Type, mode: CastMode): Conversion {
  return (value) => {
    throw mismatch(value, to, mode);
  };
}

function mismatch(value: Value, to: Type, mode: CastMode): GqlError {
  const found = typeName(typeOf(value));
  return runtimeError(
    mode === "cast" ? `Cannot cast ${found} to ${typeName(to)}` : `Expected ${typeName(to)} but found ${found}`,
  );
}
