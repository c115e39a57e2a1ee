export type TypeName =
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

/** Whether the `text` of such a value is JSON. */
export function isDocumentType(type: TypeName): boolean {
  return type === "JSON" || type === "PROTO" || type === "ENUM";
}

/** A value that JavaScript has no exact type for, as the service writes it. It can be sent back as a parameter. */
export class TypedValue<Type extends TypeName = TypeName> {
  readonly type: Type;
  readonly text: string;

  constructor(type: Type, text: string) {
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

  /** Its form in a result that is not exact. */
  toPlain(): unknown {
    if (this.type === "FLOAT64" && Number.isFinite(Number(this.text))) return Number(this.text);
    if (!isDocumentType(this.type)) return this.text;
    return this.type === "JSON" ? JSON.parse(this.text) : JSON.parse(this.text).value;
  }
}

/** A whole FLOAT64 or a document in an exact row. Arithmetic and `JSON.stringify` see its plain value, not its text. */
export class ExactValue extends TypedValue {
  override valueOf(): number | string {
    return this.type === "FLOAT64" ? Number(this.text) : this.text;
  }

  override toJSON(): string {
    // Only `JSON.stringify` calls this, and it takes any value.
    return this.toPlain() as string;
  }
}

function maker<Type extends TypeName>(type: Type): (text: string) => TypedValue<Type> {
  return (text) => new TypedValue(type, text);
}

export const numeric = maker("NUMERIC");
export const date = maker("DATE");
export const time = maker("TIME");
export const datetime = maker("DATETIME");
export const timestamp = maker("TIMESTAMP");
export const interval = maker("INTERVAL");

/** A whole number that is to be a FLOAT64 rather than an INT64. */
export function float64(value: number): TypedValue<"FLOAT64"> {
  return new TypedValue("FLOAT64", Object.is(value, -0) ? "-0" : String(value));
}

/** A value that is to be JSON rather than a struct, a list or a scalar. */
export function json(value: unknown): TypedValue<"JSON"> {
  return new TypedValue("JSON", JSON.stringify(value));
}

/** A message of a registered type, from its proto3 JSON. */
export function proto(type: string, value: unknown): TypedValue<"PROTO"> {
  return new TypedValue("PROTO", JSON.stringify({ type, value }));
}

/** A member of a registered enum, by its name or its number. */
export function enumValue(type: string, value: string | number): TypedValue<"ENUM"> {
  return new TypedValue("ENUM", JSON.stringify({ type, value }));
}

export function bytesOf(base64: string): Uint8Array {
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
}
