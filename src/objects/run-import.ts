import type { Limits } from "../common/limits.ts";
import { bookmarkOf } from "../protocol/bookmark.ts";
import type { ReplyBody } from "../protocol/formats.ts";
import { statsOf } from "../protocol/stats.ts";
import type { Importer, Version } from "../storage/index.ts";
import { readImportBody } from "../transfer/import-body.ts";
import { runningLargeImports } from "./large-imports.ts";
import { BYTES_PER_STEP, type ReceivedBody } from "./received-body.ts";
import type { ImportRequest } from "./rpc.ts";

/** A line is kept as text, at up to two bytes a character, and then parsed whole. */
const MEMORY_PER_UNREAD_BYTE = 4;

/** Reads a body into the importer, and gives what makes the reply once the commit's version is known. */
export async function runImport(
  importer: Importer,
  { contentType, mode, options }: ImportRequest,
  body: ReceivedBody,
  limits: Limits,
): Promise<(version: Version) => ReplyBody> {
  const { transaction } = importer;
  transaction.draft.memory.sharers = () => Math.max(1, runningLargeImports());
  transaction.counters.storageReads += body.spooledParts;
  transaction.counters.storageWrites += 2 * body.spooledParts;
  const { rows, rowsSkipped, ...report } = await readImportBody(
    charged(body.chunks(), importer),
    { contentType, mode, options: new Map(options) },
    limits,
    importer,
  );
  return (version) => {
    const stats = { ...statsOf(transaction, transaction.pages.budget, rows, "object"), rowsSkipped };
    return JSON.stringify({ ...report, stats, bookmark: bookmarkOf(version) });
  };
}

/** Charges for decoding and parsing the body, and for the part that has not become rows yet. */
async function* charged(chunks: AsyncIterable<Uint8Array>, importer: Importer): AsyncGenerator<Uint8Array> {
  const { budget } = importer.transaction.pages;
  let carried = 0;
  for await (const chunk of chunks) {
    const { records } = importer;
    budget.touch();
    budget.step(Math.floor(chunk.length / BYTES_PER_STEP));
    // Past the limit on a line, what gives no rows is being skipped rather than kept.
    const bytes = carried < budget.limits.importLineBytes * MEMORY_PER_UNREAD_BYTE ? chunk.length : 0;
    budget.carry(bytes * MEMORY_PER_UNREAD_BYTE);
    carried += bytes * MEMORY_PER_UNREAD_BYTE;
    yield chunk;
    if (importer.records === records) continue;
    budget.carry(-carried);
    carried = 0;
  }
}
