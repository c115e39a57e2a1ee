type TypeName =
  | "INT64"
  | "BYTES"
  | "NUMERIC"
  | "DATE"
  | "TIME"
  | "DATETIME"
  | "TIMESTAMP"
  | "INTERVAL"
  | "FLOAT64"
  | "JSON"
  | "PROTO"
  | "ENUM";

/** The types whose `text` is JSON. */
const JSON_TYPES: readonly TypeName[] = ["JSON", "PROTO", "ENUM"];

/** A value that JavaScript has no exact type for, as the service writes it. It can be sent back as a parameter. */
export class TypedValue {
  readonly type: TypeName;
  readonly text: string;

  constructor(type: TypeName, text: string) {
    this.type = type;
    this.text = text;
  }

  /** For a TIMESTAMP, or for a DATE as its midnight in UTC. Microseconds are dropped. */
  toDate(): Date {
    if (this.type !== "TIMESTAMP" && this.type !== "DATE") throw new TypeError(`A ${this.type} is not an instant`);
    return new Date(this.text);
  }

  toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }
}

function maker(type: TypeName): (text: string) => TypedValue {
  return (text) => new TypedValue(type, text);
}

export const numeric = maker("NUMERIC");
export const date = maker("DATE");
export const time = maker("TIME");
export const datetime = maker("DATETIME");
export const timestamp = maker("TIMESTAMP");
export const interval = maker("INTERVAL");

/** A whole number that is to be a FLOAT64 rather than an INT64. */
export function float64(value: number): TypedValue {
  return new TypedValue("FLOAT64", Object.is(value, -0) ? "-0" : String(value));
}

/** A value that is to be JSON rather than a struct, a list or a scalar. */
export function json(value: unknown): TypedValue {
  return new TypedValue("JSON", JSON.stringify(value));
}

/** A message of a registered type, from its proto3 JSON. */
export function proto(type: string, value: unknown): TypedValue {
  return new TypedValue("PROTO", JSON.stringify({ type, value }));
}

/** A member of a registered enum, by its name or its number. */
export function enumValue(type: string, value: string | number): TypedValue {
  return new TypedValue("ENUM", JSON.stringify({ type, value }));
}

/** A parameter in the service's exact form. */
export function encode(value: unknown): unknown {
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "bigint") return { $int64: String(value) };
  if (typeof value === "number") {
    const readsBack = Number.isSafeInteger(value) || (Number.isFinite(value) && !Number.isInteger(value));
    return readsBack ? value : encode(float64(value));
  }
  if (value instanceof TypedValue) {
    return { [`$${value.type.toLowerCase()}`]: JSON_TYPES.includes(value.type) ? JSON.parse(value.text) : value.text };
  }
  if (value instanceof Date) return { $timestamp: value.toISOString() };
  if (value instanceof Uint8Array)
    return { $bytes: btoa(Array.from(value, (byte) => String.fromCharCode(byte)).join("")) };
  if (Array.isArray(value)) return Array.from(value, encode);
  if (Object.prototype.toString.call(value) !== "[object Object]") {
    throw new TypeError(`A parameter cannot be ${value === undefined ? "undefined" : Object(value).constructor.name}`);
  }
  const fields = encodeFields(value as object);
  const [first, ...others] = Object.entries(fields);
  // A lone key that starts with $ would be read as the tag of a type.
  return first?.[0].startsWith("$") && others.length === 0 ? { $struct: [first] } : fields;
}

/** As in JSON, a field that is undefined is left out. */
export function encodeFields(record: object): Record<string, unknown> {
  const present = Object.entries(record).filter(([, value]) => value !== undefined);
  return Object.fromEntries(present.map(([name, value]) => [name, encode(value)]));
}
