import { type ColumnType, isMomentKind, isNumberKind } from "./column-types.ts";
import { readMoment } from "./moments.ts";
import { holdsExactly, plainNumber } from "./numbers.ts";

/** The option that would read both a column's values and one that does not fit. `typed` spells the option `types`. */
export function misfitHint(type: ColumnType, text: string, typed: (name: string) => string): string {
  const wider = widerType(type, text);
  if (isMomentKind(type.kind) && type.dates === null && readMoment(text)?.date?.isOrderOpen)
    return "Add dates=DMY or dates=MDY.";
  const hasComma = isNumberKind(type.kind) && type.decimal === "point" && plainNumber(text, "comma")?.includes(".");
  if (hasComma && wider === "STRING") return `Add decimal=comma ${typed("FLOAT64")} for numbers, or ${typed(wider)}.`;
  return `Add ${typed(wider)}.`;
}

function widerType({ kind, isList, decimal }: ColumnType, text: string): string {
  if (isList && kind === "INT64" && !/[a-z]/i.test(text)) return "FLOAT64[]";
  if (isList) return kind === "STRING" ? "STRING" : "STRING[]";
  const number = isNumberKind(kind) ? plainNumber(text, decimal) : null;
  if (number !== null)
    return !holdsExactly("FLOAT64", number) && holdsExactly("NUMERIC", number) ? "NUMERIC" : "FLOAT64";
  const moment = isMomentKind(kind) && kind !== "TIME" ? readMoment(text) : null;
  if (moment === null || moment.kind === "TIME" || moment.kind === kind) return "STRING";
  return kind === "TIMESTAMP" || moment.kind === "TIMESTAMP" ? "TIMESTAMP" : "DATETIME";
}
