import { badRequest } from "../common/errors.ts";
import type { Limits } from "../common/limits.ts";
import { didYouMean } from "../common/suggest.ts";
import { excerpt } from "../values/strings.ts";
import { CSV_OPTIONS } from "./csv/options.ts";
import { type ColumnReport, CsvReader } from "./csv/reader.ts";
import { NdjsonReader, type RecordSink } from "./ndjson-reader.ts";
import { charsetOf, StreamDecoder } from "./text-decoding.ts";

export const IMPORT_OPTIONS: Readonly<Record<string, string>> = {
  charset: "The body's encoding, when it is not UTF-8 and has no byte order mark.",
  ...CSV_OPTIONS,
};

export interface ImportReport {
  readonly warnings: readonly string[];
  /** For CSV. */
  readonly columns?: readonly ColumnReport[];
  readonly delimiter?: string;
}

export interface ImportBodyRequest {
  readonly contentType: string;
  readonly options: ReadonlyMap<string, string>;
}

/** Streams a body's elements into the sink. Any type but CSV's is read as NDJSON. */
export async function readImportBody(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  { contentType, options }: ImportBodyRequest,
  limits: Limits,
  sink: RecordSink,
): Promise<ImportReport> {
  const isCsv = /^\s*(?:text\/(?:csv|tab-separated-values)|application\/csv)/i.test(contentType);
  for (const option of options.keys()) {
    if (!Object.hasOwn(IMPORT_OPTIONS, option)) {
      throw badRequest(
        `There is no option ${excerpt(option)}`,
        undefined,
        didYouMean(option, Object.keys(IMPORT_OPTIONS)),
      );
    }
    if (!isCsv && option !== "charset")
      throw badRequest(`The option ${option} is for CSV`, undefined, "Send Content-Type: text/csv.");
  }
  const decoder = new StreamDecoder(options.get("charset") ?? charsetOf(contentType));
  const reader = isCsv ? new CsvReader(options, limits, sink) : new NdjsonReader(limits, sink);
  for await (const chunk of chunks) reader.push(decoder.decode(chunk, false));
  reader.push(decoder.decode(new Uint8Array(0), true));
  reader.end();
  if (!(reader instanceof CsvReader)) return { warnings: decoder.warnings };
  return { ...reader.report(), warnings: [...decoder.warnings, ...reader.warnings] };
}
