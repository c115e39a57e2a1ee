import { kindOf, type ValueKind } from "../../values/type-of.ts";
import {
  DateTimeValue,
  DateValue,
  EnumValue,
  Interval,
  type Json,
  JsonValue,
  Numeric,
  ProtoValue,
  StructValue,
  Timestamp,
  TimeValue,
  type Value,
  WholeFloat,
} from "../../values/value.ts";
import { NumberList, packNumbers } from "./numbers.ts";

/** What msgpack carries exactly. Every array is a tag and then that type's fields. */
export type Packed = null | boolean | string | number | bigint | Uint8Array | readonly Packed[];

const LIST = 0;
const WHOLE_FLOAT = 1;
const NEGATIVE_ZERO = 2;
const MARKED_STRING = 3;
const NUMERIC = 4;
const DATE = 5;
const TIME = 6;
const DATETIME = 7;
const TIMESTAMP = 8;
const INTERVAL = 9;
const JSON_VALUE = 10;
const JSON_OBJECT = 11;
const STRUCT = 12;
export const NUMBER_LIST = 13;
const PROTO = 14;
const ENUM = 15;

/** A shorter list of numbers is no larger as plain msgpack. */
const SHORTEST_NUMBER_LIST = 8;
const BYTE_ORDER_MARK = 0xfeff;

/** A UTF-8 decoder drops a leading byte order mark, so such a string is stored behind a space. */
export function packText(text: string): Packed {
  return text.charCodeAt(0) === BYTE_ORDER_MARK ? [MARKED_STRING, ` ${text}`] : text;
}

export function unpackText(packed: Packed): string {
  return unpackValue(packed) as string;
}

/**
 * Null for a kind that cannot be stored. A new kind takes the next tag, and names itself in the catalogue's `requires`.
 */
const PACKERS: Readonly<Record<ValueKind, ((value: never) => Packed) | null>> = {
  NULL: () => null,
  BOOL: (value: boolean) => value,
  INT64: (value: number | bigint) => value,
  FLOAT64: packFloat,
  STRING: packText,
  BYTES: (value: Uint8Array) => value,
  DATE: ({ epochDays }: DateValue) => [DATE, epochDays],
  TIME: ({ microsOfDay }: TimeValue) => [TIME, microsOfDay],
  DATETIME: ({ civilMicros }: DateTimeValue) => [DATETIME, civilMicros],
  TIMESTAMP: ({ epochMicros }: Timestamp) => [TIMESTAMP, epochMicros],
  // These two can exceed msgpack's 64 bits.
  NUMERIC: ({ billionths }: Numeric) => [NUMERIC, String(billionths)],
  INTERVAL: ({ months, days, micros }: Interval) => [INTERVAL, months, days, String(micros)],
  JSON: ({ json }: JsonValue) => [JSON_VALUE, packJson(json)],
  ARRAY: packList,
  STRUCT: ({ names, values }: StructValue) => [STRUCT, names.map(packText), values.map(packValue)],
  PROTO: ({ type, json }: ProtoValue) => [PROTO, type, packJson(json)],
  ENUM: ({ type, number, name }: EnumValue) => [ENUM, type, number, name],
  NODE: null,
  EDGE: null,
  PATH: null,
};

export function isStorable(kind: ValueKind): boolean {
  return PACKERS[kind] !== null;
}

export function packValue(value: Value): Packed {
  if (typeof value === "string") return packText(value);
  if (typeof value !== "object") return value;
  const packer = PACKERS[kindOf(value)];
  if (packer === null) throw new Error("A graph element reached the storage codec");
  return packer(value as never);
}

function packFloat(value: number | WholeFloat): Packed {
  if (typeof value === "number") return value;
  return Object.is(value.float, -0) ? [NEGATIVE_ZERO] : [WHOLE_FLOAT, value.float];
}

function packList(items: readonly Value[]): Packed {
  const numbers = items.length < SHORTEST_NUMBER_LIST ? null : packNumbers(items);
  return numbers === null ? [LIST, items.map(packValue)] : [NUMBER_LIST, items.length, numbers];
}

function packJson(json: Json): Packed {
  if (Array.isArray(json)) return [LIST, json.map(packJson)];
  if (json instanceof Map) return [JSON_OBJECT, Array.from(json.keys(), packText), Array.from(json.values(), packJson)];
  return packValue(json as Value);
}

export function unpackValue(packed: Packed): Value {
  if (!Array.isArray(packed)) return packed as Value;
  const field = packed[1];
  switch (packed[0]) {
    case LIST:
      return field.map(unpackValue);
    case NUMBER_LIST:
      return new NumberList(packed[2]).all(field);
    case WHOLE_FLOAT:
      return new WholeFloat(field);
    case NEGATIVE_ZERO:
      return new WholeFloat(-0);
    case MARKED_STRING:
      return field.slice(1);
    case NUMERIC:
      return new Numeric(BigInt(field));
    case DATE:
      return new DateValue(field);
    case TIME:
      return new TimeValue(field);
    case DATETIME:
      return new DateTimeValue(BigInt(field));
    case TIMESTAMP:
      return new Timestamp(BigInt(field));
    case INTERVAL:
      return new Interval(field, packed[2], BigInt(packed[3]));
    case JSON_VALUE:
      return new JsonValue(unpackJson(field));
    case STRUCT:
      return new StructValue(field.map(unpackText), packed[2].map(unpackValue));
    case PROTO:
      return new ProtoValue(field, unpackJson(packed[2]));
    case ENUM:
      return new EnumValue(field, packed[2], packed[3]);
    default:
      throw new Error(`A stored value has the unknown tag ${packed[0]}`);
  }
}

function unpackJson(packed: Packed): Json {
  if (!Array.isArray(packed)) return packed as Json;
  if (packed[0] === LIST) return packed[1].map(unpackJson);
  if (packed[0] !== JSON_OBJECT) return unpackValue(packed) as Json;
  const names: Packed[] = packed[1];
  return new Map(names.map((name, at) => [unpackText(name), unpackJson(packed[2][at])]));
}
