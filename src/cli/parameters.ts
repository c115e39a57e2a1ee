import { parseExact, structOf } from "../client/exact.ts";
import { TypedValue } from "../client/index.ts";
import { UsageError } from "./command.ts";

/** Reads the service's exact forms into what the client sends as those forms. */
export function parseParameters(text: string): Record<string, unknown> {
  let params: unknown;
  try {
    // The first reading finds any fault, and gives its place in the text as it was typed.
    JSON.parse(text);
    params = parseExact(text);
  } catch (error) {
    throw new UsageError(`--params is not JSON: ${(error as Error).message}`);
  }
  if (typeof params !== "object" || params === null || Array.isArray(params))
    throw new UsageError("--params needs a JSON object");
  return mapFields(params);
}

function mapFields(record: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, fromExactForm(value)]));
}

function fromExactForm(value: unknown): unknown {
  if (Number.isInteger(value) && !Number.isSafeInteger(value)) {
    throw new UsageError(
      `A number in --params is too large for JSON to hold exactly. Write {"$int64": "…"} or {"$float64": …}`,
    );
  }
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(fromExactForm);
  const [first, ...others] = Object.entries(value);
  if (others.length === 0 && first?.[0] === "$struct" && isFieldList(first[1]))
    return structOf(first[1].map(([name, field]) => [name, fromExactForm(field)]));
  const tag =
    others.length === 0 &&
    /^\$(int64|float64|numeric|bytes|date|time|datetime|timestamp|interval|json|proto|enum)$/.exec(first?.[0]);
  if (!tag) return mapFields(value);
  const type = tag[1].toUpperCase() as TypedValue["type"];
  return new TypedValue(type, String(first[1]));
}

function isFieldList(value: unknown): value is [string, unknown][] {
  return Array.isArray(value) && value.every((pair) => pair?.length === 2 && typeof pair[0] === "string");
}
