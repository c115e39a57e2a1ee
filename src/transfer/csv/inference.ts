import { badRequest, type GqlError } from "../../common/errors.ts";
import { excerpt } from "../../values/strings.ts";
import type { SimpleKind } from "../../values/type.ts";
import {
  type CellReader,
  cellReader,
  DAY_OR_MONTH_FIRST,
  type DateOrder,
  type Decimal,
  isoDate,
  type Notation,
  plainNumber,
} from "./column-types.ts";
import type { PropertyColumn } from "./header.ts";
import { type CsvOptions, choiceOf } from "./options.ts";
import type { Row } from "./rows.ts";

export interface TypedColumn extends PropertyColumn {
  /** `NULL` if the sample has no value to judge by. */
  readonly type: string;
  readonly read: CellReader;
}

interface Sample {
  readonly text: string;
  readonly line: number;
}

/** In a column that is otherwise not text, these mean that there is no value. */
export const MISSING = /^(?:|NULL|NA|N\/A|#N\/A|\\N|None)$/i;

const MOST_EXACT_DIGITS = 17;
const DAY = /\d{4}-\d{1,2}-\d{1,2}/.source;
const CLOCK = /\d{1,2}:\d\d(?::\d\d(?:\.\d{1,6})?)?/.source;

/** What a value must look like for its type to be inferred, most particular first. A declared type takes more. */
const SHAPES: readonly (readonly [SimpleKind, (text: string, notation: Notation) => boolean])[] = [
  ["BOOL", (text) => /^(?:true|false)$/i.test(text)],
  ["INT64", (text, { decimal }) => /^-?\d+$/.test(plainNumber(text, decimal) ?? "")],
  [
    "FLOAT64",
    (text, { decimal }) => keepsItsDigits(plainNumber(text, decimal)) || /^(?:NaN|-?inf|-?Infinity)$/.test(text),
  ],
  ["NUMERIC", (text, { decimal }) => /^-?\d+(?:\.\d{1,9})?$/.test(plainNumber(text, decimal) ?? "")],
  ["DATE", temporal(DAY)],
  ["TIME", temporal(/\d{1,2}:\d\d:\d\d(?:\.\d{1,6})?/.source)],
  ["DATETIME", temporal(`${DAY}(?:[ T]${CLOCK})?`)],
  ["TIMESTAMP", temporal(`${DAY}[ T]${CLOCK} ?(?:Z|UTC|[+-]\\d\\d(?::?\\d\\d)?)`)],
];

function temporal(pattern: string): (text: string, notation: Notation) => boolean {
  const whole = new RegExp(`^${pattern}$`);
  return (text, { dates }) => whole.test(isoDate(text, dates));
}

/** Says why a column that looks like numbers is text, if it is. */
export function doubtAbout({ name, position, type, declared }: TypedColumn, rows: readonly Row[]): string[] {
  const filled = rows.filter(({ cells }) => !MISSING.test(cells[position] ?? ""));
  if (type !== "STRING" || declared !== undefined || filled.length === 0) return [];
  const odd = filled.filter(({ cells }) => !/^[-+]?[\d.,]+$/.test(cells[position] ?? ""));
  const areAmounts = odd.every(({ cells }) => /^[-$€£¥ ]*[\p{Nd}.,．]+ ?[%$€£¥]?$/u.test(cells[position] ?? ""));
  if (odd.length === 0 || (odd.length * 2 > filled.length && !areAmounts)) return [];
  const [{ cells, line }] = odd;
  return [`The column ${name} is text, since ${excerpt(cells[position] ?? "")} on line ${line} is not a number.`];
}

function keepsItsDigits(number: string | null): boolean {
  if (number === null) return false;
  if (/^-?\d+$/.test(number)) return Number.isSafeInteger(Number(number));
  return number.replace(/e.*|\D/gi, "").replace(/^0+|0+$/g, "").length <= MOST_EXACT_DIGITS;
}

/** Settles each column's type and notation from the file's first rows. What they leave open is an error. */
export function typeColumns(
  columns: readonly PropertyColumn[],
  rows: readonly Row[],
  delimiter: string,
  options: CsvOptions,
): TypedColumn[] {
  const samples = columns.map(({ position, declared }) =>
    rows.flatMap(({ cells, line }): Sample[] => {
      const text = cells[position]?.trim() ?? "";
      return MISSING.test(text) || declared?.kind === "STRING" ? [] : [{ text, line }];
    }),
  );
  const givenDecimal = choiceOf<Decimal>(options, "decimal", ["point", "comma"]);
  const givenDates = choiceOf<DateOrder>(options, "dates", ["DMY", "MDY"]);
  const fitting = samples.map(fittingDecimals);
  const evident = new Set(fitting.filter((decimals) => decimals.length === 1).flat());
  return columns.map((column, index) => {
    const decimal = givenDecimal ?? decimalOf(column, samples[index], fitting[index], evident, delimiter);
    const notation = { decimal, dates: givenDates ?? dateOrderOf(column, samples[index]) };
    const { declared } = column;
    if (declared === undefined) return { ...column, ...inferred(samples[index], notation) };
    // To `neo4j-admin import`, a datetime has a zone.
    const kind =
      declared.kind === "DATETIME" && inferred(samples[index], notation).type === "TIMESTAMP"
        ? "TIMESTAMP"
        : declared.kind;
    return { ...column, type: declared.isList ? `${kind}[]` : kind, read: cellReader({ ...declared, kind }, notation) };
  });
}

function inferred(samples: readonly Sample[], notation: Notation): Pick<TypedColumn, "type" | "read"> {
  for (const [kind, hasShape] of samples.length === 0 ? [] : SHAPES) {
    const readAny = cellReader({ kind, isList: false }, notation);
    const read: CellReader = (text) => (hasShape(text.trim(), notation) ? readAny(text) : undefined);
    // Whole numbers too long for an INT64 are ids, and stay text.
    if (kind === "NUMERIC" && samples.every(({ text }) => /^-?\d+$/.test(text))) continue;
    if (samples.every(({ text }) => read(text) !== undefined)) return { type: kind, read };
  }
  return { type: samples.length === 0 ? "NULL" : "STRING", read: (text) => text };
}

function fittingDecimals(samples: readonly Sample[]): Decimal[] {
  return (["point", "comma"] as const).filter((decimal) =>
    samples.every(({ text }) => plainNumber(text, decimal) !== null),
  );
}

function decimalOf(
  column: PropertyColumn,
  samples: readonly Sample[],
  fitting: readonly Decimal[],
  evident: ReadonlySet<Decimal>,
  delimiter: string,
): Decimal {
  const telling = samples.find(({ text }) => /[.,]/.test(text));
  if (fitting.length === 0) return "point";
  if (telling === undefined) return evident.has("comma") ? "comma" : "point";
  if (fitting.length === 1) {
    // Between commas, "1,5" may as well be a list.
    if (fitting[0] === "point" || delimiter !== "," || column.declared !== undefined) return fitting[0];
  } else if (evident.size === 1) {
    return [...evident][0];
  } else if (delimiter !== ";" && samples.every(({ text }) => !text.includes(","))) {
    return "point";
  }
  throw ambiguous(column, telling, "may or may not have a decimal comma", "decimal=comma or decimal=point");
}

/** Only a day past the 12th tells the order. */
function dateOrderOf(column: PropertyColumn, samples: readonly Sample[]): DateOrder | undefined {
  const dates = samples.map(({ text }) => DAY_OR_MONTH_FIRST.exec(text));
  if (dates.length === 0 || !dates.every((date) => date !== null)) return undefined;
  const [dayFirst, monthFirst] = [1, 2].map((part) => dates.some((date) => Number(date[part]) > 12));
  if (dayFirst !== monthFirst) return dayFirst ? "DMY" : "MDY";
  throw ambiguous(column, samples[0], "may have its day or its month first", "dates=DMY or dates=MDY");
}

function ambiguous({ name }: PropertyColumn, { text, line }: Sample, doubt: string, remedy: string): GqlError {
  const hint = `Add the option ${remedy}, or types=${name}:STRING to keep the text.`;
  return badRequest(`Line ${line}: ${excerpt(text)} in the column ${name} ${doubt}`, { line }, hint);
}
