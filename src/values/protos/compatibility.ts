import type { DescEnum, DescMessage, Registry } from "@bufbuild/protobuf";
import { GqlError } from "../../common/errors.ts";
import type { FieldDescriptor } from "./field.ts";
import { protobuf } from "./load.cjs";
import type { ProtoRegistry } from "./registry.ts";

/**
 * Refuses new descriptors under which a stored value could be unreadable, or mean something else. Values are stored by
 * their fields' names. Only the types that `stored` values can hold are looked at: the rest may change freely.
 */
export function checkCompatible(before: ProtoRegistry, after: ProtoRegistry, stored: readonly string[]): void {
  if (stored.length === 0) return;
  const [old, next] = [before.files, after.files];
  const extensions = Map.groupBy(
    [...old].filter((type) => type.kind === "extension"),
    ({ extendee }) => extendee.typeName,
  );
  // A set's iterator also visits what is added on the way.
  const reached = new Set(stored);
  for (const name of reached) {
    const type = old.get(name);
    if (type?.kind === "enum") checkEnum(type, next.getEnum(name));
    if (type?.kind !== "message") continue;
    const fields = [...type.fields, ...(extensions.get(name) ?? [])];
    checkMessage(type, fields, next);
    const held = fields.flatMap((field) => (field.message ?? field.enum)?.typeName ?? []);
    for (const inner of name === "google.protobuf.Any" ? before.names() : held) reached.add(inner);
  }
}

function checkEnum({ typeName, values, open }: DescEnum, next: DescEnum | undefined): void {
  if (next === undefined) throw refusal(`the enum ${typeName} is gone`);
  if (open && !next.open) throw refusal(`the enum ${typeName} is no longer open`);
  const numbers = new Map(next.values.map(({ name, number }) => [name, number]));
  const lost = values.find(({ name, number }) => numbers.get(name) !== number);
  if (lost !== undefined) throw refusal(`${typeName}.${lost.name} is gone, or has another number`);
}

function checkMessage(old: DescMessage, fields: readonly FieldDescriptor[], registry: Registry): void {
  const { typeName } = old;
  const next = registry.getMessage(typeName);
  if (next === undefined) throw refusal(`the message ${typeName} is gone`);
  const nextFields = new Map(next.fields.map((field) => [field.name, field]));
  for (const field of fields) {
    const now = field.kind === "field" ? nextFields.get(field.name) : registry.getExtension(field.typeName);
    const subject = `the field ${typeName}.${field.name}`;
    if (now === undefined) throw refusal(`${subject} is gone`);
    if (shapeOf(now) !== shapeOf(field)) throw refusal(`${subject} has another type or number`);
    if (now.oneof !== undefined && now.oneof.name !== field.oneof?.name) throw refusal(`${subject} has joined a oneof`);
  }
  const wasRequired = new Set(old.fields.filter(isRequired).map(({ name }) => name));
  const required = next.fields.find((field) => isRequired(field) && !wasRequired.has(field.name));
  if (required !== undefined) throw refusal(`the field ${typeName}.${required.name} is newly required`);
}

function isRequired({ presence }: FieldDescriptor): boolean {
  return presence === protobuf().FeatureSet_FieldPresence.LEGACY_REQUIRED;
}

function shapeOf(field: FieldDescriptor): string {
  const item = (field.message ?? field.enum)?.typeName ?? field.scalar;
  const owner = field.kind === "extension" && field.extendee.typeName;
  return JSON.stringify([field.number, field.fieldKind, item, field.fieldKind === "map" && field.mapKey, owner]);
}

function refusal(change: string): GqlError {
  return new GqlError("constraint_violation", `These descriptors do not fit the graph's stored values: ${change}`, {
    hint: "A type that has been stored may gain optional fields and enum values, but must keep those that it has.",
  });
}
