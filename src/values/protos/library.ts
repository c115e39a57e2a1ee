// All that is used of @bufbuild/protobuf. Import only its types: `load.cjs` evaluates it, on first use.
import {
  file_google_protobuf_any,
  file_google_protobuf_descriptor,
  file_google_protobuf_duration,
  file_google_protobuf_empty,
  file_google_protobuf_field_mask,
  file_google_protobuf_struct,
  file_google_protobuf_timestamp,
  file_google_protobuf_wrappers,
} from "@bufbuild/protobuf/wkt";

export { createFileRegistry, fromBinary, fromJson, ScalarType, toBinary, toJson } from "@bufbuild/protobuf";
export { fromText, toText } from "@bufbuild/protobuf/txtpb";
export { BinaryReader } from "@bufbuild/protobuf/wire";
export { FeatureSet_FieldPresence, FileDescriptorSetSchema, hasCustomJsonRepresentation } from "@bufbuild/protobuf/wkt";

/** The files that every graph has, whether or not its descriptor set includes them. */
export const WELL_KNOWN_FILES = [
  file_google_protobuf_any,
  file_google_protobuf_descriptor,
  file_google_protobuf_duration,
  file_google_protobuf_empty,
  file_google_protobuf_field_mask,
  file_google_protobuf_struct,
  file_google_protobuf_timestamp,
  file_google_protobuf_wrappers,
].map((file) => file.proto);
