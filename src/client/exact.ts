// The exact form of values, in which the client sends parameters, and reads rows with `exact`.
import { distinctKeys } from "./decode.ts";
import { isFragment } from "./statement.ts";
import { bytesOf, ExactValue, float64, isDocumentType, TypedValue, type TypeName } from "./values.ts";

/**
 * The fields of each struct that an object cannot hold as they are, by key: JavaScript moves a key such as "7" to the
 * front, and has no room for a repeated one.
 */
const originalNames = new WeakMap<object, ReadonlyMap<string, string>>();

const DOCUMENT_TAG = /\{\s*"\$(?:json|proto|enum)"\s*:/;
/** The start of a document's tag, and whatever else has to be followed to find its end. */
const TOKENS = new RegExp(String.raw`(${DOCUMENT_TAG.source})|"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\],]`, "g");

/** Written straight to text, since `JSON.stringify` cannot keep the digits and the order inside a JSON value. */
export function exactText(value: unknown): string {
  if (value === null || typeof value === "string" || typeof value === "boolean") return JSON.stringify(value);
  if (typeof value === "bigint") return `{"$int64":"${value}"}`;
  if (typeof value === "number") {
    const readsBack = Number.isSafeInteger(value) || (Number.isFinite(value) && !Number.isInteger(value));
    return readsBack ? String(value) : exactText(float64(value));
  }
  if (value instanceof TypedValue) return taggedText(value);
  if (value instanceof Date) return `{"$timestamp":"${value.toISOString()}"}`;
  if (value instanceof Uint8Array)
    return `{"$bytes":"${btoa(Array.from(value, (byte) => String.fromCharCode(byte)).join(""))}"}`;
  if (value instanceof Float32Array || value instanceof Float64Array)
    return exactText(Array.from(value, (number) => (Number.isInteger(number) ? float64(number) : number)));
  if (Array.isArray(value)) return `[${Array.from(value, exactText).join(",")}]`;
  if (isFragment(value))
    throw new TypeError("A parameter cannot hold a gql fragment. For a list of fragments, use gql.join");
  if (Object.prototype.toString.call(value) !== "[object Object]") {
    throw new TypeError(`A parameter cannot be ${value === undefined ? "undefined" : Object(value).constructor.name}`);
  }
  return structText(value as Record<string, unknown>);
}

/** An object of values, such as `params`. */
export function fieldsText(record: object): string {
  return objectText(presentFields(record));
}

function taggedText({ type, text }: TypedValue): string {
  if (type === "FLOAT64" && /^(?:0|-?[1-9]\d*)$/.test(text)) return `{"$float64":${text}}`;
  // Text that is not one whole value must not reach the request's body.
  if (isDocumentType(type)) JSON.parse(text);
  return `{${JSON.stringify(`$${type.toLowerCase()}`)}:${isDocumentType(type) ? text : JSON.stringify(text)}}`;
}

function structText(record: Record<string, unknown>): string {
  const names = originalNames.get(record);
  const fields = presentFields(record);
  // A lone key that starts with $ would be read as the tag of a type.
  if (names === undefined && !(fields.length === 1 && fields[0][0].startsWith("$"))) return objectText(fields);
  const present = new Map(fields);
  const keys = [...new Set([...(names?.keys() ?? []), ...present.keys()])].filter((key) => present.has(key));
  return `{"$struct":${exactText(keys.map((key) => [names?.get(key) ?? key, present.get(key)]))}}`;
}

/** As in JSON, a field that is undefined is left out. */
function presentFields(record: object): [string, unknown][] {
  return Object.entries(record).filter(([, value]) => value !== undefined);
}

function objectText(fields: readonly [string, unknown][]): string {
  return `{${fields.map(([name, value]) => `${JSON.stringify(name)}:${exactText(value)}`).join(",")}}`;
}

/** As `JSON.parse`, but what `$json`, `$proto` or `$enum` holds stays text, for `fromExact` to take. */
export function parseExact(text: string): unknown {
  return JSON.parse(DOCUMENT_TAG.test(text) ? withDocumentsQuoted(text) : text);
}

function withDocumentsQuoted(text: string): string {
  const tokens = new RegExp(TOKENS);
  let quoted = "";
  let copied = 0;
  for (let token = tokens.exec(text); token !== null; token = tokens.exec(text)) {
    if (token[1] === undefined) continue;
    const start = tokens.lastIndex;
    const end = endOfValue(text, start);
    // With a comma after it, it was the first of a struct's fields, and may have tags inside.
    if (text[end] !== "}") continue;
    quoted += text.slice(copied, start) + JSON.stringify(text.slice(start, end).trim());
    copied = tokens.lastIndex = end;
  }
  return quoted + text.slice(copied);
}

/** The position of the comma or the bracket that follows the value at `start`. */
function endOfValue(text: string, start: number): number {
  const tokens = new RegExp(TOKENS);
  tokens.lastIndex = start;
  let depth = 0;
  for (let token = tokens.exec(text); token !== null; token = tokens.exec(text)) {
    const [[mark]] = token;
    if (mark === "{" || mark === "[") depth++;
    else if (mark !== '"' && depth === 0) return token.index;
    else if (mark === "}" || mark === "]") depth--;
  }
  return text.length;
}

/** Turns a value from `parseExact` into one that `exactText` writes back unchanged. */
export function fromExact(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(fromExact);
  const fields = Object.entries(value);
  if (fields.length === 1 && fields[0][0].startsWith("$")) return fromTag(...fields[0]);
  const isElement = /^kind,id,labels,(?:source,target,)?properties$/.test(Object.keys(value).join());
  return Object.fromEntries(
    fields.map(([key, field]) => [key, isElement && key === "properties" ? fromProperties(field) : fromExact(field)]),
  );
}

/** An element may have one property, with a name like a tag's. */
function fromProperties(properties: unknown): unknown {
  const fields = typeof properties === "object" && properties !== null ? Object.entries(properties) : [];
  if (fields.length !== 1 || !fields[0][0].startsWith("$")) return fromExact(properties);
  const [[name, value]] = fields;
  return { [name]: fromExact(DOCUMENT_TAG.test(`{"${name}":`) ? parseExact(value) : value) };
}

function fromTag(tag: string, content: unknown): unknown {
  switch (tag) {
    case "$int64":
      return BigInt(content as string);
    case "$float64":
      // A plain whole number would go back as an INT64.
      return Number.isSafeInteger(Number(content))
        ? new ExactValue("FLOAT64", float64(Number(content)).text)
        : Number(content);
    case "$bytes":
      return bytesOf(content as string);
    case "$struct":
      return structOf((content as [string, unknown][]).map(([name, field]) => [name, fromExact(field)]));
  }
  const type = tag.slice(1).toUpperCase() as TypeName;
  return new (isDocumentType(type) ? ExactValue : TypedValue)(type, content as string);
}

/** An object that is sent as a struct of just these fields, in this order. */
export function structOf(fields: readonly (readonly [name: string, value: unknown])[]): object {
  const keys = distinctKeys(fields.map(([name]) => name));
  const struct = Object.fromEntries(keys.map((key, index) => [key, fields[index][1]]));
  originalNames.set(struct, new Map(keys.map((key, index) => [key, fields[index][0]])));
  return struct;
}
