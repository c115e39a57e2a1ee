import { lineBreaksIn } from "../transfer/text-decoding.ts";
import type { Batches, Entry } from "./source.ts";

/** A part ends with the entry that reaches either. */
export interface PartSize {
  readonly bytes: number;
  readonly rows: number;
}

/** Under the 100 MB that Cloudflare takes in one request, and well under its 30 s of CPU. */
export const DEFAULT_PART_SIZE: PartSize = { bytes: 64e6, rows: 500_000 };

/** One request's share of a file. */
export interface Part {
  readonly entries: readonly Entry[];
  readonly isLast: boolean;
}

/** There is always at least one, since an empty file still creates its graph. */
export async function* partsOf(batches: Batches<Entry>, size: PartSize): AsyncGenerator<Part> {
  let entries: Entry[] = [];
  let bytes = 0;
  for await (const batch of batches) {
    for (const entry of batch) {
      if (bytes >= size.bytes || entries.length >= size.rows) {
        yield { entries, isLast: false };
        [entries, bytes] = [[], 0];
      }
      entries.push(entry);
      bytes += utf8Length(entry.text) + 1;
    }
  }
  yield { entries, isLast: true };
}

/** The file's line for a line of the entries' text, which counts from 1. */
export function lineInFile(entries: readonly Entry[], lineInPart: number): number | undefined {
  let next = 1;
  for (const { text, line } of entries) {
    const first = next;
    next += lineBreaksIn(text) + 1;
    if (lineInPart >= first && lineInPart < next) return line + lineInPart - first;
  }
  return undefined;
}

function utf8Length(text: string): number {
  let length = text.length;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    // Each half of a surrogate pair stands for two bytes.
    if (code >= 0x80) length += code < 0x800 || (code >= 0xd800 && code < 0xe000) ? 1 : 2;
  }
  return length;
}
