import { type DeclaredType, TEXT } from "../../transfer/csv/column-types.ts";
import { type NamedColumn, typesOption } from "../../transfer/csv/layout.ts";
import { readMoment } from "../../transfer/csv/moments.ts";
import { valueReader } from "../../transfer/csv/reading.ts";
import { choiceOf, type Options, shown } from "../../transfer/options.ts";
import type { Value } from "../../values/value.ts";
import type { SourceContext } from "../source.ts";
import { textOf } from "../value-text.ts";

export type Retyper = (value: Value, line: number) => Value;

/** Gives a value the type that was declared for it, by reading its text as a CSV column of that type would. */
export function retyper(column: NamedColumn, declared: DeclaredType, options: Options): Retyper {
  const notation = {
    decimal: choiceOf(options, "decimal", ["point", "comma"] as const) ?? "point",
    dates: choiceOf(options, "dates", ["DMY", "MDY"] as const) ?? null,
    listDelimiter: options.get("listDelimiter") || null,
  };
  const readText = valueReader({ ...column, type: { ...TEXT, ...declared, ...notation } }, options);
  const readOwn = valueReader({ ...column, type: { ...TEXT, ...declared } }, options);
  return (value, line) => {
    if (value === null) return null;
    return typeof value === "string" ? readText(value, line) : readOwn(textOf(value) ?? "", line);
  };
}

/** The file says that it is text, so it stays text. Call this with a property's first value. */
export function warnOfDates(column: NamedColumn, value: Value, { options, warnings }: SourceContext): void {
  const moment = typeof value === "string" ? readMoment(value) : null;
  if (moment === null || moment.date === null || moment.date.hasShortYear) return;
  const remedy = `Add ${typesOption(column, moment.kind, options)} to read such as ${shown(String(value))} as ${moment.kind}.`;
  warnings.add(`The property ${column.name} is text in the file. ${remedy}`);
}
