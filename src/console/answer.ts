import type { Column, RowStream, Stats } from "../client/index.ts";

/** A query's result, as far as it was read. */
export interface Answer {
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly unknown[])[];
  readonly warnings: readonly string[];
  /** Undefined unless the whole result was read. */
  readonly stats: Stats | undefined;
}

/** Of JSON. Parsed rows take several times that, and a phone's tab has little memory. */
const MOST_CHARACTERS = 32e6;
const ROW_OVERHEAD = 32;

/** Reads rows until they end or fill the page's allowance. Leaving a stream ends its query. */
export async function readAnswer(stream: RowStream<unknown[]>): Promise<Answer> {
  const rows: unknown[][] = [];
  let characters = 0;
  for await (const row of stream) {
    if (characters > MOST_CHARACTERS) break;
    rows.push(row);
    characters += JSON.stringify(row).length + ROW_OVERHEAD;
  }
  return { columns: stream.columns, rows, warnings: stream.warnings, stats: stream.stats };
}
