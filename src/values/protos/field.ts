import type { DescExtension, DescField } from "@bufbuild/protobuf";
import { runtimeError } from "../../common/errors.ts";
import type { JsonObject } from "../json/model.ts";
import { arrayOf, structOf, type Type } from "../type.ts";
import { type Json, StructValue, type Value } from "../value.ts";
import { annotatedCodec, usesDefaults } from "./annotations.ts";
import { type Codec, enumCodec, messageCodec, scalarCodec } from "./codecs.ts";
import { protobuf } from "./load.cjs";

export type FieldDescriptor = DescField | DescExtension;

export const MAP_ENTRY_NAMES: readonly string[] = ["key", "value"];

/** One field or extension of a message, as SQL sees it. */
export class Field {
  readonly name: string;
  /** Its key in a message's JSON: its name, or an extension's full name in brackets. */
  readonly key: string;
  readonly oneof: string | undefined;
  readonly isRequired: boolean;
  /** A list or a map. */
  readonly isRepeated: boolean;
  /** Whether it reads as its default when it is not set, rather than as NULL. */
  readonly usesDefault: boolean;
  readonly #descriptor: FieldDescriptor;
  readonly #codec: Codec;

  /** A `raw` field ignores the annotations that GoogleSQL reads. */
  constructor(descriptor: FieldDescriptor, raw = false) {
    const { FeatureSet_FieldPresence: Presence } = protobuf();
    const { fieldKind, presence } = descriptor;
    this.name = descriptor.name;
    this.key = descriptor.kind === "extension" ? `[${descriptor.typeName}]` : descriptor.name;
    this.oneof = descriptor.oneof?.name;
    this.isRequired = presence === Presence.LEGACY_REQUIRED;
    this.isRepeated = fieldKind === "list" || fieldKind === "map";
    this.usesDefault = fieldKind !== "message" && (raw || presence === Presence.IMPLICIT || usesDefaults(descriptor));
    this.#descriptor = descriptor;
    this.#codec = codecOf(descriptor, raw);
  }

  get type(): Type {
    return this.#codec.type;
  }

  get raw(): Field {
    return new Field(this.#descriptor, true);
  }

  get defaultValue(): Value {
    return this.isRepeated ? [] : this.#descriptor.fieldKind === "message" ? null : this.#codec.read(this.defaultJson);
  }

  /** Of a field that is not repeated. An empty message stands in for a message's default. */
  get defaultJson(): Json {
    const descriptor = this.#descriptor;
    if (descriptor.fieldKind === "enum") return descriptor.getDefaultValue() ?? descriptor.enum.values[0].number;
    if (descriptor.fieldKind !== "scalar") return new Map();
    const declared = descriptor.getDefaultValue();
    const codec = scalarCodec(descriptor.scalar);
    return declared === undefined ? codec.zero : codec.write(declared);
  }

  read(members: JsonObject): Value {
    const json = members.get(this.key);
    if (json !== undefined) return this.#codec.read(json);
    return this.usesDefault || this.isRepeated ? this.defaultValue : null;
  }

  /** `value` is of the field's type, and not NULL. */
  write(value: Value): Json {
    return this.#codec.write(value);
  }
}

function codecOf(descriptor: FieldDescriptor, raw: boolean): Codec {
  const item = itemCodec(descriptor, raw);
  if (descriptor.fieldKind === "map") return mapCodec(descriptor.name, scalarCodec(descriptor.mapKey), item);
  if (descriptor.fieldKind !== "list") return item;
  return {
    type: arrayOf(item.type),
    read: (json) => (json as readonly Json[]).map(item.read),
    write: (items) => (items as readonly Value[]).map((value) => item.write(present(value, descriptor.name))),
  };
}

function itemCodec(descriptor: FieldDescriptor, raw: boolean): Codec {
  if (descriptor.message !== undefined) return messageCodec(descriptor.message);
  if (descriptor.enum !== undefined) return enumCodec(descriptor.enum);
  const codec = scalarCodec(descriptor.scalar);
  return raw ? codec : annotatedCodec(descriptor, codec);
}

/** A map reads as an array of its entries. JSON writes every key as a string. */
function mapCodec(name: string, key: Codec, value: Codec): Codec {
  const readKey = (text: string): Value => (key.type.kind === "BOOL" ? text === "true" : key.read(text));
  const fields = [key, value].map(({ type }, index) => ({ name: MAP_ENTRY_NAMES[index], type }));
  const writeEntry = (entry: Value): [string, Json] => {
    const [written, member] = (present(entry, name) as StructValue).values.map((part) => present(part, name));
    return [String(written), value.write(member)];
  };
  return {
    type: arrayOf(structOf(fields)),
    read: (json) =>
      Array.from(
        json as JsonObject,
        ([text, member]) => new StructValue(MAP_ENTRY_NAMES, [readKey(text), value.read(member)]),
      ),
    write: (entries) => new Map((entries as readonly Value[]).map(writeEntry)),
  };
}

function present(value: Value, field: string): Value {
  if (value === null) throw runtimeError(`The repeated field ${field} cannot hold NULL`);
  return value;
}
