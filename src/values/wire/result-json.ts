import type { ElementSource } from "../element.ts";
import { jsonText } from "../json/text.ts";
import { distinctFieldNames } from "../records.ts";
import {
  EdgeRef,
  type ElementKind,
  isList,
  isNamedValue,
  JsonValue,
  NodeRef,
  PathValue,
  StructValue,
  type Value,
  WholeFloat,
} from "../value.ts";
import { wireText } from "./tagged.ts";

const ITEMS_PER_PIECE = 256;

/** Writes a value in one of its two JSON forms. Lists, elements and paths have the same shape in both. */
export type JsonWriter = (value: Value, elements: ElementSource) => string;

/** A value's form in a result, straight to text. A row is a list like any other. */
export function resultJson(value: Value, elements: ElementSource): string {
  switch (typeof value) {
    case "string":
      return JSON.stringify(value);
    case "number":
      return Number.isFinite(value) ? `${value}` : `"${value}"`;
    case "boolean":
      return value ? "true" : "false";
    case "bigint":
      return `"${value}"`;
  }
  if (value === null) return "null";
  if (isList(value)) return listJson(value, elements, resultJson);
  if (value instanceof WholeFloat) return `${value.float}`;
  if (value instanceof NodeRef) return elementJson("node", value.node, elements, resultJson);
  if (value instanceof EdgeRef) return elementJson("edge", value.edge, elements, resultJson);
  if (value instanceof StructValue) return structJson(value, elements);
  if (value instanceof PathValue) return pathJson(value, elements, resultJson);
  if (value instanceof JsonValue || isNamedValue(value)) return jsonText(value.json);
  return `"${wireText(value)}"`;
}

export function listJson(list: readonly Value[], elements: ElementSource, write: JsonWriter): string {
  if (list.length === 0) return "[]";
  if (list.length > ITEMS_PER_PIECE) return longListJson(list, elements, write);
  let text = `[${write(list[0], elements)}`;
  for (let i = 1; i < list.length; i++) text += `,${write(list[i], elements)}`;
  return `${text}]`;
}

/** Joins its items a piece at a time, since a string that grows item by item takes many times the room of its text. */
function longListJson(list: readonly Value[], elements: ElementSource, write: JsonWriter): string {
  let text = "[";
  for (let start = 0; start < list.length; start += ITEMS_PER_PIECE) {
    const items = list.slice(start, start + ITEMS_PER_PIECE).map((item) => write(item, elements));
    text += `${start === 0 ? "" : ","}${items.join(",")}`;
  }
  return `${text}]`;
}

function structJson({ names, values }: StructValue, elements: ElementSource): string {
  const keys = distinctFieldNames(names);
  let text = "{";
  for (let i = 0; i < keys.length; i++) {
    text += `${i === 0 ? "" : ","}${JSON.stringify(keys[i])}:${resultJson(values[i], elements)}`;
  }
  return `${text}}`;
}

export function elementJson(kind: ElementKind, id: number, elements: ElementSource, write: JsonWriter): string {
  const externalId = JSON.stringify(elements.externalId(kind, id));
  let text = `{"kind":"${kind}","id":${externalId},"labels":${JSON.stringify(elements.labels(kind, id))}`;
  if (kind === "edge") {
    text += `,"source":${JSON.stringify(elements.externalId("node", elements.edgeSource(id)))}`;
    text += `,"target":${JSON.stringify(elements.externalId("node", elements.edgeTarget(id)))}`;
  }
  text += ',"properties":{';
  let separator = "";
  for (const [name, value] of elements.properties(kind, id)) {
    text += `${separator}${JSON.stringify(name)}:${write(value, elements)}`;
    separator = ",";
  }
  return `${text}}}`;
}

export function pathJson({ nodes, edges }: PathValue, elements: ElementSource, write: JsonWriter): string {
  let text = elementJson("node", nodes[0], elements, write);
  for (let i = 0; i < edges.length; i++) {
    text += `,${elementJson("edge", edges[i], elements, write)},${elementJson("node", nodes[i + 1], elements, write)}`;
  }
  return `{"kind":"path","elements":[${text}]}`;
}
