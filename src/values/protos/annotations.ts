// The options of GoogleSQL's type_annotation.proto. They are read by number, so that file's package does not matter.
import type { DescExtension, DescField, Message } from "@bufbuild/protobuf";
import { runtimeError, unsupported } from "../../common/errors.ts";
import { int64 } from "../numbers.ts";
import { civilDate, dateValue, epochDays, floorDivide, isValidDate, timestampValue } from "../time/calendar.ts";
import { DATE, TIMESTAMP, type Type } from "../type.ts";
import type { DateValue, Int64, Timestamp, Value } from "../value.ts";
import type { Codec } from "./codecs.ts";
import { protobuf } from "./load.cjs";

const FORMAT_OPTION = 68711883;
const USE_DEFAULTS_OPTION = 49779519;
const USE_FIELD_DEFAULTS_OPTION = 49659010;
const VARINT = 0;

/** A type that an integer field stands for. */
interface Format {
  readonly type: Type;
  decode(integer: Int64): Value;
  encode(value: never): Int64;
}

/** A field that counts ticks of `micros / ticks` microseconds from 1970. */
function timestampFormat(micros: bigint, ticks = 1n): Format {
  return {
    type: TIMESTAMP,
    decode: (integer) => timestampValue(floorDivide(BigInt(integer) * micros, ticks)),
    encode: ({ epochMicros }: Timestamp) => int64(floorDivide(epochMicros * ticks, micros)),
  };
}

const DECIMAL_DATE: Format = {
  type: DATE,
  decode(integer) {
    const digits = Number(integer);
    const [year, month, day] = [Math.floor(digits / 10_000), Math.floor(digits / 100) % 100, digits % 100];
    if (digits !== 0 && !isValidDate(year, month, day))
      throw runtimeError(`${integer} is no date of the form YYYYMMDD`);
    return digits === 0 ? null : dateValue(epochDays(year, month, day));
  },
  encode(date: DateValue) {
    const { year, month, day } = civilDate(date.epochDays);
    return year * 10_000 + month * 100 + day;
  },
};

/** By their numbers in the enum FieldFormat.Format. */
const FORMATS: Readonly<Partial<Record<number, Format>>> = {
  1: { type: DATE, decode: (days) => dateValue(Number(days)), encode: (date: DateValue) => date.epochDays },
  2: timestampFormat(1_000_000n),
  3: timestampFormat(1000n),
  4: timestampFormat(1n),
  5: timestampFormat(1n, 1000n),
  6: DECIMAL_DATE,
};

function option(options: Message | undefined, number: number): number | undefined {
  const data = options?.$unknown?.findLast(({ no, wireType }) => no === number && wireType === VARINT)?.data;
  return data && new (protobuf().BinaryReader)(data).int32();
}

export function usesDefaults(field: DescField | DescExtension): boolean {
  const ofMessage = field.kind === "field" ? option(field.parent.proto.options, USE_FIELD_DEFAULTS_OPTION) : undefined;
  return (option(field.proto.options, USE_DEFAULTS_OPTION) ?? ofMessage) !== 0;
}

/** A format that is not built fails only the queries that use its field. */
export function annotatedCodec(field: DescField | DescExtension, plain: Codec): Codec {
  const number = option(field.proto.options, FORMAT_OPTION);
  if (!number) return plain;
  const format = plain.type.kind === "INT64" ? FORMATS[number] : undefined;
  if (format === undefined) {
    const refuse = (): never => {
      throw unsupported(`The format of the field ${field.name}`, undefined, "EXTRACT(RAW(field) FROM …) ignores it.");
    };
    return { type: plain.type, read: refuse, write: refuse };
  }
  return {
    type: format.type,
    read: (json) => format.decode(plain.read(json) as Int64),
    write: (value) => plain.write(format.encode(value as never)),
  };
}
