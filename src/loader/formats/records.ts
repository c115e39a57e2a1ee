import { hasRoles } from "../../transfer/csv/header.ts";
import { headingOf, plainHeading } from "../../transfer/csv/headings.ts";
import { IdCheck } from "../../transfer/csv/id-check.ts";
import { layoutOf } from "../../transfer/csv/layout.ts";
import { elementOf } from "../../transfer/csv/reading.ts";
import type { Cell } from "../../transfer/csv/rows.ts";
import type { Property } from "../../values/element.ts";
import { isList, type Value } from "../../values/value.ts";
import { type Batches, converted, type PlacedElement, type Source, type SourceContext } from "../source.ts";
import { textOf } from "../value-text.ts";
import { retyper, warnOfDates } from "./retype.ts";

export interface PlacedValues {
  /** By the column's position. Undefined where the record has no such field. */
  readonly values: readonly (Value | undefined)[];
  readonly line: number;
}

/** A table whose values have types already. */
export interface RecordTable {
  readonly description: string;
  readonly place?: Source["place"];
  readonly names: readonly string[];
  /** It may leave out the columns that are not `wanted`. */
  records(wanted: readonly number[]): Batches<PlacedValues>;
}

/** Gives the columns their uses by the same options and names as a CSV file's. */
export function recordSource({ description, place, names, records }: RecordTable, context: SourceContext): Source {
  // A name such as `dc:date` declares a type only beside the likes of `:ID`.
  const { identity, properties, namedLabel } = layoutOf(names.map(hasRoles(names) ? headingOf : plainHeading), {
    ...context,
    labelMeansNodes: false,
  });
  const { id, source, target, labelColumns, labelDelimiter } = identity;
  const identifying = [...[id, source, target].flatMap((column) => column?.position ?? []), ...labelColumns];
  const wanted = [...new Set([...identifying, ...properties.map(({ position }) => position)])];
  const retypers = properties.map(
    ({ name, position, declared }) => declared && retyper({ name, position }, declared, context.options),
  );
  const unjudged = new Set(properties.filter(({ declared }) => declared === undefined));
  const ids = new IdCheck(identity, context);

  const elementAt = ({ values, line }: PlacedValues): PlacedElement => {
    const cells: Cell[] = [];
    for (const position of identifying) {
      const value = values[position] ?? null;
      const areLabels = isList(value) && labelColumns.includes(position);
      cells[position] = areLabels ? value.map(textOf).join(labelDelimiter) : textOf(value);
    }
    ids.observe({ cells, line });
    const found: Property[] = [];
    for (const [index, column] of properties.entries()) {
      const value = values[column.position];
      if (value === undefined) continue;
      if (value !== null && unjudged.delete(column)) warnOfDates(column, value, context);
      const retype = retypers[index];
      found.push([column.name, retype === undefined ? value : retype(value, line)]);
    }
    return { record: elementOf(identity, cells, found), line };
  };

  async function* elements(): Batches<PlacedElement> {
    for await (const batch of records(wanted)) yield batch.map(elementAt);
  }
  return converted({ description, place: place ?? "line", isInOrder: place === "row", namedLabel, elements });
}
