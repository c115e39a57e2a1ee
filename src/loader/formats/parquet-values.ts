import type { FileMetaData, ParquetParsers, SchemaElement, SchemaTree } from "hyparquet";
import { decodeUtf8 } from "../../values/bytes.ts";
import { parseJsonDocument } from "../../values/json/text.ts";
import { magnitude, NUMERIC_DECIMALS, numeric } from "../../values/numeric.ts";
import { dateTimeValue, dateValue, floorDivide, timestampValue, timeValue } from "../../values/time/calendar.ts";
import { float64, JsonValue, StructValue, type Value } from "../../values/value.ts";
import type { SourceContext } from "../source.ts";
import { type Fields, toValue } from "./plain-values.ts";

type Converter = (raw: unknown) => Value;

const NUMERIC_WHOLE_DIGITS = 29;

/** The library would make a `Date` of each time, which holds only milliseconds. These give nanoseconds. */
export const RAW_PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (millis) => millis * 1_000_000n,
  timestampFromMicroseconds: (micros) => micros * 1000n,
  timestampFromNanoseconds: (nanos) => nanos,
  dateFromDays: (days) => days,
  stringFromBytes: (bytes) => bytes && decodeUtf8(bytes),
  jsonFromBytes: (bytes) => bytes && new JsonValue(parseJsonDocument(decodeUtf8(bytes), "round")),
};

/** The library would make a double of each decimal. With the annotation gone, it gives the unscaled digits. */
export function withRawDecimals(metadata: FileMetaData): FileMetaData {
  const schema = metadata.schema.map((element) =>
    isDecimal(element) ? { ...element, converted_type: undefined, logical_type: undefined } : element,
  );
  return { ...metadata, schema };
}

/** What turns the library's value for a column into ours. */
export function converterFor(column: SchemaTree, context: SourceContext): Converter {
  const convert = column.children.length === 0 ? leafConverter(column, context) : groupConverter(column, context);
  // A list comes as an array whether it is annotated as one or only repeated, so arrays are followed wherever they are.
  const convertAny: Converter = (raw) => {
    if (raw === null || raw === undefined) return null;
    const isSequence = Array.isArray(raw) || (ArrayBuffer.isView(raw) && !(raw instanceof Uint8Array));
    return isSequence ? Array.from(raw as unknown[], convertAny) : convert(raw);
  };
  return convertAny;
}

function groupConverter({ element, children }: SchemaTree, context: SourceContext): Converter {
  const [first] = children;
  if (element.logical_type?.type === "VARIANT") return toValue;
  if (element.converted_type === "LIST")
    return converterFor(first.children.length === 1 ? first.children[0] : first, context);
  if (element.converted_type === "MAP" && first.children.length === 2) {
    const convert = converterFor(first.children[1], context);
    return (raw) => new StructValue(Object.keys(raw as Fields), Object.values(raw as Fields).map(convert));
  }
  const names = children.map((child) => child.element.name);
  const converters = children.map((child) => converterFor(child, context));
  return (raw) =>
    new StructValue(
      names,
      names.map((name, at) => converters[at]((raw as Fields)[name])),
    );
}

function leafConverter({ element, path }: SchemaTree, { warnings, options }: SourceContext): Converter {
  const { type, converted_type: converted, logical_type: logical } = element;
  const micros = (nanos: bigint): bigint => {
    if (nanos % 1000n !== 0n) warnings.add(`The times in the column ${path[0]} were cut to microseconds.`);
    return floorDivide(nanos, 1000n);
  };
  if (isDecimal(element)) {
    const { precision = 0, scale = 0 } = logical?.type === "DECIMAL" ? logical : element;
    if (scale <= NUMERIC_DECIMALS && precision - scale <= NUMERIC_WHOLE_DIGITS)
      return (raw) => numeric(unscaled(raw) * 10n ** BigInt(NUMERIC_DECIMALS - scale));
    const remedy = "Add types=COLUMN:NUMERIC or types=COLUMN:FLOAT64 to round it.".replaceAll("COLUMN", path[0]);
    const warning = `The column ${path[0]} is text, since DECIMAL(${precision}, ${scale}) is wider than NUMERIC. ${remedy}`;
    return (raw) => {
      if (!options.get("types")?.includes(`${path[0]}:`)) warnings.add(warning);
      return decimalText(unscaled(raw), scale);
    };
  }
  if (converted === "DATE" || logical?.type === "DATE") return (raw) => dateValue(raw as number);
  if (logical?.type === "TIMESTAMP" && !logical.isAdjustedToUTC) return (raw) => dateTimeValue(micros(raw as bigint));
  if (logical?.type === "TIMESTAMP" || converted?.startsWith("TIMESTAMP_") || type === "INT96")
    return (raw) => timestampValue(micros(raw as bigint));
  const timeUnit = logical?.type === "TIME" ? logical.unit : /^TIME_(\w+)/.exec(converted ?? "")?.[1];
  if (timeUnit !== undefined) {
    const nanosPerUnit = timeUnit === "MILLIS" ? 1_000_000n : timeUnit === "MICROS" ? 1000n : 1n;
    return (raw) => timeValue(micros(BigInt(raw as number | bigint) * nanosPerUnit));
  }
  if (type === "FLOAT" || type === "DOUBLE" || logical?.type === "FLOAT16") return (raw) => float64(raw as number);
  if (converted === "ENUM" || logical?.type === "ENUM") return (raw) => decodeUtf8(raw as Uint8Array);
  return toValue;
}

function isDecimal({ converted_type, logical_type }: SchemaElement): boolean {
  return converted_type === "DECIMAL" || logical_type?.type === "DECIMAL";
}

/** A wide decimal is stored as big-endian bytes in two's complement. */
function unscaled(raw: unknown): bigint {
  if (!(raw instanceof Uint8Array)) return BigInt(raw as number | bigint);
  return BigInt.asIntN(
    8 * raw.length,
    raw.reduce((sum, byte) => sum * 256n + BigInt(byte), 0n),
  );
}

function decimalText(digits: bigint, scale: number): string {
  const padded = String(magnitude(digits)).padStart(scale + 1, "0");
  const point = padded.length - scale;
  return `${digits < 0n ? "-" : ""}${padded.slice(0, point)}${scale > 0 ? "." : ""}${padded.slice(point)}`;
}
