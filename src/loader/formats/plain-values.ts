import { badRequest } from "../../common/errors.ts";
import type { Property } from "../../values/element.ts";
import { fitsInt64, int64 } from "../../values/numbers.ts";
import { numericFromInt64 } from "../../values/numeric.ts";
import { StructValue, type Value } from "../../values/value.ts";
import { textOf } from "../value-text.ts";

/** What a library gives for a JSON object. */
export type Fields = Readonly<Record<string, unknown>>;

const NUMERIC_LIMIT = 10n ** 29n;

export function isFields(plain: unknown): plain is Fields {
  return typeof plain === "object" && plain !== null && Object.getPrototypeOf(plain) === Object.prototype;
}

export function fieldsOf(plain: unknown, line: number): Fields {
  if (isFields(plain)) return plain;
  throw badRequest(`Line ${line} has a value that is not a JSON object`, { line });
}

/** Our value for plain data, in which an instance of a class is one of our values already. */
export function toValue(plain: unknown): Value {
  if (typeof plain === "bigint") return wholeNumber(plain);
  if (Array.isArray(plain)) return plain.map(toValue);
  if (isFields(plain)) return new StructValue(Object.keys(plain), Object.values(plain).map(toValue));
  return (plain ?? null) as Value;
}

/** In the first type that keeps every digit. */
function wholeNumber(integer: bigint): Value {
  if (fitsInt64(integer)) return int64(integer);
  return integer < NUMERIC_LIMIT && integer > -NUMERIC_LIMIT ? numericFromInt64(integer) : String(integer);
}

export function propertiesOf(fields: Fields, except: readonly string[] = []): Property[] {
  return Object.keys(fields).flatMap((name): Property[] =>
    except.includes(name) ? [] : [[name, toValue(fields[name])]],
  );
}

/** Empty if there is none. */
export function idOf(plain: unknown): string {
  return textOf(toValue(plain)) ?? "";
}

export function isLabelList(plain: unknown): plain is string[] {
  return Array.isArray(plain) && plain.every((label) => typeof label === "string");
}
