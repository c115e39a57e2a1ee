import { type DeclaredType, TEXT } from "../../transfer/csv/column-types.ts";
import { valueReader } from "../../transfer/csv/reading.ts";
import { choiceOf, type Options } from "../../transfer/options.ts";
import type { Value } from "../../values/value.ts";
import { textOf } from "../value-text.ts";

export type Retyper = (value: Value, line: number) => Value;

/** Gives a value the type that was declared for it, by reading its text as a CSV column of that type would. */
export function retyper(name: string, position: number, declared: DeclaredType, options: Options): Retyper {
  const notation = {
    decimal: choiceOf(options, "decimal", ["point", "comma"] as const) ?? "point",
    dates: choiceOf(options, "dates", ["DMY", "MDY"] as const) ?? null,
    listDelimiter: options.get("listDelimiter") || null,
  };
  const readText = valueReader({ name, position, type: { ...TEXT, ...declared, ...notation } }, options);
  const readOwn = valueReader({ name, position, type: { ...TEXT, ...declared } }, options);
  return (value, line) => {
    if (value === null) return null;
    return typeof value === "string" ? readText(value, line) : readOwn(textOf(value) ?? "", line);
  };
}
