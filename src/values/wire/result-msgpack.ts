import type { ElementSource } from "../element.ts";
import { elementStruct, pathElements } from "../element-struct.ts";
import { isJsonArray, isJsonObject } from "../json/model.ts";
import { distinctFieldNames } from "../records.ts";
import { kindOf } from "../type-of.ts";
import {
  EdgeRef,
  isList,
  isNamedValue,
  type Json,
  JsonValue,
  NodeRef,
  PathValue,
  StructValue,
  type Value,
  WholeFloat,
} from "../value.ts";
import { MsgpackWriter } from "./msgpack-writer.ts";
import { taggedNamed, wireTag, wireText } from "./tagged.ts";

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
    writer.mapHeader(value.names.length);
    for (const [i, name] of distinctFieldNames(value.names).entries()) {
      writer.string(name);
      writeResultMsgpack(writer, value.values[i], elements);
    }
  } else if (value instanceof NodeRef) {
    writeResultMsgpack(writer, elementStruct("node", value.node, elements), elements);
  } else if (value instanceof EdgeRef) {
    writeResultMsgpack(writer, elementStruct("edge", value.edge, elements), elements);
  } else if (value instanceof PathValue) {
    writeResultMsgpack(writer, new StructValue(["kind", "elements"], ["path", pathElements(value)]), elements);
  } else if (value instanceof JsonValue) {
    writeJsonMsgpack(writer, new Map([["$json", value.json]]));
  } else if (isNamedValue(value)) {
    writeJsonMsgpack(writer, taggedNamed(value));
  } else {
    writeJsonMsgpack(writer, new Map([[wireTag(kindOf(value)), wireText(value)]]));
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
