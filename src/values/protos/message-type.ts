import type { DescMessage, Message, JsonValue as PlainJson, Registry } from "@bufbuild/protobuf";
import { GqlError, runtimeError } from "../../common/errors.ts";
import { isJsonArray, isJsonObject, type JsonObject } from "../json/model.ts";
import { float64, type Json, ProtoValue, type Value, WholeFloat } from "../value.ts";
import { Field } from "./field.ts";
import { protobuf } from "./load.cjs";

/** A repeated message takes two levels of JSON, and an export must stay within the `nesting` that an import allows. */
const DEEPEST_MESSAGE = 45;
const LONGEST_REASON = 300;

/** What a query can do with the messages of one type. */
export class MessageType {
  readonly name: string;
  /** In the order declared, without extensions. */
  readonly fields: readonly Field[];
  readonly #byName: ReadonlyMap<string, Field>;
  readonly #descriptor: DescMessage;
  readonly #registry: Registry;
  /** For a type such as Timestamp, whose JSON is not an object of its fields: a twin whose JSON is. */
  readonly #plainTwin: DescMessage | null;

  constructor(descriptor: DescMessage, registry: Registry) {
    this.name = descriptor.typeName;
    this.fields = descriptor.fields.map((field) => new Field(field));
    this.#byName = new Map(this.fields.map((field) => [field.name, field]));
    this.#descriptor = descriptor;
    this.#registry = registry;
    this.#plainTwin = protobuf().hasCustomJsonRepresentation(descriptor)
      ? { ...descriptor, typeName: `plain.${this.name}` }
      : null;
  }

  /** Whether reading its fields takes a round through the library. */
  get hasCustomJson(): boolean {
    return this.#plainTwin !== null;
  }

  /** The field or extension with this `key`, which must exist. */
  field(key: string): Field {
    return this.fieldNamed(key, false) as Field;
  }

  /** An extension is named as in JSON, in brackets. */
  fieldNamed(name: string, ignoresCase: boolean): Field | undefined {
    if (name.startsWith("[")) return this.extension(name.slice(1, -1));
    const exact = this.#byName.get(name);
    if (exact !== undefined || !ignoresCase) return exact;
    return this.fields.find((field) => field.name.toLowerCase() === name.toLowerCase());
  }

  /** The field that a name such as `has_title` asks about. */
  fieldTestedBy(name: string, ignoresCase: boolean): Field | undefined {
    const isTest = (ignoresCase ? name.toLowerCase() : name).startsWith("has_");
    return isTest ? this.fieldNamed(name.slice("has_".length), ignoresCase) : undefined;
  }

  extension(fullName: string): Field | undefined {
    const extension = this.#registry.getExtension(fullName);
    return extension?.extendee.typeName === this.name ? new Field(extension) : undefined;
  }

  /** The JSON of each field that is set, by its key. */
  members({ json }: ProtoValue): JsonObject {
    if (this.#plainTwin === null) return json as JsonObject;
    return this.#attempt(() => this.#retyped(json, this.#descriptor, this.#plainTwin as DescMessage)) as JsonObject;
  }

  fromMembers(members: JsonObject): ProtoValue {
    const twin = this.#plainTwin;
    if (twin === null) return this.fromJson(members);
    const json = this.#attempt(() => this.#retyped(members, twin, this.#descriptor));
    return new ProtoValue(this.name, json);
  }

  /** A copy of `base`, or of an empty message, with these values. NULL unsets a field. */
  build(base: ProtoValue | null, fields: readonly Field[], values: readonly Value[]): ProtoValue {
    const members = new Map(base && this.members(base));
    for (const [index, field] of fields.entries()) {
      const value = values[index];
      if (value === null) {
        if (field.isRequired) throw runtimeError(`The required field ${this.name}.${field.name} cannot be NULL`);
        members.delete(field.key);
        continue;
      }
      if (field.oneof !== undefined) {
        for (const other of this.fields) if (other.oneof === field.oneof) members.delete(other.key);
      }
      members.set(field.key, field.write(value));
    }
    return this.fromMembers(members);
  }

  fromJson(json: Json): ProtoValue {
    return this.#valueOf(() => this.#parse(this.#descriptor, json));
  }

  fromText(text: string): ProtoValue {
    const options = { registry: this.#registry, recursionLimit: DEEPEST_MESSAGE };
    return this.#valueOf(() => protobuf().fromText(this.#descriptor, text, options));
  }

  fromBytes(bytes: Uint8Array): ProtoValue {
    return this.#valueOf(() => protobuf().fromBinary(this.#descriptor, bytes, { recursionLimit: DEEPEST_MESSAGE }));
  }

  /** The text format, by default on one line: `id: 4 album { song: "x" }`. */
  toText({ json }: ProtoValue, isMultiline = false): string {
    const descriptor = this.#descriptor;
    const options = { registry: this.#registry };
    const text = this.#attempt(() => protobuf().toText(descriptor, this.#parse(descriptor, json), options));
    const lines = text.replace(/: \{$/gm, " {").replace(/: \{\}$/gm, " { }");
    return isMultiline ? lines : lines.trim().replace(/\n */g, " ");
  }

  toBytes({ json }: ProtoValue): Uint8Array {
    return this.#attempt(() => protobuf().toBinary(this.#descriptor, this.#parse(this.#descriptor, json)));
  }

  #valueOf(read: () => Message): ProtoValue {
    const json = this.#attempt(() => this.#print(this.#descriptor, read()));
    return new ProtoValue(this.name, json);
  }

  #parse(descriptor: DescMessage, json: Json): Message {
    const options = { registry: this.#registry, recursionLimit: DEEPEST_MESSAGE };
    return protobuf().fromJson(descriptor, toPlain(json), options);
  }

  #print(descriptor: DescMessage, message: Message): Json {
    return fromPlain(protobuf().toJson(descriptor, message, { registry: this.#registry, useProtoFieldName: true }));
  }

  #retyped(json: Json, from: DescMessage, to: DescMessage): Json {
    const { fromBinary, toBinary } = protobuf();
    return this.#print(to, fromBinary(to, toBinary(from, this.#parse(from, json))));
  }

  /** The library throws plain errors for bad input. */
  #attempt<Result>(step: () => Result): Result {
    try {
      return step();
    } catch (error) {
      if (error instanceof GqlError || !(error instanceof Error)) throw error;
      const reason = error.message.replace(/ (?:to|from) JSON\b/, "").slice(0, LONGEST_REASON);
      throw runtimeError(`Invalid ${this.name}: ${reason.toWellFormed()}`);
    }
  }
}

function toPlain(json: Json): PlainJson {
  if (typeof json === "bigint") return String(json);
  if (json instanceof WholeFloat) return json.float;
  if (isJsonArray(json)) return json.map(toPlain);
  return isJsonObject(json) ? Object.fromEntries(Array.from(json, ([key, member]) => [key, toPlain(member)])) : json;
}

function fromPlain(plain: PlainJson): Json {
  if (typeof plain === "number") return Number.isSafeInteger(plain) && !Object.is(plain, -0) ? plain : float64(plain);
  if (typeof plain !== "object" || plain === null) return plain;
  if (Array.isArray(plain)) return plain.map(fromPlain);
  return new Map(Object.entries(plain).map(([key, member]) => [key, fromPlain(member)]));
}
