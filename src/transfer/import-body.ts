import { unsupported } from "../common/errors.ts";
import type { Limits } from "../common/limits.ts";
import { NdjsonReader, type RecordSink } from "./ndjson-reader.ts";
import { decodeChunks } from "./text-decoding.ts";

export const IMPORT_OPTIONS: Readonly<Record<string, string>> = {};

export type ImportReport = object;

export async function readImportBody(
  chunks: AsyncIterable<Uint8Array>,
  { contentType }: { readonly contentType: string; readonly options: ReadonlyMap<string, string> },
  limits: Limits,
  sink: RecordSink,
): Promise<ImportReport> {
  if (contentType.startsWith("text/csv")) throw unsupported("CSV");
  const reader = new NdjsonReader(limits, sink);
  const charset = /;\s*charset="?([\w-]+)/i.exec(contentType)?.[1] ?? null;
  for await (const text of decodeChunks(chunks, charset)) reader.push(text);
  reader.end();
  return {};
}
