import { runtimeError } from "../../common/errors.ts";
import { toLatin1 } from "../../values/bytes.ts";
import { caster } from "../../values/cast.ts";
import { sortedMembers } from "../../values/json/model.ts";
import { jsonText } from "../../values/json/text.ts";
import { ANY, STRING } from "../../values/type.ts";
import { kindOf } from "../../values/type-of.ts";
import { categoryOf } from "../../values/types/index.ts";
import type { ProtoCasts } from "../../values/types/value-type.ts";
import { EnumValue, isList, JsonValue, ProtoValue, StructValue, type Value } from "../../values/value.ts";

const toText = caster(ANY, STRING, "cast", { dialect: "googlesql", timeZone: "UTC" });
const NAMED_ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", "\\": "\\\\" };

/** `%t` prints a value for reading, and `%T` as a literal that gives it back. */
export function printedValue(value: Value, asLiteral: boolean, protos: ProtoCasts): string {
  if (value === null) return "NULL";
  if (value instanceof ProtoValue) return printedValue(protos.toText(value), asLiteral, protos);
  if (value instanceof EnumValue) return printedValue(value.json, asLiteral, protos);
  if (typeof value === "string") return asLiteral ? quoted(value, false) : value;
  if (value instanceof Uint8Array)
    return asLiteral ? `b${quoted(toLatin1(value), true)}` : escaped(toLatin1(value), true);
  if (isList(value)) return `[${printedItems(value, asLiteral, protos)}]`;
  if (value instanceof StructValue) {
    return `${asLiteral && value.values.length < 2 ? "STRUCT" : ""}(${printedItems(value.values, asLiteral, protos)})`;
  }
  const kind = kindOf(value);
  if (categoryOf(kind) === "graph") throw runtimeError(`FORMAT cannot print a ${kind}`, "Use TO_JSON.");
  const text = value instanceof JsonValue ? jsonText(value.json, sortedMembers) : (toText(value) as string);
  const shown = (kind === "FLOAT64" || kind === "NUMERIC") && /^-?\d+$/.test(text) ? `${text}.0` : text;
  if (!asLiteral || kind === "BOOL" || kind === "INT64") return shown;
  if (kind === "FLOAT64") return /\d/.test(shown) ? shown : `CAST("${shown}" AS FLOAT64)`;
  return `${kind} ${quoted(shown, false)}${kind === "INTERVAL" ? " YEAR TO SECOND" : ""}`;
}

function printedItems(items: readonly Value[], asLiteral: boolean, protos: ProtoCasts): string {
  return items.map((item) => printedValue(item, asLiteral, protos)).join(", ");
}

function quoted(text: string, isBytes: boolean): string {
  const quote = text.includes('"') && !text.includes("'") ? "'" : '"';
  return quote + escaped(text, isBytes).replaceAll(quote, `\\${quote}`) + quote;
}

function escaped(text: string, isBytes: boolean): string {
  return text.replace(isBytes ? /[^ -~]|\\/g : /[^ -~\x80-\uffff]|\\/g, (character) => {
    const hex = `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
    return isBytes && character !== "\\" ? hex : (NAMED_ESCAPES[character] ?? hex);
  });
}
