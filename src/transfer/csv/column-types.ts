import { isRuntimeError } from "../../common/errors.ts";
import { fromBase64 } from "../../values/bytes.ts";
import { caster } from "../../values/cast.ts";
import { type SimpleKind, STRING } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";

export type Decimal = "point" | "comma";
export type DateOrder = "DMY" | "MDY";

/** How a file writes its numbers and dates. */
export interface Notation {
  readonly decimal: Decimal;
  readonly dates: DateOrder | undefined;
}

export interface DeclaredType {
  readonly kind: SimpleKind;
  /** Its items are separated by semicolons. */
  readonly isList: boolean;
}

/** Undefined if the text is not of the column's type. */
export type CellReader = (text: string) => Value | undefined;

/** Ours, and those of `neo4j-admin import`. */
const TYPE_NAMES: readonly (readonly [SimpleKind, string])[] = [
  ["STRING", "STRING CHAR"],
  ["INT64", "INT64 INT INTEGER LONG SHORT BYTE"],
  ["FLOAT64", "FLOAT64 FLOAT DOUBLE"],
  ["NUMERIC", "NUMERIC DECIMAL"],
  ["BOOL", "BOOL BOOLEAN"],
  ["BYTES", "BYTES"],
  ["DATE", "DATE"],
  ["TIME", "TIME LOCALTIME"],
  ["DATETIME", "DATETIME LOCALDATETIME"],
  ["TIMESTAMP", "TIMESTAMP"],
  ["INTERVAL", "INTERVAL DURATION"],
  ["JSON", "JSON"],
];

const NUMBERS: Readonly<Record<Decimal, RegExp>> = {
  point: /^-?(?:0|[1-9]\d*|[1-9]\d{0,2}(?:[,'’\u00a0\u202f]\d{3})+|(?=\.))(?:\.\d+)?(?:[eE][-+]?\d{1,3})?$/,
  comma: /^-?(?:0|[1-9]\d*|[1-9]\d{0,2}(?:[.\u00a0\u202f]\d{3})+)(?:,\d+)?(?:[eE][-+]?\d{1,3})?$/,
};
const GROUP_SEPARATORS: Readonly<Record<Decimal, RegExp>> = { point: /[,'’\u00a0\u202f]/g, comma: /[.\u00a0\u202f]/g };

export const DAY_OR_MONTH_FIRST = /^(\d{1,2})[/.-](\d{1,2})[/.-](\d{4})(?=$|[ T])/;
const YEAR_FIRST = /^(\d{4})[/.](\d{1,2})[/.](\d{1,2})(?=$|[ T])/;

const MONTH_NAMED =
  /^(?:(?<day>\d{1,2})[ -](?<month>[a-z]{3,9})|(?<leadingMonth>[a-z]{3,9}) (?<laterDay>\d{1,2}),)[ -](?<year>\d{4})$/i;
const MONTHS = "january february march april may june july august september october november december".split(" ");

export function declaredType(name: string): DeclaredType | undefined {
  const isList = name.endsWith("[]");
  const kind = TYPE_NAMES.find(([, names]) => names.split(" ").includes(isList ? name.slice(0, -2) : name))?.[0];
  return kind && { kind, isList };
}

/** The number as a query would write it, or null if it is none in this notation. A leading zero makes it a code. */
export function plainNumber(text: string, decimal: Decimal): string | null {
  const signed = text.replace("−", "-");
  return NUMBERS[decimal].test(signed) ? signed.replace(GROUP_SEPARATORS[decimal], "").replace(",", ".") : null;
}

export function isoDate(text: string, order: DateOrder | undefined): string {
  const named = MONTH_NAMED.exec(text)?.groups;
  if (named !== undefined) {
    const written = (named.month ?? named.leadingMonth).toLowerCase();
    const month = MONTHS.findIndex((name) => name.startsWith(written)) + 1;
    return month === 0 ? text : `${named.year}-${month}-${named.day ?? named.laterDay}`;
  }
  const dashed = text.replace(YEAR_FIRST, "$1-$2-$3");
  return order === undefined ? dashed : dashed.replace(DAY_OR_MONTH_FIRST, order === "DMY" ? "$3-$2-$1" : "$3-$1-$2");
}

export function cellReader({ kind, isList }: DeclaredType, notation: Notation): CellReader {
  const read = scalarReader(kind, notation);
  if (!isList) return read;
  return (text) => {
    const items = text === "" ? [] : text.split(";").map(read);
    return items.every((item) => item !== undefined) ? items : undefined;
  };
}

function scalarReader(kind: SimpleKind, { decimal, dates }: Notation): CellReader {
  if (kind === "STRING") return (text) => text;
  const cast = caster(STRING, { kind }, "cast", { dialect: "googlesql", timeZone: "UTC" });
  const isNumber = kind === "INT64" || kind === "FLOAT64" || kind === "NUMERIC";
  return (written) => {
    const text = written.trim();
    try {
      if (kind === "BYTES") return fromBase64(text);
      if (isNumber) return cast(plainNumber(text, decimal) ?? text);
      const withSeconds = text.replace(/((?:^|[ T])\d{1,2}:\d\d)(?=$|[Z+-])/, "$1:00");
      return cast(kind === "JSON" || kind === "INTERVAL" ? text : isoDate(withSeconds, dates));
    } catch (error) {
      if (isRuntimeError(error)) return undefined;
      throw error;
    }
  };
}
