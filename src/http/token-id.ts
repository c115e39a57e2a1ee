import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";

/**
 * A token's id is a UUID of version 8 whose last eight digits come from its tenant's name. So a revocation under the
 * wrong tenant shows, even once the token's record has gone. The first release's ids are wholly random, of version 4.
 */

const VERSION_AT = 14;
const TAG_LENGTH = 8;

export function newTokenId(tenant: string): string {
  const random = crypto.randomUUID();
  return `${random.slice(0, VERSION_AT)}8${random.slice(VERSION_AT + 1, -TAG_LENGTH)}${tagOf(tenant)}`;
}

export function isIdOfTenant(id: string, tenant: string): boolean {
  return id[VERSION_AT] === "8" && id.endsWith(tagOf(tenant));
}

export function isIdOfFirstRelease(id: string): boolean {
  return id[VERSION_AT] === "4";
}

function tagOf(tenant: string): string {
  return bytesToHex(sha256(utf8ToBytes(tenant))).slice(0, TAG_LENGTH);
}
