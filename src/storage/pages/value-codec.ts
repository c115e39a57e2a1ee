import {
  DateTimeValue,
  DateValue,
  Interval,
  isList,
  type Json,
  JsonValue,
  Numeric,
  StructValue,
  Timestamp,
  TimeValue,
  type Value,
  WholeFloat,
} from "../../values/value.ts";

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

const BYTE_ORDER_MARK = 0xfeff;

/** A UTF-8 decoder drops a leading byte order mark, so such a string is stored behind a space. */
export function packText(text: string): Packed {
  return text.charCodeAt(0) === BYTE_ORDER_MARK ? [MARKED_STRING, ` ${text}`] : text;
}

export function unpackText(packed: Packed): string {
  return unpackValue(packed) as string;
}

export function packValue(value: Value): Packed {
  if (typeof value === "string") return packText(value);
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  if (isList(value)) return [LIST, value.map(packValue)];
  if (value instanceof WholeFloat) return Object.is(value.float, -0) ? [NEGATIVE_ZERO] : [WHOLE_FLOAT, value.float];
  if (value instanceof Timestamp) return [TIMESTAMP, value.epochMicros];
  if (value instanceof DateValue) return [DATE, value.epochDays];
  if (value instanceof DateTimeValue) return [DATETIME, value.civilMicros];
  if (value instanceof TimeValue) return [TIME, value.microsOfDay];
  // These two can exceed msgpack's 64 bits.
  if (value instanceof Numeric) return [NUMERIC, String(value.billionths)];
  if (value instanceof Interval) return [INTERVAL, value.months, value.days, String(value.micros)];
  if (value instanceof JsonValue) return [JSON_VALUE, packJson(value.json)];
  if (value instanceof StructValue) return [STRUCT, value.names.map(packText), value.values.map(packValue)];
  throw new Error("A graph element reached the storage codec");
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
