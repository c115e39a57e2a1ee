import type { DescEnum, DescMessage } from "@bufbuild/protobuf";
import type { DescriptorProto, FileDescriptorProto } from "@bufbuild/protobuf/wkt";
import { badRequest, GqlError } from "../../common/errors.ts";
import { type Limits, limitExceeded } from "../../common/limits.ts";
import { excerpt } from "../strings.ts";
import { protobuf } from "./load.cjs";
import { isWellKnown, ProtoRegistry } from "./registry.ts";

const HOW_TO_MAKE_ONE = "Make one with protoc --include_imports -o FILE, or with buf build -o FILE.";
/** Comments and the well-known files are dropped, so a set may be sent this many times larger than it is kept. */
const MOST_SHRINKAGE = 4;
const LARGEST_FIELD_NUMBER = 2 ** 29 - 1;
const SCALAR_TYPES = 18;

export function largestDescriptorSet(limits: Limits): number {
  return limits.schemaBytes * MOST_SHRINKAGE;
}

/** Checks a FileDescriptorSet that a caller sent, and keeps what queries need of it. */
export function readDescriptorSet(bytes: Uint8Array, limits: Limits): ProtoRegistry {
  if (bytes.length > largestDescriptorSet(limits)) throw limitExceeded("schemaBytes", limits);
  const { fromBinary, toBinary, FileDescriptorSetSchema } = protobuf();
  try {
    const set = fromBinary(FileDescriptorSetSchema, bytes);
    if (set.file.length === 0) throw new Error("it holds no file");
    const file = importsFirst(set.file).map((each) => ({ ...each, sourceCodeInfo: undefined, service: [] }));
    const descriptors = toBinary(FileDescriptorSetSchema, { ...set, file, $unknown: undefined });
    if (descriptors.length > limits.schemaBytes) throw limitExceeded("schemaBytes", limits);
    checkTypeNames([...protobuf().WELL_KNOWN_FILES, ...file]);
    const registry = new ProtoRegistry(descriptors);
    for (const type of registry.files) {
      if (type.kind === "message") checkMessage(type);
      if (type.kind === "enum") checkEnum(type);
      if (type.kind === "extension") requireOwnKey(type.typeName);
    }
    return registry;
  } catch (error) {
    if (error instanceof GqlError || !(error instanceof Error)) throw error;
    const reason = error.message.slice(0, 300).toWellFormed();
    throw badRequest(`The body is not a valid FileDescriptorSet: ${reason}`, undefined, HOW_TO_MAKE_ONE);
  }
}

function importsFirst(files: readonly FileDescriptorProto[]): FileDescriptorProto[] {
  const byName = new Map(files.map((file) => [file.name, file]));
  const ordered = new Set<FileDescriptorProto>();
  const begun = new Set<string>();
  const visit = (name: string, importer: string): void => {
    if (isWellKnown(name)) return;
    const file = byName.get(name);
    if (file === undefined) throw new Error(`it lacks ${excerpt(name)}, which ${excerpt(importer)} imports`);
    if (ordered.has(file)) return;
    if (begun.has(name)) throw new Error(`${excerpt(name)} imports itself`);
    begun.add(name);
    for (const dependency of file.dependency) visit(dependency, name);
    ordered.add(file);
  };
  if (byName.has("")) throw new Error("a file has no name");
  for (const name of byName.keys()) visit(name, "");
  return [...ordered];
}

// The library trusts a compiler to have checked what follows.

function checkTypeNames(files: readonly FileDescriptorProto[]): void {
  const inMessage = (scope: string, { name, nestedType, enumType }: DescriptorProto): string[] => [
    `${scope}${name}`,
    ...enumType.map((inner) => `${scope}${name}.${inner.name}`),
    ...nestedType.flatMap((inner) => inMessage(`${scope}${name}.`, inner)),
  ];
  const names = files.flatMap((file) => {
    const scope = file.package === "" ? "" : `${file.package}.`;
    const enums = file.enumType.map(({ name }) => scope + name);
    return [...enums, ...file.messageType.flatMap((message) => inMessage(scope, message))];
  });
  requireDistinct(names, "the type");
}

function checkMessage({ typeName, fields, members }: DescMessage): void {
  for (const { localName } of members) requireOwnKey(localName);
  for (const field of fields) {
    const { name, number, proto } = field;
    const isValid = number >= 1 && number <= LARGEST_FIELD_NUMBER && proto.type >= 1 && proto.type <= SCALAR_TYPES;
    if (!isValid) throw new Error(`the field ${typeName}.${name} has no valid number and type`);
    // It is parsed on demand, and throws if it is not of the field's type.
    if (field.fieldKind === "scalar" || field.fieldKind === "enum") field.getDefaultValue();
  }
  // The library keeps a field under its name in camel case, so `a_b` and `aB` would be one.
  for (const key of ["localName", "number"] as const) {
    const keys = fields.map((field) => field[key]);
    requireDistinct(keys, `in ${typeName}, the field`);
  }
}

function checkEnum({ typeName, values }: DescEnum): void {
  if (values.length === 0) throw new Error(`the enum ${typeName} has no values`);
  const names = values.map(({ name }) => name);
  requireDistinct(names, `in ${typeName}, the value`);
}

/** The library keeps fields in plain objects, and would write through such a key to what all objects share. */
function requireOwnKey(key: string): void {
  if (key in Object.prototype) throw new Error(`the name ${key} is reserved`);
}

function requireDistinct(keys: readonly (string | number)[], subject: string): void {
  const seen = new Set<string | number>();
  for (const key of keys) {
    if (seen.has(key)) throw new Error(`${subject} ${key} is defined twice`);
    seen.add(key);
  }
}
