import { md5, sha1 } from "@noble/hashes/legacy.js";
import { sha256, sha512 } from "@noble/hashes/sha2.js";
import { runtimeError, unsupported } from "../../common/errors.ts";
import { encodeUtf8 } from "../../values/bytes.ts";
import { int64 } from "../../values/numbers.ts";
import { BYTES, INT64, STRING, type Type } from "../../values/type.ts";
import type { Int64 } from "../../values/value.ts";
import type { CallContext } from "../callable.ts";
import { type FunctionDeclaration, optional, overload, scalar, type TypeRule } from "../declare.ts";
import { fingerprint64 } from "./farm.ts";
import { highwayHash128, KEY_BYTES } from "./highway.ts";

type Input = string | Uint8Array;

const INPUT_TYPES: readonly Type[] = [STRING, BYTES];
/** Setting a hash up costs about as much as this many steps. */
const HASH_STEPS = 20;
const HIGHWAY_STEPS = 400;

function bytesOf(input: Input): Uint8Array {
  return typeof input === "string" ? encodeUtf8(input) : input;
}

function digest(name: string, hash: (bytes: Uint8Array) => Uint8Array): FunctionDeclaration {
  const run = ({ budget }: CallContext, input: Input): Uint8Array => {
    budget.step(HASH_STEPS);
    return hash(bytesOf(input));
  };
  return scalar(
    name,
    `The ${name} digest of bytes, or of a string's UTF-8.`,
    INPUT_TYPES.map((type) => overload([type], BYTES, run)),
  );
}

function farmFingerprint({ budget }: CallContext, input: Input): Int64 {
  budget.step(HASH_STEPS + input.length);
  return int64(BigInt.asIntN(64, fingerprint64(bytesOf(input))));
}

function highwayFingerprint({ budget }: CallContext, input: Input, key: Uint8Array): Uint8Array {
  if (key.length !== KEY_BYTES) {
    throw runtimeError(`The key of HIGHWAY_FINGERPRINT128 must have ${KEY_BYTES} bytes, not ${key.length}`);
  }
  const bytes = bytesOf(input);
  budget.step(HIGHWAY_STEPS + bytes.length);
  return highwayHash128(bytes, key);
}

/** GoogleSQL's manual does not say which key it uses by default, and any other would give different answers. */
const bytesIfKeyed: TypeRule = (_types, _constants, [, key]) => {
  if (key !== undefined) return BYTES;
  throw unsupported("HIGHWAY_FINGERPRINT128 without a key", undefined, `Add a key of ${KEY_BYTES} bytes.`);
};

export const HASH_FUNCTIONS: readonly FunctionDeclaration[] = [
  scalar(
    "FARM_FINGERPRINT",
    "FarmHash's Fingerprint64 of bytes, or of a string's UTF-8.",
    INPUT_TYPES.map((type) => overload([type], INT64, farmFingerprint)),
  ),
  scalar(
    "HIGHWAY_FINGERPRINT128",
    "The 16 bytes of HighwayHash under a key of 32 bytes. A call without the key answers `unsupported`.",
    INPUT_TYPES.map((type) => overload([type, optional(BYTES)], bytesIfKeyed, highwayFingerprint)),
  ),
  digest("MD5", md5),
  digest("SHA1", sha1),
  digest("SHA256", sha256),
  digest("SHA512", sha512),
];
