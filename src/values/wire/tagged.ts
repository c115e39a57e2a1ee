import { kindOf } from "../type-of.ts";
import { valueType } from "../types/index.ts";
import type { TextualType } from "../types/value-type.ts";
import type { EnumValue, Json, ProtoValue, TextualValue, Value, ValueKind } from "../value.ts";

/** Holds nothing that JSON would escape. */
export function wireText(value: TextualValue): string {
  return (valueType(kindOf(value)) as TextualType<Value>).wire.print(value);
}

export function wireTag(kind: ValueKind): string {
  return `$${kind.toLowerCase()}`;
}

/** The exact form of a message or an enum. */
export function taggedNamed(value: ProtoValue | EnumValue): Json {
  const content = new Map<string, Json>().set("type", value.type).set("value", value.json);
  return new Map([[wireTag(kindOf(value)), content]]);
}

/** Whether an object with these keys would be read back as something else: as a tag, or with fields lost or moved. */
export function needsStructTag(names: readonly string[]): boolean {
  if (names.length === 1) return names[0].startsWith("$");
  return new Set(names).size < names.length || names.some((name) => /^\d+$/.test(name));
}
