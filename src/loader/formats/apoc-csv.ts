import { type Heading, headingOf } from "../../transfer/csv/headings.ts";
import { type Layout, layoutOf } from "../../transfer/csv/layout.ts";
import type { Row } from "../../transfer/csv/rows.ts";
import type { Batches, SourceContext } from "../source.ts";

/** The nodes' table or the edges'. They share a file and its columns, and each leaves the other's empty. */
export interface Section {
  readonly layout: Layout;
  rowsAmong(batches: Batches<Row>): Batches<Row>;
}

const MARKERS: ReadonlyMap<string, string> = new Map([
  ["_id", ":ID"],
  ["_labels", ":LABEL"],
  ["_start", ":START_ID"],
  ["_end", ":END_ID"],
  ["_type", ":TYPE"],
]);

/** `_id,_labels,name,_start,_end,_type,since`, where each name may have its type after a colon. */
export function isApocHeader(names: readonly string[]): boolean {
  const bare = names.map(withoutType);
  return [...MARKERS.keys()].every((name) => bare.includes(name));
}

export function apocSections(names: readonly string[], context: SourceContext): Section[] {
  const bare = names.map(withoutType);
  const start = bare.indexOf("_start");
  const prefix = context.options.get("idPrefix") ?? "";
  const options = new Map([["sourcePrefix", prefix], ["targetPrefix", prefix], ...context.options]);
  return [false, true].map((isEdges) => {
    const isOwn = (position: number): boolean => position >= start === isEdges;
    const headings = names.map((name, at): Heading => {
      const heading = headingOf(MARKERS.get(bare[at]) ?? name);
      return isOwn(at) ? heading : { ...heading, role: "ignored" };
    });
    const { identity, properties } = layoutOf(headings, { ...context, options });
    async function* rowsAmong(batches: Batches<Row>): Batches<Row> {
      for await (const rows of batches)
        yield rows.filter(({ cells }) => Boolean(cells[start]) === isEdges).map(unquoted);
    }
    const own = properties.filter(({ position }) => isOwn(position));
    return { layout: { identity: { ...identity, labelDelimiter: ":" }, properties: own }, rowsAmong };
  });
}

function withoutType(name: string): string {
  return name.replace(/:\w+$/, "");
}

/** APOC quotes every field, so quotes say nothing, and `""` is how it writes no value. */
function unquoted(row: Row): Row {
  return { ...row, cells: row.cells.map((cell) => cell || null), quoted: [] };
}
