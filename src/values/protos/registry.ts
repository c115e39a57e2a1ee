import type { FileRegistry } from "@bufbuild/protobuf";
import { runtimeError } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import { excerpt } from "../strings.ts";
import type { NamedType } from "../type.ts";
import type { ProtoCasts } from "../types/value-type.ts";
import { EnumValue, type ProtoValue, type Value } from "../value.ts";
import { EnumType } from "./enum-type.ts";
import { protobuf } from "./load.cjs";
import { MessageType } from "./message-type.ts";

interface Parsed {
  readonly files: FileRegistry;
  readonly messages: Map<string, MessageType>;
}

/** The message and enum types of one graph. It parses its descriptors only when it is asked for a type. */
export class ProtoRegistry implements ProtoCasts {
  /** A FileDescriptorSet, each file after those that it imports. Empty if the graph has registered none. */
  readonly descriptors: Uint8Array;
  /** Weak, since the parsed form is tens of times larger and no limit counts it. Plans name types, and hold none. */
  #parsed: WeakRef<Parsed> | undefined;

  constructor(descriptors: Uint8Array) {
    this.descriptors = descriptors;
  }

  get files(): FileRegistry {
    return this.#parse().files;
  }

  find(name: string): NamedType | undefined {
    if (this.descriptors.length === 0 && !name.startsWith("google.protobuf.")) return undefined;
    const kind = this.files.get(name)?.kind;
    if (kind === "message") return { kind: "PROTO", name };
    return kind === "enum" ? { kind: "ENUM", name } : undefined;
  }

  /** The full names of the registered messages and enums. */
  names(): string[] {
    if (this.descriptors.length === 0) return [];
    return [...this.files]
      .filter(({ kind, file }) => (kind === "message" || kind === "enum") && !isWellKnown(file.proto.name))
      .map(({ typeName }) => typeName);
  }

  hintFor(unknown: string): string {
    const names = this.names();
    const unqualified = names.find((name) => name.toLowerCase().endsWith(`.${unknown.toLowerCase()}`));
    if (unqualified !== undefined) return `Did you mean ${unqualified}?`;
    return didYouMean(unknown, names) ?? "Register a protocol buffer's descriptors with the graph first.";
  }

  message(name: string): MessageType {
    const { files, messages } = this.#parse();
    let type = messages.get(name);
    if (type === undefined) {
      const descriptor = files.getMessage(name);
      if (descriptor === undefined) throw runtimeError(`Unknown message type ${excerpt(name)}`, this.hintFor(name));
      type = new MessageType(descriptor, files);
      messages.set(name, type);
    }
    return type;
  }

  enumeration(name: string): EnumType {
    const descriptor = this.files.getEnum(name);
    if (descriptor === undefined) throw runtimeError(`Unknown enum type ${excerpt(name)}`, this.hintFor(name));
    return new EnumType(descriptor);
  }

  convert(value: Value, { kind, name }: NamedType): ProtoValue | EnumValue | undefined {
    if (kind === "PROTO") {
      if (typeof value === "string") return this.message(name).fromText(value);
      return value instanceof Uint8Array ? this.message(name).fromBytes(value) : undefined;
    }
    const isMember = typeof value === "string" || typeof value === "bigint" || Number.isInteger(value);
    return isMember ? this.enumeration(name).member(value as string | number | bigint) : undefined;
  }

  toText(value: ProtoValue): string {
    return this.message(value.type).toText(value);
  }

  toBytes(value: ProtoValue): Uint8Array {
    return this.message(value.type).toBytes(value);
  }

  /** Checks a value that came in the exact form against its type, and gives it in its canonical form. */
  check(value: ProtoValue | EnumValue): ProtoValue | EnumValue {
    if (value instanceof EnumValue) return this.enumeration(value.type).member(value.json);
    return this.message(value.type).fromJson(value.json);
  }

  #parse(): Parsed {
    let parsed = this.#parsed?.deref();
    if (parsed === undefined) {
      const { createFileRegistry, fromBinary, FileDescriptorSetSchema, WELL_KNOWN_FILES } = protobuf();
      const set = fromBinary(FileDescriptorSetSchema, this.descriptors);
      set.file.unshift(...WELL_KNOWN_FILES);
      parsed = { files: createFileRegistry(set), messages: new Map() };
      this.#parsed = new WeakRef(parsed);
    }
    return parsed;
  }
}

export const NO_PROTOS = new ProtoRegistry(new Uint8Array(0));

export function isWellKnown(fileName: string): boolean {
  return protobuf().WELL_KNOWN_FILES.some(({ name }) => name === fileName);
}
