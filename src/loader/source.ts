import type { ColumnReport, Reading } from "../transfer/csv/reading.ts";
import type { CsvContext } from "../transfer/csv/table.ts";
import { withLineFeeds } from "../transfer/lines.ts";
import { ndjsonLine } from "../transfer/ndjson-writer.ts";
import { decodedTexts } from "../transfer/text-decoding.ts";
import type { ElementRecord } from "../values/element.ts";
import type { Input } from "./input.ts";

/** The text of one row or element as the service is to get it, with no line end, and its place in the file. */
export interface Entry {
  readonly text: string;
  readonly line: number;
}

export interface PlacedElement {
  readonly record: ElementRecord;
  readonly line: number;
}

/** Batches keep the cost of `await` off each row. */
export type Batches<Item> = AsyncIterable<readonly Item[]>;

/** A file whose reading is settled. Each of its two views reads it from the start. */
export interface Source {
  /** Such as "GraphML". */
  readonly description: string;
  /** What a `line` counts. */
  readonly place: "line" | "row";
  /** Whether the entries come in the file's order, so that a load that stops has loaded all above some line. */
  readonly isInOrder: boolean;
  /** Only for CSV, whose entries are its own rows. Other entries are NDJSON. */
  readonly reading?: Reading;
  readonly columns?: readonly ColumnReport[];
  /** For the next file: this one if it is only a header, or else the one that this file took. */
  readonly sharedHeader?: SharedHeader;
  /** The label, if it came from the file's name. */
  readonly namedLabel?: string;
  entries(): Batches<Entry>;
  elements(): Batches<PlacedElement>;
}

/** `neo4j-admin import` lets a header stand in a file of its own, for the files that follow it. */
export interface SharedHeader {
  readonly names: readonly string[];
  readonly defaultLabel: string | undefined;
}

export interface SourceContext extends CsvContext {
  readonly input: Input;
  readonly name?: string;
  readonly sharedHeader?: SharedHeader;
}

/** The file's text from its start, with a line feed for every line end. */
export function textsOf({ input, options, warnings }: SourceContext): AsyncGenerator<string> {
  return withLineFeeds(decodedTexts(input.chunks(), options.get("charset") ?? null, warnings));
}

/** A source whose elements are sent as NDJSON. */
export function converted(source: Omit<Source, "entries" | "place"> & Partial<Pick<Source, "place">>): Source {
  async function* entries(): Batches<Entry> {
    for await (const batch of source.elements())
      yield batch.map(({ record, line }) => ({ text: ndjsonLine(record).trimEnd(), line }));
  }
  return { place: "line", ...source, entries };
}
