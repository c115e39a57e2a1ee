import { bodyOf } from "../../transfer/csv/body.ts";
import { otherQuotings } from "../../transfer/csv/dialect.ts";
import { headingOf } from "../../transfer/csv/headings.ts";
import { IdCheck } from "../../transfer/csv/id-check.ts";
import { TypeInference } from "../../transfer/csv/inference/index.ts";
import { type Layout, layoutOf } from "../../transfer/csv/layout.ts";
import { elementReader, type Reading, reportOn } from "../../transfer/csv/reading.ts";
import { type Dialect, QuoteFault, type Row, WHITESPACE } from "../../transfer/csv/rows.ts";
import { SAMPLE_LENGTH, type Table, tableOf } from "../../transfer/csv/table.ts";
import { peek } from "../../transfer/lines.ts";
import {
  type Batches,
  converted,
  type Entry,
  type PlacedElement,
  type Source,
  type SourceContext,
  textsOf,
} from "../source.ts";
import { apocSections, isApocHeader, type Section } from "./apoc-csv.ts";
import { networkxSource, withNetworkxColumns } from "./networkx-edges.ts";
import { sharedHeaderIn, withSharedHeader } from "./shared-header.ts";

const DELIMITER_NAMES: Readonly<Record<string, string>> = {
  ",": "commas",
  ";": "semicolons",
  "\t": "tabs",
  [WHITESPACE]: "spaces",
};

/** Settles the reading from every row, where the service, with one pass, has only the first rows to go by. */
export async function openCsv(given: SourceContext): Promise<Source> {
  const texts = textsOf(given);
  const { head } = await peek(texts, SAMPLE_LENGTH, given.limits);
  await texts.return(undefined);
  const networkx = withNetworkxColumns(head, given);
  if (networkx !== null) return networkxSource(await sourceOf(await tableOf(head, networkx), networkx), networkx);
  const context = await withSharedHeader(head, given);
  const table = await tableOf(head, context);
  try {
    return await sourceOf(table, context);
  } catch (fault) {
    if (!(fault instanceof QuoteFault)) throw fault;
    // The first rows gave no sign of how quotes are written.
    for (const { dialect, warning } of otherQuotings(table.dialect, context.options)) {
      const source = await sourceOf({ ...table, dialect }, context).catch(() => null);
      if (source === null) continue;
      context.warnings.add(warning);
      return source;
    }
    throw fault;
  }
}

async function sourceOf(table: Table, context: SourceContext): Promise<Source> {
  const rows = (): Batches<Row> => bodyOf(textsOf(context), table, context);
  if (isApocHeader(table.names) && !context.options.has("source")) return apocSource(rows, table, context);
  const layout = layoutOf(table.names.map(headingOf), context);
  const { reading, count } = await settle(rows(), layout, table.dialect, context);
  const { delimiter } = table.dialect;
  return {
    description: `CSV with ${DELIMITER_NAMES[delimiter] ?? `"${delimiter}"`} and ${table.hasHeader ? "a" : "no"} header`,
    place: "line",
    isInOrder: true,
    reading,
    columns: reportOn(reading.columns),
    namedLabel: count > 0 ? layout.namedLabel : undefined,
    sharedHeader: (count === 0 ? sharedHeaderIn(table, context) : undefined) ?? context.sharedHeader,
    entries: () => entriesOf(rows()),
    elements: () => elementsOf(rows(), reading, context),
  };
}

/** The file holds two tables, so it is sent as elements. */
async function apocSource(rows: () => Batches<Row>, table: Table, context: SourceContext): Promise<Source> {
  const settled: { section: Section; reading: Reading }[] = [];
  for (const section of apocSections(table.names, context)) {
    const { reading } = await settle(section.rowsAmong(rows()), section.layout, table.dialect, context);
    settled.push({ section, reading });
  }
  async function* elements(): Batches<PlacedElement> {
    for (const { section, reading } of settled) yield* elementsOf(section.rowsAmong(rows()), reading, context);
  }
  return converted({ description: "APOC's CSV export", isInOrder: false, elements });
}

async function settle(
  batches: Batches<Row>,
  layout: Layout,
  dialect: Dialect,
  context: SourceContext,
): Promise<{ reading: Reading; count: number }> {
  const inference = new TypeInference(layout, dialect.delimiter, context);
  const ids = new IdCheck(layout.identity, context);
  let count = 0;
  for await (const rows of batches) {
    for (const row of rows) {
      ids.observe(row);
      inference.observe(row);
    }
    count += rows.length;
  }
  const columns = inference.settle();
  ids.finish();
  inference.finish();
  return { reading: { dialect, identity: layout.identity, columns }, count };
}

/** A part holds half a million of them, so they must not keep their rows' cells. */
async function* entriesOf(batches: Batches<Row>): Batches<Entry> {
  for await (const rows of batches) yield rows.map(({ text, line }) => ({ text, line }));
}

async function* elementsOf(
  batches: Batches<Row>,
  reading: Reading,
  { options }: SourceContext,
): Batches<PlacedElement> {
  const read = elementReader(reading, options);
  for await (const rows of batches) yield rows.map((row) => ({ record: read(row), line: row.line }));
}
