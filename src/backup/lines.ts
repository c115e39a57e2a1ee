import type { Version } from "../storage/index.ts";
import { checksum } from "../storage/index.ts";
import { encodeUtf8 } from "../values/bytes.ts";
import { fromNewerRelease, InvalidBackup } from "./shapes.ts";

/**
 * A backup is lines of JSON. The first names the format. Every other starts with a mark:
 *
 *     {"mark":"5be0c1a4.3f2a9c1d07be.12.4096","nodes":[…]}
 *
 * A mark has a checksum, the incarnation and commit that the backup is of, and the position that the next line starts
 * at. The checksum covers the rest of its line, and is seeded with the one before, so a line that is changed, lost,
 * moved or taken from another backup shows. A backup can be cut into parts at any line, and resumed from any mark.
 */

const BACKUP_VERSION = 1;
export const FIRST_LINE = `{"format":"durable-gql backup","version":${BACKUP_VERSION}}`;
const ANY_FIRST_LINE = /^\{"format":"durable-gql backup","version":([1-9]\d{0,5})[,}]/;

const OPENING = '{"mark":"';
const CHECKSUM_DIGITS = 8;
const COVERED_FROM = OPENING.length + CHECKSUM_DIGITS;
export const MARK = /^([0-9a-f]{8})\.([0-9a-f]{12})\.(\d{1,15})\.(\d{1,10})$/;

export interface Mark {
  readonly checksum: number;
  readonly version: Version;
  /** Nodes are at their numbers, and edges at theirs after all the nodes. */
  readonly position: number;
}

/** `text` must match `MARK`. */
export function parseMark(text: string): Mark {
  const [digits, incarnation, commit, position] = text.split(".");
  const version = { incarnation, commit: Number(commit) };
  return { checksum: Number.parseInt(digits, 16), version, position: Number(position) };
}

/** `members` is JSON text, and `seed` the checksum of the line before, or 0. The line has no newline yet. */
export function sealLine(members: string, seed: number, version: Version, position: number): [Uint8Array, string] {
  const place = `.${version.incarnation}.${version.commit}.${position}`;
  const line = encodeUtf8(`${OPENING}${"0".repeat(CHECKSUM_DIGITS)}${place}",${members}}`);
  const digits = checksumOf(line, seed);
  line.set(encodeUtf8(digits), OPENING.length);
  return [line, digits + place];
}

export function checkFirstLine(line: Uint8Array): void {
  const text = String.fromCharCode(...line.subarray(0, FIRST_LINE.length + CHECKSUM_DIGITS));
  if (text === FIRST_LINE) return;
  const version = Number(ANY_FIRST_LINE.exec(text)?.[1]);
  if (version > BACKUP_VERSION) throw fromNewerRelease(`the format's version ${version}`);
  throw new InvalidBackup(
    "This is not a backup",
    undefined,
    "A backup comes from the route backup, and is sent uncompressed. An export is loaded by import.",
  );
}

export function checkSeal(line: Uint8Array, seed: number): void {
  const start = String.fromCharCode(...line.subarray(0, COVERED_FROM));
  if (start.startsWith('{"error":')) throw new InvalidBackup("The backup failed as it was made, and ends in an error");
  if (line.length <= COVERED_FROM || start !== OPENING + checksumOf(line, seed))
    throw new InvalidBackup("The backup is cut short or has been altered");
}

function checksumOf(line: Uint8Array, seed: number): string {
  const view = new DataView(line.buffer, line.byteOffset + COVERED_FROM, line.length - COVERED_FROM);
  return (checksum(view, view.byteLength, seed | 0) >>> 0).toString(16).padStart(CHECKSUM_DIGITS, "0");
}
