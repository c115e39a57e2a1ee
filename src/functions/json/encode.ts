import type { Budget } from "../../common/budget.ts";
import { runtimeError } from "../../common/errors.ts";
import type { ElementSource } from "../../values/element.ts";
import { elementStruct, pathElements } from "../../values/element-struct.ts";
import { isJsonArray, isJsonObject, sortedMembers } from "../../values/json/model.ts";
import { jsonText } from "../../values/json/text.ts";
import { formatFloat64, int64 } from "../../values/numbers.ts";
import {
  compareNumericWithFloat,
  formatNumeric,
  magnitude,
  NUMERIC_SCALE,
  numericToNumber,
} from "../../values/numeric.ts";
import { dateTimeText, timeText } from "../../values/time/print.ts";
import {
  DateTimeValue,
  EdgeRef,
  float64,
  isList,
  isNamedValue,
  type Json,
  JsonValue,
  NodeRef,
  Numeric,
  PathValue,
  StructValue,
  type TextualValue,
  Timestamp,
  TimeValue,
  type Value,
  WholeFloat,
} from "../../values/value.ts";
import { wireText } from "../../values/wire/tagged.ts";
import type { CallContext } from "../callable.ts";

/** Up to here a double holds every integer. */
const WIDEST_INTEGER = 2n ** 53n;

/** What becomes of a number that a double cannot hold. `exact` keeps an integer, and refuses a NUMERIC. */
export type WideNumbers = "exact" | "stringify";

/** Elements become structs, and a path the list of its elements. */
function expanded(value: Value, elements: ElementSource): Exclude<Value, NodeRef | EdgeRef | PathValue> {
  if (value instanceof NodeRef) return elementStruct("node", value.node, elements);
  if (value instanceof EdgeRef) return elementStruct("edge", value.edge, elements);
  return value instanceof PathValue ? pathElements(value) : value;
}

/** TO_JSON. Of a struct's fields with one name, the first is kept. */
export function encodeJson(input: Value, wide: WideNumbers, elements: ElementSource): Json {
  const value = expanded(input, elements);
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (typeof value === "bigint") return wide === "stringify" && isWide(value) ? String(value) : value;
  if (typeof value !== "object" || value === null || value instanceof WholeFloat) return value;
  if (isList(value)) return value.map((item) => encodeJson(item, wide, elements));
  if (value instanceof JsonValue || isNamedValue(value)) return value.json;
  if (value instanceof Numeric) return encodeNumeric(value, wide);
  if (!(value instanceof StructValue)) return stringOf(value);
  const members = new Map<string, Json>();
  for (const [i, name] of value.names.entries()) {
    if (!members.has(name)) members.set(name, encodeJson(value.values[i], wide, elements));
  }
  return members;
}

function isWide(integer: bigint): boolean {
  return magnitude(integer) > WIDEST_INTEGER;
}

function encodeNumeric(value: Numeric, wide: WideNumbers): Json {
  const whole = value.billionths % NUMERIC_SCALE === 0n ? value.billionths / NUMERIC_SCALE : null;
  if (whole !== null && !isWide(whole)) return int64(whole);
  if (whole !== null && wide !== "stringify" && whole >= -(2n ** 63n) && whole < 2n ** 64n) return whole;
  const nearest = numericToNumber(value);
  if (whole === null && compareNumericWithFloat(value, nearest) === 0) return float64(nearest);
  if (wide === "stringify") return formatNumeric(value);
  throw runtimeError(
    `The NUMERIC ${formatNumeric(value)} cannot be stored in JSON without loss of precision`,
    "Use TO_JSON(…, stringify_wide_numbers => TRUE).",
  );
}

/** Like the wire form, but with 0, 3 or 6 digits of a second. */
function stringOf(value: TextualValue): string {
  if (value instanceof Timestamp) return `${dateTimeText(value.epochMicros, "sql").replace(" ", "T")}Z`;
  if (value instanceof DateTimeValue) return dateTimeText(value.civilMicros, "sql").replace(" ", "T");
  return value instanceof TimeValue ? timeText(value.microsOfDay, "sql") : wireText(value);
}

/** TO_JSON_STRING. Unlike a JSON value, the text keeps a struct's fields in order, repeated names included. */
export class JsonPrinter {
  readonly #elements: ElementSource;
  readonly #budget: Budget;
  readonly #pretty: boolean;
  #text = "";

  constructor({ elements, budget }: CallContext, pretty: boolean) {
    this.#elements = elements;
    this.#budget = budget;
    this.#pretty = pretty;
  }

  print(value: Value): string {
    this.#value(value, 0);
    return this.#text;
  }

  #value(input: Value, depth: number): void {
    const value = expanded(input, this.#elements);
    this.#budget.step(2);
    if (isList(value)) {
      this.#container("[]", null, value, depth, this.#value);
    } else if (value instanceof StructValue) {
      this.#container("{}", value.names, value.values, depth, this.#value);
    } else if (value instanceof JsonValue || isNamedValue(value)) {
      this.#json(value.json, depth);
    } else {
      this.#text += scalarText(value, this.#elements);
    }
  }

  #json(json: Json, depth: number): void {
    if (isJsonArray(json)) {
      this.#container("[]", null, json, depth, this.#json);
    } else if (isJsonObject(json)) {
      const members = sortedMembers(json);
      const keys = members.map(([key]) => key);
      const values = members.map(([, member]) => member);
      this.#container("{}", keys, values, depth, this.#json);
    } else {
      this.#text += jsonText(json);
    }
  }

  #container<Item>(
    brackets: string,
    keys: readonly string[] | null,
    items: readonly Item[],
    depth: number,
    print: (item: Item, depth: number) => void,
  ): void {
    this.#text += brackets[0];
    for (const [i, item] of items.entries()) {
      this.#text += (i === 0 ? "" : ",") + this.#newLine(depth + 1);
      if (keys !== null) this.#text += JSON.stringify(keys[i]) + (this.#pretty ? ": " : ":");
      print.call(this, item, depth + 1);
      this.#budget.step();
      // Indentation can make the text far larger than the value.
      if (this.#text.length > this.#budget.limits.valueBytes) this.#budget.allowValue(this.#text.length);
    }
    this.#text += (items.length === 0 ? "" : this.#newLine(depth)) + brackets[1];
  }

  #newLine(depth: number): string {
    return this.#pretty ? `\n${"  ".repeat(depth)}` : "";
  }
}

function scalarText(value: Value, elements: ElementSource): string {
  if (value instanceof WholeFloat) return formatFloat64(value.float);
  if (typeof value === "number" && Number.isFinite(value) && !Number.isInteger(value)) return formatFloat64(value);
  if (value instanceof Numeric && value.billionths % NUMERIC_SCALE !== 0n) return `"${formatNumeric(value)}"`;
  return jsonText(encodeJson(value, "stringify", elements));
}
