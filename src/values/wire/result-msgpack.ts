import type { ElementSource } from "../element.ts";
import { isJsonArray, isJsonObject } from "../json/model.ts";
import { distinctFieldNames } from "../records.ts";
import {
  EdgeRef,
  type ElementKind,
  isList,
  type Json,
  JsonValue,
  NodeRef,
  PathValue,
  StructValue,
  type Value,
  WholeFloat,
} from "../value.ts";
import { MsgpackWriter } from "./msgpack-writer.ts";
import { wireTag, wireText } from "./tagged.ts";

/** One value, or a row, as msgpack of its own. */
export function resultMsgpack(value: Value, elements: ElementSource): Uint8Array {
  const writer = new MsgpackWriter();
  writeResultMsgpack(writer, value, elements);
  return writer.take();
}

/**
 * INT64, FLOAT64 and BYTES use msgpack's own formats. The types that it lacks are tagged maps, as in the exact JSON
 * form. That includes TIMESTAMP, since JavaScript decoders cut msgpack's own to milliseconds.
 */
export function writeResultMsgpack(writer: MsgpackWriter, value: Value, elements: ElementSource): void {
  if (typeof value !== "object" || value === null || value instanceof WholeFloat) {
    writeJsonMsgpack(writer, value);
  } else if (isList(value)) {
    writer.arrayHeader(value.length);
    for (const item of value) writeResultMsgpack(writer, item, elements);
  } else if (value instanceof Uint8Array) {
    writer.binary(value);
  } else if (value instanceof StructValue) {
    const fields = distinctFieldNames(value.names).map((name, i) => [name, value.values[i]] as const);
    writeFields(writer, fields, elements);
  } else if (value instanceof NodeRef) {
    writeResultMsgpack(writer, elementRecord("node", value.node, elements), elements);
  } else if (value instanceof EdgeRef) {
    writeResultMsgpack(writer, elementRecord("edge", value.edge, elements), elements);
  } else if (value instanceof PathValue) {
    writeResultMsgpack(writer, new StructValue(PATH_KEYS, ["path", pathElements(value)]), elements);
  } else if (value instanceof JsonValue) {
    writeJsonMsgpack(writer, new Map([["$json", value.json]]));
  } else {
    writeJsonMsgpack(writer, new Map([[wireTag(value), wireText(value)]]));
  }
}

export function writeJsonMsgpack(writer: MsgpackWriter, json: Json): void {
  if (typeof json === "string") writer.string(json);
  else if (typeof json === "number" && !Number.isInteger(json)) writer.float(json);
  else if (typeof json === "number" || typeof json === "bigint") writer.integer(json);
  else if (typeof json === "boolean") writer.boolean(json);
  else if (json === null) writer.nil();
  else if (isJsonArray(json)) {
    writer.arrayHeader(json.length);
    for (const item of json) writeJsonMsgpack(writer, item);
  } else if (isJsonObject(json)) {
    writer.mapHeader(json.size);
    for (const [key, member] of json) {
      writer.string(key);
      writeJsonMsgpack(writer, member);
    }
  } else writer.float(json.float);
}

function writeFields(
  writer: MsgpackWriter,
  fields: readonly (readonly [string, Value])[],
  elements: ElementSource,
): void {
  writer.mapHeader(fields.length);
  for (const [name, value] of fields) {
    writer.string(name);
    writeResultMsgpack(writer, value, elements);
  }
}

const NODE_KEYS = ["kind", "id", "labels", "properties"];
const EDGE_KEYS = ["kind", "id", "labels", "source", "target", "properties"];
const PATH_KEYS = ["kind", "elements"];

function elementRecord(kind: ElementKind, id: number, elements: ElementSource): StructValue {
  const stored = elements.properties(kind, id);
  const names = stored.map(([name]) => name);
  const values = stored.map(([, value]) => value);
  const head = [kind, elements.externalId(kind, id), elements.labels(kind, id)];
  if (kind === "node") return new StructValue(NODE_KEYS, [...head, new StructValue(names, values)]);
  const ends = [elements.edgeSource(id), elements.edgeTarget(id)].map((node) => elements.externalId("node", node));
  return new StructValue(EDGE_KEYS, [...head, ...ends, new StructValue(names, values)]);
}

export function pathElements({ nodes, edges }: PathValue): (NodeRef | EdgeRef)[] {
  return nodes.flatMap((node, i) => (i === 0 ? [new NodeRef(node)] : [new EdgeRef(edges[i - 1]), new NodeRef(node)]));
}
