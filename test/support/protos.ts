import { readFileSync } from "node:fs";
import { fromBinary, toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";

export const DESCRIPTOR_SET_PATH = new URL("protos/types.binpb", import.meta.url);
export const DESCRIPTOR_SET = new Uint8Array(readFileSync(DESCRIPTOR_SET_PATH));

/** The tests' descriptor set after an edit. `find` gives a file, or a top-level message or enum, by its name. */
export function editedDescriptorSet(edit) {
  const set = fromBinary(FileDescriptorSetSchema, DESCRIPTOR_SET);
  const parts = set.file.flatMap((file) => [file, ...file.messageType, ...file.enumType]);
  edit((wanted: string) => parts.find(({ name }) => name === wanted), set);
  return toBinary(FileDescriptorSetSchema, set);
}

export const book = (value: object) => ({ $proto: { type: "library.Book", value } });
