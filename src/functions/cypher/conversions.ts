import { caster } from "../../values/cast.ts";
import { fitsInt64, floatToInt64, int64, isInt64, toNumber } from "../../values/numbers.ts";
import { NUMERIC_SCALE } from "../../values/numeric.ts";
import { sizeOf } from "../../values/size.ts";
import { ANY, arrayOf, BOOL, FLOAT64, INT64, NUMERIC, STRING, type Type } from "../../values/type.ts";
import { kindOf } from "../../values/type-of.ts";
import { float64, Numeric, type Value, type ValueKind } from "../../values/value.ts";
import type { CallContext } from "../callable.ts";
import { ARRAY_OF_T, type FunctionDeclaration, oneOf, overload, scalar } from "../declare.ts";
import { MOMENT_KINDS } from "../temporal/parameters.ts";
import { SOLE } from "./options.ts";
import { cypherText } from "./text.ts";

interface Conversion {
  readonly name: string;
  readonly type: Type;
  readonly kinds: readonly ValueKind[];
  /** Gets a value of one of the kinds. */
  convert(context: CallContext, value: Value): Value;
}

const NUMBERS: readonly ValueKind[] = ["INT64", "FLOAT64", "NUMERIC"];
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const WHOLE_DECIMAL = /^[+-]?\d{1,40}$/;
const NOT_FINITE = /^(?:NaN|[+-]?Infinity)$/;

function integerOfText(text: string): Value {
  const fitting = (integer: bigint): Value => (fitsInt64(integer) ? int64(integer) : null);
  if (WHOLE_DECIMAL.test(text)) return fitting(BigInt(text));
  return DECIMAL.test(text) && Number.isFinite(Number(text)) ? fitting(BigInt(Math.trunc(Number(text)))) : null;
}

function toInteger(_: CallContext, value: Value): Value {
  if (typeof value === "string") return integerOfText(value.trim());
  if (typeof value === "boolean") return Number(value);
  if (value instanceof Numeric) return int64(value.billionths / NUMERIC_SCALE);
  return isInt64(value) ? value : floatToInt64(Math.trunc(toNumber(value)));
}

function toFloat(context: CallContext, value: Value): Value {
  if (value instanceof Numeric) return caster(NUMERIC, FLOAT64, "cast", context)(value);
  if (typeof value !== "string") return float64(toNumber(value));
  return DECIMAL.test(value.trim()) || NOT_FINITE.test(value.trim()) ? float64(Number(value)) : null;
}

function toBoolean(_: CallContext, value: Value): Value {
  if (typeof value !== "string") return value !== 0 && value !== false;
  const word = value.trim().toLowerCase();
  return word === "true" || word === "false" ? word === "true" : null;
}

const CONVERSIONS: readonly Conversion[] = [
  { name: "TOINTEGER", type: INT64, kinds: [...NUMBERS, "STRING", "BOOL"], convert: toInteger },
  { name: "TOFLOAT", type: FLOAT64, kinds: [...NUMBERS, "STRING"], convert: toFloat },
  { name: "TOBOOLEAN", type: BOOL, kinds: ["BOOL", "STRING", "INT64"], convert: toBoolean },
  {
    name: "TOSTRING",
    type: STRING,
    kinds: [...NUMBERS, "STRING", "BOOL", ...MOMENT_KINDS, "INTERVAL"],
    convert: cypherText,
  },
];

function declarationsOf({ name, type, kinds, convert }: Conversion): FunctionDeclaration[] {
  const orNull = (context: CallContext, value: Value): Value => {
    context.budget.step(1 + (typeof value === "string" ? value.length >> 2 : 0));
    return kinds.includes(kindOf(value)) ? convert(context, value) : null;
  };
  const ofEach = (context: CallContext, list: readonly Value[]): Value => {
    const converted = list.map((item) => orNull(context, item));
    context.budget.allowValue(sizeOf(converted));
    return converted;
  };
  return [
    scalar(name, "Text that does not parse gives NULL, and a value of another type is an error.", [
      overload([oneOf(...kinds)], type, convert, SOLE),
    ]),
    scalar(`${name}ORNULL`, `As Cypher's \`${name}\`, but NULL for a value of another type.`, [
      overload([ANY], type, orNull),
    ]),
    scalar(`${name}LIST`, `\`${name}ORNULL\` of each item.`, [overload([ARRAY_OF_T], arrayOf(type), ofEach)]),
  ];
}

export const CYPHER_CONVERSIONS: readonly FunctionDeclaration[] = CONVERSIONS.flatMap(declarationsOf);
