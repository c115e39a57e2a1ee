import type { Budget } from "../common/budget.ts";
import type { Limits } from "../common/limits.ts";
import { Tally } from "../common/tally.ts";
import { bookmarkOf } from "../protocol/bookmark.ts";
import type { ReplyBody } from "../protocol/formats.ts";
import { statsOf } from "../protocol/stats.ts";
import type { Importer, Version } from "../storage/index.ts";
import { readImportBody } from "../transfer/import-body.ts";
import { pausingForMemory } from "./large-imports.ts";
import type { ImportRequest } from "./rpc.ts";
import type { Upload } from "./upload.ts";

const largeImports = new Tally();

/** Reads an upload into the importer, and gives what makes the reply once the commit's version is known. */
export async function runImport(
  importer: Importer,
  { contentType, mode, options }: ImportRequest,
  upload: Upload,
  limits: Limits,
): Promise<(version: Version) => ReplyBody> {
  const { transaction } = importer;
  const turn = largeImports.share(importer);
  const claimTurn = (): boolean => {
    if (turn.amount === 0 && largeImports.total < limits.largeImports) turn.add(1);
    return turn.amount > 0;
  };
  transaction.draft.memory.sharers = () => Math.max(1, largeImports.total);
  const { rows, rowsSkipped, ...report } = await readImportBody(
    pausingForMemory(charged(upload.chunks(), transaction.pages.budget), claimTurn, limits),
    { contentType, mode, options: new Map(options) },
    limits,
    importer,
  ).finally(() => turn.clear());
  return (version) => {
    const stats = { ...statsOf(transaction, transaction.pages.budget, rows, "object"), rowsSkipped };
    return JSON.stringify({ ...report, stats, bookmark: bookmarkOf(version) });
  };
}

/** Charges for decoding and parsing the body. The importer charges for each row. */
async function* charged(chunks: AsyncIterable<Uint8Array>, budget: Budget): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    budget.step(chunk.length >> 2);
    yield chunk;
  }
}
