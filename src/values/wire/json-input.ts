import { badRequest } from "../../common/errors.ts";
import { type Limits, limitExceeded } from "../../common/limits.ts";
import { readJson } from "../json/reader.ts";
import { float64, type Json } from "../value.ts";

/**
 * Text that `JSON.parse` might change: a number with many digits, a whole number written as a double, a key that
 * JavaScript would move to the front, or an escape that could hide such a key. A false alarm only costs time.
 */
const BEYOND_NATIVE = /[\d.]{16}|(?:\.0+|\d[eE][+-]?\d+)(?:[\s,\]}]|$)|"\d+"\s*:|\\u003/;

const CONTAINER_WEIGHT = 4;

/** Refuses JSON that would take too much memory to parse. */
export function checkJsonSize(text: string, limits: Limits): void {
  if (text.length * CONTAINER_WEIGHT <= limits.parameterValues) return;
  let values = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') inString = !inString;
    else if (inString) at += Number(character === "\\");
    else if (character === ",") values++;
    else if (character === "[" || character === "{") values += CONTAINER_WEIGHT;
  }
  if (values > limits.parameterValues) throw limitExceeded("parameterValues", limits);
}

/** Reads JSON that a client sent, without loss. Faults are `bad_request`. */
export function parseJsonText(text: string, limits: Limits): Json {
  checkJsonSize(text, limits);
  if (!BEYOND_NATIVE.test(text)) {
    try {
      return toJson(JSON.parse(text), limits);
    } catch {
      // The reader below says what is wrong, and where.
    }
  }
  return readJson(text, {
    maxDepth: limits.nesting,
    duplicates: "last",
    exactNumbers: false,
    invalid: (reason) => badRequest(`Invalid JSON: ${reason}`),
    tooDeep: () => limitExceeded("nesting", limits),
  });
}

/** Checks and converts what `JSON.parse` gave, or plain data of the same shape. */
export function toJson(parsed: unknown, limits: Limits, depth = 1): Json {
  if (typeof parsed === "string") return wellFormed(parsed);
  if (typeof parsed === "number" && Number.isFinite(parsed)) {
    return Number.isSafeInteger(parsed) ? parsed + 0 : float64(parsed);
  }
  if (typeof parsed === "boolean" || parsed === null) return parsed;
  if (depth > limits.nesting) throw limitExceeded("nesting", limits);
  if (Array.isArray(parsed)) return Array.from(parsed, (item) => toJson(item, limits, depth + 1));
  if (!isPlainObject(parsed)) {
    const found = typeof parsed === "object" ? "An instance of a class" : `The ${typeof parsed} ${String(parsed)}`;
    throw badRequest(`${found} is not a JSON value`, undefined, 'Use an exact form, such as {"$int64": "1"}.');
  }
  const members = new Map<string, Json>();
  for (const key of Object.keys(parsed)) members.set(wellFormed(key), toJson(parsed[key], limits, depth + 1));
  return members;
}

function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object") return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

function wellFormed(text: string): string {
  if (!text.isWellFormed()) throw badRequest("A string holds half of a surrogate pair, and so is not valid Unicode");
  return text;
}
