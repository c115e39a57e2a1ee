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
import { needsStructTag, taggedNamed, wireTag, wireText } from "./tagged.ts";

/** One value, or a row, as msgpack of its own. */
export function resultMsgpack(value: Value, elements: ElementSource): Uint8Array {
  const writer = new MsgpackWriter();
  writeResultMsgpack(writer, value, elements);
  return writer.take();
}

/**
 * INT64, FLOAT64 and BYTES use msgpack's own formats. The types that it lacks are tagged maps, as in the exact JSON
 * form. That includes TIMESTAMP, since JavaScript decoders cut msgpack's own to milliseconds. With `exact`, so
 * is a struct that a map would change.
 */
export function writeResultMsgpack(writer: MsgpackWriter, value: Value, elements: ElementSource, exact = false): void {
  if (typeof value !== "object" || value === null || value instanceof WholeFloat) {
    writeJsonMsgpack(writer, value);
  } else if (isList(value)) {
    writer.arrayHeader(value.length);
    for (const item of value) writeResultMsgpack(writer, item, elements, exact);
  } else if (value instanceof Uint8Array) {
    writer.binary(value);
  } else if (exact && value instanceof StructValue && needsStructTag(value.names)) {
    writer.mapHeader(1);
    writer.string("$struct");
    writeResultMsgpack(
      writer,
      value.names.map((name, i) => [name, value.values[i]]),
      elements,
      exact,
    );
  } else if (value instanceof StructValue) {
    const keys = exact ? value.names : distinctFieldNames(value.names);
    writeMap(writer, keys, (i) => writeResultMsgpack(writer, value.values[i], elements, exact));
  } else if (value instanceof NodeRef) {
    writeElement(writer, elementStruct("node", value.node, elements), elements, exact);
  } else if (value instanceof EdgeRef) {
    writeElement(writer, elementStruct("edge", value.edge, elements), elements, exact);
  } else if (value instanceof PathValue) {
    writeResultMsgpack(writer, new StructValue(["kind", "elements"], ["path", pathElements(value)]), elements, exact);
  } else if (value instanceof JsonValue) {
    writeJsonMsgpack(writer, new Map([["$json", value.json]]));
  } else if (isNamedValue(value)) {
    writeJsonMsgpack(writer, taggedNamed(value));
  } else {
    writeJsonMsgpack(writer, new Map([[wireTag(kindOf(value)), wireText(value)]]));
  }
}

/** Its properties are a map whatever their names. */
function writeElement(writer: MsgpackWriter, element: StructValue, elements: ElementSource, exact: boolean): void {
  const writeField = (field: Value): void => writeResultMsgpack(writer, field, elements, exact);
  writeMap(writer, element.names, (i) => {
    const field = element.values[i];
    if (field instanceof StructValue) writeMap(writer, field.names, (j) => writeField(field.values[j]));
    else writeField(field);
  });
}

function writeMap(writer: MsgpackWriter, keys: readonly string[], writeValue: (index: number) => void): void {
  writer.mapHeader(keys.length);
  for (const [index, key] of keys.entries()) {
    writer.string(key);
    writeValue(index);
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
