import type { DescEnum, DescMessage, ScalarType } from "@bufbuild/protobuf";
import { runtimeError } from "../../common/errors.ts";
import { fromBase64, toBase64 } from "../bytes.ts";
import { fitsInt64, int64, toNumber } from "../numbers.ts";
import { BOOL, BYTES, FLOAT64, INT64, STRING, type Type } from "../type.ts";
import { type EnumValue, float64, type Json, ProtoValue, type Value } from "../value.ts";
import { EnumType } from "./enum-type.ts";
import { protobuf } from "./load.cjs";

/** Converts between a field's proto3 JSON and its SQL value. Ranges are checked later, with the whole message. */
export interface Codec {
  readonly type: Type;
  read(json: Json): Value;
  write(value: Value): Json;
}

interface ScalarCodec extends Codec {
  readonly zero: Json;
}

function unchanged(type: Type, zero: Json): ScalarCodec {
  return { type, zero, read: (json) => json as Value, write: (value) => value as Json };
}

function floating(round: (float: number) => number): ScalarCodec {
  return {
    type: FLOAT64,
    zero: 0,
    // JSON spells NaN and the infinities as JavaScript does.
    read: (json) => float64(round(typeof json === "string" ? Number(json) : toNumber(json as Value))),
    write: (value) => (Number.isFinite(toNumber(value)) ? (value as Json) : String(value)),
  };
}

function readInteger(json: Json): Value {
  if (typeof json === "number") return json;
  const integer = BigInt(json as string | bigint);
  if (!fitsInt64(integer)) throw runtimeError(`The unsigned field's value ${integer} is out of range for INT64`);
  return int64(integer);
}

export function scalarCodec(scalar: ScalarType): ScalarCodec {
  const { ScalarType: Scalar } = protobuf();
  switch (scalar) {
    case Scalar.BOOL:
      return unchanged(BOOL, false);
    case Scalar.STRING:
      return unchanged(STRING, "");
    case Scalar.BYTES:
      return {
        type: BYTES,
        zero: "",
        read: (json) => fromBase64(json as string),
        write: (value) => toBase64(value as Uint8Array),
      };
    case Scalar.DOUBLE:
      return floating((float) => float);
    case Scalar.FLOAT:
      return floating(Math.fround);
    default:
      return { ...unchanged(INT64, 0), read: readInteger };
  }
}

export function enumCodec(descriptor: DescEnum): Codec {
  const type = new EnumType(descriptor);
  return {
    type: { kind: "ENUM", name: descriptor.typeName },
    // JSON writes the one member of google.protobuf.NullValue as null.
    read: (json) => type.member((json ?? 0) as string | number),
    write: (value) => (value as EnumValue).number,
  };
}

export function messageCodec({ typeName }: DescMessage): Codec {
  return {
    type: { kind: "PROTO", name: typeName },
    read: (json) => new ProtoValue(typeName, json),
    write: (value) => (value as ProtoValue).json,
  };
}
