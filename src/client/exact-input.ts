// Values that a person has typed in the exact form, for the command and the console.
import { structOf } from "./exact.ts";
import { TypedValue, type TypeName } from "./values.ts";

const TAG = /^\$(int64|float64|numeric|bytes|date|time|datetime|timestamp|interval|json|proto|enum)$/;

/**
 * Turns a value from `parseExact` into one that the client sends as it was typed. `fromExact` trusts what the service
 * sent, and would read `{"$float64": "1,5"}` as NaN. Here a tag's content stays text, for the service to check.
 */
export function fromExactInput(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return unrounded(value);
  if (Array.isArray(value)) return value.map(fromExactInput);
  const fields = Object.entries(value);
  if (fields.length !== 1) return fieldsFromExactInput(value);
  const [[key, content]] = fields;
  if (key === "$struct" && isFieldList(content))
    return structOf(content.map(([name, field]) => [name, fromExactInput(field)]));
  const type = TAG.exec(key)?.[1].toUpperCase() as TypeName | undefined;
  if (type === undefined) return fieldsFromExactInput(value);
  return new TypedValue(type, String(type === "FLOAT64" ? content : unrounded(content)));
}

export function fieldsFromExactInput(record: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, fromExactInput(value)]));
}

/** Refuses an integer that `JSON.parse` may have rounded. */
function unrounded(value: unknown): unknown {
  if (!Number.isInteger(value) || Number.isSafeInteger(value)) return value;
  throw new RangeError('A number is too large for JSON to hold exactly. Write {"$int64": "…"} or {"$float64": …}');
}

function isFieldList(value: unknown): value is [string, unknown][] {
  return Array.isArray(value) && value.every((pair) => pair?.length === 2 && typeof pair[0] === "string");
}
