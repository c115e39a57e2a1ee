import { peek, withLineFeeds } from "../lines.ts";
import type { RecordSink } from "../ndjson-reader.ts";
import { bodyOf } from "./body.ts";
import { headingOf } from "./headings.ts";
import { IdCheck } from "./id-check.ts";
import { TypeInference } from "./inference/index.ts";
import { layoutOf } from "./layout.ts";
import { elementReader, type Reading } from "./reading.ts";
import { type PlacedCells, rowsOf } from "./rows.ts";
import { type CsvContext, SAMPLE_LENGTH, tableOf } from "./table.ts";

/**
 * Reads one label's elements from CSV text in one pass. Rows are held back until a sample of them has settled the
 * columns' types: at the start, and again from the first value of a column that had none before.
 */
export async function readCsv(text: AsyncIterable<string>, context: CsvContext, sink: RecordSink): Promise<Reading> {
  const { head, textsFrom } = await peek(withLineFeeds(text), SAMPLE_LENGTH, context.limits);
  const table = await tableOf(head, context);
  const { dialect } = table;
  const layout = layoutOf(table.names.map(headingOf), context);
  const inference = new TypeInference(layout, dialect.delimiter, context);
  const ids = new IdCheck(layout.identity, context);
  let reading: Reading = { dialect, identity: layout.identity, columns: [] };
  let read = elementReader(reading, context.options);
  let untyped = new Set<number>();
  let held: PlacedCells[] | null = [];
  let heldLength = 0;

  const release = (rows: readonly PlacedCells[], isLast: boolean): void => {
    // NA is about to be stored as text, so its column cannot become numbers afterwards.
    const filled = new Set<number>();
    for (const { cells } of isLast ? [] : rows)
      for (const [at, cell] of cells.entries()) if (cell !== null) filled.add(at);
    reading = { ...reading, columns: inference.settle(filled) };
    read = elementReader(reading, context.options);
    untyped = new Set(reading.columns.flatMap(({ type, position }) => (type === null ? position : [])));
    for (const row of rows) sink(read(row), row.line);
    [held, heldLength] = [null, 0];
  };

  for await (const rows of bodyOf(textsFrom(0), table, context)) {
    for (const row of rows) {
      ids.observe(row);
      inference.observe(row);
      if (held === null && untyped.size > 0 && row.cells.some((cell, at) => cell !== null && untyped.has(at)))
        held = [];
      if (held === null) {
        sink(read(row), row.line);
        continue;
      }
      // The copy has no spare room, which for short rows is most of their memory.
      held.push({ cells: row.cells.slice(), line: row.line });
      heldLength += row.text.length + 1;
      if (heldLength >= SAMPLE_LENGTH) release(held, false);
    }
  }
  release(held ?? [], true);
  ids.finish();
  inference.finish();
  return reading;
}

/** Reads rows whose reading was settled elsewhere. */
export async function readSettledCsv(
  texts: AsyncIterable<string>,
  reading: Reading,
  { options, limits }: CsvContext,
  sink: RecordSink,
): Promise<void> {
  const read = elementReader(reading, options);
  for await (const rows of rowsOf(withLineFeeds(texts), 1, reading.dialect, limits))
    for (const row of rows) sink(read(row), row.line);
}
