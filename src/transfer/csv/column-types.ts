import { isRuntimeError } from "../../common/errors.ts";
import { fromBase64 } from "../../values/bytes.ts";
import { caster } from "../../values/cast.ts";
import { timeZone } from "../../values/time/zone.ts";
import { STRING } from "../../values/type.ts";
import { float64, type Value } from "../../values/value.ts";
import { bracketedItems, delimitedItems } from "./lists.ts";
import { type DateOrder, type MomentKind, momentValue, readMoment, suits } from "./moments.ts";
import { type Decimal, holdsExactly, type NumberKind, PLAIN_FRACTION, PLAIN_INTEGER, plainNumber } from "./numbers.ts";

/** Our types, and their other names in `neo4j-admin import` and Neptune. */
export const TYPE_NAMES = {
  STRING: ["CHAR"],
  INT64: ["INT", "INTEGER", "LONG", "SHORT", "BYTE"],
  FLOAT64: ["FLOAT", "DOUBLE"],
  NUMERIC: ["DECIMAL"],
  BOOL: ["BOOLEAN"],
  BYTES: [],
  DATE: [],
  TIME: ["LOCALTIME"],
  DATETIME: ["LOCALDATETIME"],
  TIMESTAMP: [],
  INTERVAL: ["DURATION"],
  JSON: [],
} satisfies Record<string, string[]>;

export type ColumnKind = keyof typeof TYPE_NAMES;

export interface DeclaredType {
  readonly kind: ColumnKind;
  readonly isList: boolean;
  /** Of a TIMESTAMP that names none. UTC otherwise. */
  readonly zone?: string;
}

/** All that it takes to read a column's text. */
export interface ColumnType extends DeclaredType {
  readonly decimal: Decimal;
  readonly dates: DateOrder | null;
  readonly listDelimiter: string | null;
  /** A declared type takes all that a CAST does. An inferred one refuses what would not have given it, such as 007. */
  readonly isDeclared: boolean;
}

export const TEXT: ColumnType = {
  kind: "STRING",
  isList: false,
  decimal: "point",
  dates: null,
  listDelimiter: null,
  isDeclared: true,
};

/** Undefined if the text is not of the column's type. */
export type CellReader = (text: string) => Value | undefined;

/** In a column that is otherwise not text, these mean that there is no value. */
export const MISSING = /^(?:|NULL|NA|N\/A|#N\/A|\\N|None)$/i;
export const LONGEST_MISSING = 4;
export const BOOLEAN = /^(?:true|false)$/i;

export function declaredType(written: string): DeclaredType | undefined {
  const isList = written.endsWith("[]");
  const name = (isList ? written.slice(0, -2) : written).toUpperCase();
  const found = Object.entries<string[]>(TYPE_NAMES).find(([kind, others]) => kind === name || others.includes(name));
  return found && { kind: found[0] as ColumnKind, isList };
}

export function nameOfType({ kind, isList }: DeclaredType): string {
  return isList ? `${kind}[]` : kind;
}

export function isNumberKind(kind: ColumnKind): kind is NumberKind {
  return kind === "INT64" || kind === "FLOAT64" || kind === "NUMERIC";
}

export function isMomentKind(kind: ColumnKind): kind is MomentKind {
  return kind === "DATE" || kind === "TIME" || kind === "DATETIME" || kind === "TIMESTAMP";
}

export function cellReader(type: ColumnType): CellReader {
  const read = scalarReader(type);
  if (!type.isList) return read;
  // Between brackets a comma separates items, so it is never a decimal mark.
  const readBracketed = scalarReader({ ...type, decimal: "point" });
  return (text) => {
    const bracketed = bracketedIn(text, type.listDelimiter);
    if (bracketed === null && !type.isDeclared) return undefined;
    const items =
      bracketed?.map((item) => (item === null ? null : readBracketed(item))) ??
      delimitedItems(text, type.listDelimiter ?? ";").map(read);
    return items.every((item) => item !== undefined) ? items : undefined;
  };
}

/** The texts of a bracketed list's items, which commas separate unless the given delimiter does. */
export function bracketedIn(text: string, listDelimiter: string | null): (string | null)[] | null {
  const trimmed = text.trim();
  const delimited = listDelimiter !== null && text.includes(listDelimiter);
  const items = (delimited ? bracketedItems(trimmed, listDelimiter) : null) ?? bracketedItems(trimmed);
  return items?.map((item) => item.text) ?? null;
}

function scalarReader(type: ColumnType): CellReader {
  const { kind } = type;
  if (kind === "STRING") return (text) => text;
  const cast = caster(STRING, { kind }, "cast", { dialect: "googlesql", timeZone: type.zone ?? "UTC" });
  let read: CellReader = kind === "BYTES" ? fromBase64 : cast;
  if (isNumberKind(kind)) read = numberReader(kind, type, cast);
  if (isMomentKind(kind)) read = momentReader(kind, type, cast);
  // A failed cast is slow, and some files have NA in most rows. But `null` is JSON, and NULL is base64.
  const takesWords = kind === "JSON" || kind === "BYTES";
  return (written) => {
    const text = written.trim();
    if (text.length <= LONGEST_MISSING && !takesWords && MISSING.test(text)) return undefined;
    try {
      return read(text);
    } catch (error) {
      if (isRuntimeError(error)) return undefined;
      throw error;
    }
  };
}

function numberReader(kind: NumberKind, { decimal, isDeclared }: ColumnType, cast: CellReader): CellReader {
  return (text) => {
    if (kind === "INT64" && PLAIN_INTEGER.test(text))
      return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
    if (kind === "FLOAT64" && decimal === "point" && PLAIN_FRACTION.test(text)) return float64(Number(text));
    const number = plainNumber(text, decimal);
    if (isDeclared) return cast(number ?? text);
    return number !== null && holdsExactly(kind, number) ? cast(number) : undefined;
  };
}

function momentReader(kind: MomentKind, { dates, zone, isDeclared }: ColumnType, cast: CellReader): CellReader {
  const defaultZone = timeZone(zone ?? "UTC");
  return (text) => {
    const moment = readMoment(text);
    if (isDeclared) return (moment && momentValue(kind, moment, dates, defaultZone)) ?? cast(text);
    return moment === null || moment.date?.hasShortYear || !suits(kind, moment)
      ? undefined
      : momentValue(kind, moment, dates);
  };
}
