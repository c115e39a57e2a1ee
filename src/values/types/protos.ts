import { runtimeError } from "../../common/errors.ts";
import { compareStrings } from "../strings.ts";
import type { EnumValue, ProtoValue } from "../value.ts";
import { jsonKey, jsonSize, orderJson } from "./json.ts";
import { textKey } from "./simple.ts";
import { BOX_BYTES, boxSize, type CastSetting, type ProtoCasts, type ValueType } from "./value-type.ts";

/** A cast to one of these needs its type's name, and is in cast.ts. */
const NAMED = { names: [], category: "proto", coercesTo: [], parse: null, readsStrings: false } as const;

export const PROTO_TYPE: ValueType<ProtoValue> = {
  ...NAMED,
  rank: 15,
  comparison: "none",
  order: (a, b, orderScalars) => compareStrings(a.type, b.type) || orderJson(a.json, b.json, orderScalars),
  key: ({ type, json }, rules, keyOf) => `&${textKey(type)}${jsonKey(json, (scalar) => keyOf(scalar, rules))}`,
  size: ({ json }, sizeOfScalar) => BOX_BYTES + jsonSize(json, sizeOfScalar),
  casts: {
    STRING: (value, setting) => protosOf(setting).toText(value),
    BYTES: (value, setting) => protosOf(setting).toBytes(value),
  },
};

export const ENUM_TYPE: ValueType<EnumValue> = {
  ...NAMED,
  rank: 16,
  comparison: "order",
  order: (a, b) => compareStrings(a.type, b.type) || a.number - b.number,
  key: ({ type, number }) => `!${textKey(type)}${number};`,
  size: boxSize,
  casts: { STRING: ({ name, number }) => name ?? String(number), INT64: ({ number }) => number },
};

export function protosOf({ protos }: Pick<CastSetting, "protos">): ProtoCasts {
  if (protos === undefined) throw runtimeError("A protocol buffer cannot be converted here", "CAST it first.");
  return protos;
}
