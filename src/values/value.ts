/**
 * A value at run time. A `number` is an INT64 when it is a safe integer (never -0), and otherwise a FLOAT64 with a
 * fraction, NaN or an infinity. A `bigint` is an INT64 beyond the safe range. Values are never mutated.
 */
export type Value = ValuesByKind[Exclude<ValueKind, "ARRAY">] | readonly Value[];

export type ValueKind = keyof ValuesByKind;

/** How each kind of value is held. A kind that is added here needs a row in `VALUE_TYPES`. */
export interface ValuesByKind {
  NULL: null;
  BOOL: boolean;
  INT64: Int64;
  FLOAT64: Float64;
  NUMERIC: Numeric;
  STRING: string;
  BYTES: Uint8Array;
  DATE: DateValue;
  TIME: TimeValue;
  DATETIME: DateTimeValue;
  TIMESTAMP: Timestamp;
  INTERVAL: Interval;
  JSON: JsonValue;
  ARRAY: readonly Value[];
  STRUCT: StructValue;
  NODE: NodeRef;
  EDGE: EdgeRef;
  PATH: PathValue;
  PROTO: ProtoValue;
  ENUM: EnumValue;
}

/** The kinds that travel as text: bare in a result, and under a tag in the exact form. */
export type TextualKind = "NUMERIC" | "BYTES" | "DATE" | "TIME" | "DATETIME" | "TIMESTAMP" | "INTERVAL";
export type TextualValue = ValuesByKind[TextualKind];

export type Int64 = number | bigint;
export type Float64 = number | WholeFloat;
export type ElementKind = "node" | "edge";

/** A FLOAT64 with a whole value, boxed so that it is not taken for an INT64. */
export class WholeFloat {
  readonly float: number;
  constructor(float: number) {
    this.float = float;
  }
}

/** A decimal with 9 digits after the point: the value times 10^9. */
export class Numeric {
  readonly billionths: bigint;
  constructor(billionths: bigint) {
    this.billionths = billionths;
  }
}

export class DateValue {
  readonly epochDays: number;
  constructor(epochDays: number) {
    this.epochDays = epochDays;
  }
}

export class TimeValue {
  readonly microsOfDay: number;
  constructor(microsOfDay: number) {
    this.microsOfDay = microsOfDay;
  }
}

/** A date and time on no particular clock, counted from 1970-01-01T00:00:00. */
export class DateTimeValue {
  readonly civilMicros: bigint;
  constructor(civilMicros: bigint) {
    this.civilMicros = civilMicros;
  }
}

export class Timestamp {
  readonly epochMicros: bigint;
  constructor(epochMicros: bigint) {
    this.epochMicros = epochMicros;
  }
}

export class Interval {
  readonly months: number;
  readonly days: number;
  readonly micros: bigint;
  constructor(months: number, days: number, micros: bigint) {
    this.months = months;
    this.days = days;
    this.micros = micros;
  }
}

/** Objects are maps, so that any key is ordinary data. Numbers follow the rules of `Value`. */
export type Json = null | boolean | string | number | bigint | WholeFloat | readonly Json[] | ReadonlyMap<string, Json>;

export class JsonValue {
  readonly json: Json;
  constructor(json: Json) {
    this.json = json;
  }
}

/** A GoogleSQL STRUCT or an ISO record. A field with no name has "". Structs of one type share `names`. */
export class StructValue {
  readonly names: readonly string[];
  readonly values: readonly Value[];
  constructor(names: readonly string[], values: readonly Value[]) {
    this.names = names;
    this.values = values;
  }
}

/** A protocol buffer. It holds its proto3 JSON, so it can be stored, compared and printed without its descriptors. */
export class ProtoValue {
  /** The message type's full name. */
  readonly type: string;
  readonly json: Json;
  constructor(type: string, json: Json) {
    this.type = type;
    this.json = json;
  }
}

export class EnumValue {
  /** The enum type's full name. */
  readonly type: string;
  readonly number: number;
  /** Null for a number that an open enum does not name. */
  readonly name: string | null;
  constructor(type: string, number: number, name: string | null) {
    this.type = type;
    this.number = number;
    this.name = name;
  }

  get json(): string | number {
    return this.name ?? this.number;
  }
}

export class NodeRef {
  readonly node: number;
  constructor(node: number) {
    this.node = node;
  }
}

export class EdgeRef {
  readonly edge: number;
  constructor(edge: number) {
    this.edge = edge;
  }
}

/** `edges[i]` joins `nodes[i]` and `nodes[i + 1]`, in either direction. */
export class PathValue {
  readonly nodes: readonly number[];
  readonly edges: readonly number[];
  constructor(nodes: readonly number[], edges: readonly number[]) {
    this.nodes = nodes;
    this.edges = edges;
  }
}

export function float64(float: number): Float64 {
  return Number.isInteger(float) ? new WholeFloat(float) : float;
}

export function isList(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}

export function isNamedValue(value: Value): value is ProtoValue | EnumValue {
  return value instanceof ProtoValue || value instanceof EnumValue;
}
