import { badRequest } from "../common/errors.ts";
import type { Limits } from "../common/limits.ts";
import { didYouMean } from "../common/suggest.ts";
import { fromBase64, toBase64 } from "../values/bytes.ts";
import { excerpt } from "../values/strings.ts";
import { readCsv, readSettledCsv } from "./csv/reader.ts";
import { type ColumnReport, reportOn } from "./csv/reading.ts";
import { peek } from "./lines.ts";
import { type PartReport, warningsOf } from "./losses.ts";
import { type ImportTarget, MissingNodes } from "./missing-nodes.ts";
import { NdjsonReader, type RecordSink } from "./ndjson-reader.ts";
import { choiceOf, GENERAL_OPTIONS, IMPORT_OPTIONS, type Options } from "./options.ts";
import { type Preamble, parsePreamble } from "./preamble.ts";
import { charsetOf, decodedTexts } from "./text-decoding.ts";

export interface ImportBodyRequest {
  readonly contentType: string;
  readonly mode: string;
  readonly options: Options;
}

/** The graph's side of an import. */
export interface ImportDestination extends ImportTarget {
  claimedEdges(): Uint8Array;
  resume(claimedEdges: Uint8Array): void;
  readonly removed: ReadonlyMap<string, number>;
}

export interface ImportReport {
  readonly rows: number;
  readonly rowsSkipped: number;
  readonly warnings: readonly string[];
  /** For CSV. */
  readonly columns?: readonly ColumnReport[];
  readonly delimiter?: string;
  /** For a body with a preamble. */
  readonly part?: PartReport;
}

/** Streams a body's elements into the graph. Any type but CSV's is read as NDJSON. */
export async function readImportBody(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  { contentType, mode, options }: ImportBodyRequest,
  limits: Limits,
  graph: ImportDestination,
): Promise<ImportReport> {
  const isCsv = /^\s*(?:text\/(?:csv|tab-separated-values)|application\/csv)/i.test(contentType);
  for (const option of options.keys()) checkIsKnown(option, isCsv);
  const warnings = new Set<string>();
  const missingNodes = new MissingNodes(graph, options, warnings);
  let rows = 0;
  const sink: RecordSink = (record, line) => {
    missingNodes.add(record, line);
    rows++;
  };

  const decoded = decodedTexts(chunks, options.get("charset") ?? charsetOf(contentType), warnings);
  const { preamble, texts } = await takePreamble(decoded, options, limits);
  if (preamble?.claimedEdges !== undefined) graph.resume(fromBase64(preamble.claimedEdges));
  const context = { options, warnings, limits, hasNode: (id: string): boolean => graph.hasNode(id) };
  let reading = isCsv ? preamble?.reading : undefined;
  if (reading !== undefined) await readSettledCsv(texts, reading, context, sink);
  else if (isCsv) reading = await readCsv(texts, context, sink);
  else await readNdjson(texts, limits, sink);

  const { skipped: rowsSkipped, skippedLines } = missingNodes;
  const losses = { rowsSkipped, skippedLines, removed: [...graph.removed] };
  const table = reading && { columns: reportOn(reading.columns), delimiter: reading.dialect.delimiter };
  if (preamble === null) return { rows, rowsSkipped, ...table, warnings: [...warnings, ...warningsOf(losses)] };
  const claimedEdges = mode === "insert" ? undefined : toBase64(graph.claimedEdges());
  return { rows, rowsSkipped, ...table, warnings: [...warnings], part: { ...losses, claimedEdges } };
}

function checkIsKnown(option: string, isCsv: boolean): void {
  if (option === "preamble" || Object.hasOwn(GENERAL_OPTIONS, option)) return;
  if (!Object.hasOwn(IMPORT_OPTIONS, option))
    throw badRequest(
      `There is no option ${excerpt(option)}`,
      undefined,
      didYouMean(option, Object.keys(IMPORT_OPTIONS)),
    );
  if (!isCsv) throw badRequest(`The option ${option} is for CSV`, undefined, "Send Content-Type: text/csv.");
}

/** The text after a preamble starts with a blank line in its place, so that lines keep their numbers. */
async function takePreamble(
  decoded: AsyncGenerator<string>,
  options: Options,
  limits: Limits,
): Promise<{ preamble: Preamble | null; texts: AsyncIterable<string> }> {
  if (choiceOf(options, "preamble", ["true", "false"]) !== "true") return { preamble: null, texts: decoded };
  const { head, textsFrom } = await peek(decoded, 0, limits);
  return { preamble: parsePreamble(head.text, limits), texts: textsFrom(head.text.length - 1) };
}

async function readNdjson(texts: AsyncIterable<string>, limits: Limits, sink: RecordSink): Promise<void> {
  const reader = new NdjsonReader(limits, sink);
  for await (const text of texts) reader.push(text);
  reader.end();
}
