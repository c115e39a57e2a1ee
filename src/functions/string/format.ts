import { invalidQuery, runtimeError } from "../../common/errors.ts";
import { toNumber } from "../../values/numbers.ts";
import { magnitude } from "../../values/numeric.ts";
import { excerpt } from "../../values/strings.ts";
import { ANY, STRING, type Type } from "../../values/type.ts";
import { kindOf } from "../../values/type-of.ts";
import { type Int64, Numeric, ProtoValue, type Value } from "../../values/value.ts";
import type { CallContext } from "../callable.ts";
import { type FunctionDeclaration, overload, repeated, scalar } from "../declare.ts";
import { allowWalk } from "../json/cost.ts";
import { JsonPrinter } from "../json/encode.ts";
import { decimalDigits, grouped } from "./format-number.ts";
import { printedValue } from "./format-value.ts";
import { characterCount, offsetOf } from "./text.ts";

const SPECIFIER = /%([-+ #0']*)(\*|\d*)(?:\.(\*|\d*))?(.?)/gs;
/** A double has no digits beyond about this many, and working them out is quadratic. */
const GREATEST_PRECISION = 1100;

interface Specifier {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly letter: string;
}

const INTEGER: readonly string[] = ["INT64"];
const DECIMAL = ["FLOAT64", "NUMERIC"];

/** The kinds that each specifier takes. Null is any. */
const ACCEPTED: ReadonlyMap<string, readonly string[] | null> = new Map([
  ...[..."*dioxX"].map((letter) => [letter, INTEGER] as const),
  ...[..."fFeEgG"].map((letter) => [letter, DECIMAL] as const),
  ...[..."pP"].map((letter) => [letter, ["JSON", "PROTO"]] as const),
  ...[..."tT"].map((letter) => [letter, null] as const),
  ["s", ["STRING"]],
  // For unsigned integers, which this engine lacks.
  ["u", []],
]);

/** What is wrong with a pattern for arguments of these kinds, if anything. */
function faultOf(template: string, kinds: readonly string[]): string | null {
  let used = 0;
  for (const [all, , width, precision, letter] of template.matchAll(SPECIFIER)) {
    if (all === "%%") continue;
    if (!ACCEPTED.has(letter) || letter === "*") return `Invalid specifier in FORMAT: ${excerpt(all)}`;
    for (const taker of [...[width, precision].filter((size) => size === "*"), letter]) {
      const kind = kinds[used++];
      if (kind === undefined) return "FORMAT has too few arguments for its pattern";
      const accepted = ACCEPTED.get(taker);
      if (accepted && !["ANY", "NULL", ...accepted].includes(kind)) return `%${taker} in FORMAT does not take ${kind}`;
    }
  }
  return used < kinds.length ? "FORMAT has too many arguments for its pattern" : null;
}

/** A literal pattern is checked before the query runs. */
function resultType([, ...types]: readonly Type[], [template]: readonly (Value | undefined)[]): Type {
  const kinds = types.map((type) => type.kind);
  const fault = typeof template === "string" ? faultOf(template, kinds) : null;
  if (fault !== null) throw invalidQuery(fault);
  return STRING;
}

/** Null if an argument is NULL where only `%t` and `%T` could print that. */
function format(context: CallContext, template: string, args: readonly Value[]): string | null {
  const { budget } = context;
  budget.step(template.length);
  const fault = faultOf(template, args.map(kindOf));
  if (fault !== null) throw runtimeError(fault);
  let [used, length, isNull] = [0, template.length, false];
  const size = (written: string | undefined): number => {
    if (written !== "*") return Number(written ?? -1);
    isNull ||= args[used] === null;
    return Number(args[used++]);
  };
  const text = template.replace(
    SPECIFIER,
    (all, flags: string, widthText: string, precisionText: string | undefined, letter: string) => {
      if (all === "%%") return "%";
      const [width, precision, value] = [size(widthText), size(precisionText), args[used++]];
      isNull ||= value === null && letter.toLowerCase() !== "t";
      if (isNull) return "";
      budget.allowValue(Math.abs(width) + Math.max(precision, 0));
      const specifier = {
        flags: width < 0 ? `${flags}-` : flags,
        width: Math.abs(width),
        precision: precision < 0 ? undefined : precision,
        letter,
      };
      const printed = formatOne(context, specifier, value);
      length += printed.length;
      budget.allowValue(length);
      return printed;
    },
  );
  return isNull ? null : text;
}

function formatOne(context: CallContext, specifier: Specifier, value: Value): string {
  const { letter, precision } = specifier;
  if (ACCEPTED.get(letter) === INTEGER) return formatInteger(specifier, value as Int64);
  if (ACCEPTED.get(letter) === DECIMAL) {
    context.budget.step(50 + (precision ?? 0));
    return formatDecimal(specifier, value);
  }
  allowWalk(context, value);
  const text = textOf(context, letter, value);
  return padded(
    { ...specifier, flags: specifier.flags.replaceAll("0", "") },
    "",
    precision === undefined ? text : text.slice(0, offsetOf(text, precision)),
  );
}

function textOf(context: CallContext, letter: string, value: Value): string {
  if (letter === "t" || letter === "T") return printedValue(value, letter === "T", context.protos);
  if (value instanceof ProtoValue) return context.protos.message(value.type).toText(value, letter === "P");
  return typeof value === "string" ? value : new JsonPrinter(context, letter === "P").print(value);
}

function formatInteger(specifier: Specifier, value: Int64): string {
  const { flags, precision, letter } = specifier;
  const radix = letter === "o" ? 8 : letter.toLowerCase() === "x" ? 16 : 10;
  if (value < 0 && radix !== 10) throw runtimeError(`%${letter} in FORMAT does not take a negative number`);
  const bare =
    precision === 0 && value === 0
      ? ""
      : magnitude(BigInt(value))
          .toString(radix)
          .padStart(precision ?? 1, "0");
  const digits = flags.includes("'") ? grouped(bare, radix === 10 ? 3 : 4, radix === 16 ? ":" : ",") : bare;
  const prefix = flags.includes("#") && value !== 0 && radix !== 10 ? (radix === 16 ? "0x" : "0") : "";
  // A precision takes the place of padding with zeros.
  const padding = precision === undefined ? specifier : { ...specifier, flags: flags.replaceAll("0", "") };
  const text = padded(padding, signOf(flags, value < 0) + prefix, digits);
  return letter === "X" ? text.toUpperCase() : text;
}

function formatDecimal(specifier: Specifier, value: Value): string {
  const { flags, precision = 6, letter } = specifier;
  if (precision > GREATEST_PRECISION) throw runtimeError(`A precision in FORMAT can be at most ${GREATEST_PRECISION}`);
  const float = toNumber(value);
  const sign = signOf(flags, float < 0 || Object.is(float, -0));
  let text: string;
  if (Number.isFinite(float)) {
    const digits = decimalDigits(
      value instanceof Numeric ? value : float,
      letter.toLowerCase(),
      precision,
      flags.includes("#"),
    );
    text = padded(
      specifier,
      sign,
      flags.includes("'") ? digits.replace(/^\d+/, (whole) => grouped(whole, 3, ",")) : digits,
    );
  } else {
    text = padded({ ...specifier, flags: flags.replaceAll("0", "") }, sign, Number.isNaN(float) ? "nan" : "inf");
  }
  return letter === letter.toUpperCase() ? text.toUpperCase() : text;
}

function signOf(flags: string, isNegative: boolean): string {
  if (isNegative) return "-";
  return ["+", " "].find((sign) => flags.includes(sign)) ?? "";
}

function padded({ flags, width }: Specifier, prefix: string, text: string): string {
  const missing = Math.max(0, width - prefix.length - characterCount(text));
  if (flags.includes("-")) return prefix + text + " ".repeat(missing);
  return flags.includes("0") ? prefix + "0".repeat(missing) + text : " ".repeat(missing) + prefix + text;
}

export const FORMAT: FunctionDeclaration = scalar(
  "FORMAT",
  "Prints values by a pattern, as C's `printf` does. `%t` prints any value, and `%T` its literal.",
  [
    overload(
      [STRING, repeated([ANY], 0)],
      resultType,
      (context, template: string | null, ...args: Value[]) =>
        template === null ? null : format(context, template, args),
      { takesNulls: true },
    ),
  ],
);
