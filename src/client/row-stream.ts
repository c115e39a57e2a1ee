import { DurableGqlError, type ErrorBody, networkError } from "./errors.ts";
import type { Column, Row, Stats } from "./replies.ts";

interface Summary {
  readonly columns?: readonly Column[];
  readonly stats?: Stats;
  readonly warnings?: readonly string[];
  readonly bookmark?: string;
  readonly error?: ErrorBody;
}

/** How a reply's text becomes rows. */
export interface RowReader {
  parse(text: string): unknown;
  decoderFor(columns: readonly Column[]): (values: unknown[]) => unknown;
}

export interface StreamSource extends RowReader {
  readonly signal: AbortSignal | undefined;
  open(): Promise<Response>;
  finish(summary: Pick<Summary, "stats" | "bookmark">): void;
}

/** A query's rows as they arrive. The query starts with the loop, and leaving the loop ends it. */
export class RowStream<RowType = Row> implements AsyncIterable<RowType> {
  /** Set before the first row. */
  columns: readonly Column[] = [];
  /** Set after the last row. */
  stats: Stats | undefined;
  warnings: readonly string[] = [];
  readonly #source: StreamSource;
  #started = false;

  constructor(source: StreamSource) {
    this.#source = source;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<RowType> {
    if (this.#started) throw new TypeError("A stream of rows can be read only once");
    this.#started = true;
    const source = this.#source;
    const response = await source.open();
    let decode = source.decoderFor([]);
    let bookmark: string | undefined;
    try {
      for await (const line of linesOf(response)) {
        source.signal?.throwIfAborted();
        const entry = source.parse(line) as unknown[] | Summary;
        if (Array.isArray(entry)) {
          yield decode(entry) as RowType;
          continue;
        }
        if (entry.error) throw new DurableGqlError(entry.error);
        if (entry.columns) decode = source.decoderFor(entry.columns);
        this.columns = entry.columns ?? this.columns;
        this.warnings = entry.warnings ?? this.warnings;
        this.stats = entry.stats;
        bookmark = entry.bookmark ?? bookmark;
      }
      if (this.stats === undefined) throw new Error("the stream ended before its last line");
    } catch (cause) {
      throw networkError(cause, source.signal);
    }
    source.finish({ stats: this.stats, bookmark });
  }
}

async function* linesOf(response: Response): AsyncGenerator<string> {
  if (response.body === null) return;
  const reader = response.body.getReader();
  const decoder = new TextDecoder();
  let unfinished = "";
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = decoder.decode(chunk.value, { stream: true }).split("\n");
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() ?? "";
      yield* lines.filter((line) => line !== "");
    }
    if (unfinished !== "") yield unfinished;
  } finally {
    // Cancelling a stream that has failed only repeats its error.
    await reader.cancel().catch(() => {});
  }
}
