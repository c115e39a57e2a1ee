import { runtimeError } from "../../common/errors.ts";
import { isFloat64, isInt64, toNumber } from "../../values/numbers.ts";
import { magnitude } from "../../values/numeric.ts";
import { ANY, STRING } from "../../values/type.ts";
import { kindOf } from "../../values/type-of.ts";
import { JsonValue, Numeric, type Value } from "../../values/value.ts";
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

/** Null if an argument is NULL where only `%t` and `%T` could print that. */
function format(context: CallContext, template: string, args: readonly Value[]): string | null {
  const { budget } = context;
  let [used, length, isNull] = [0, template.length, false];
  const take = (): Value => {
    if (used === args.length) throw runtimeError(`FORMAT has too few arguments for its pattern: ${args.length}`);
    return args[used++];
  };
  const size = (written: string): number => {
    const value = written === "*" ? take() : Number(written);
    if (written === "*" && value !== null && !isInt64(value)) throw mismatch("*", value);
    isNull ||= value === null;
    return Number(value);
  };
  const text = template.replace(
    SPECIFIER,
    (all, flags: string, widthText: string, precisionText: string | undefined, letter: string) => {
      if (all === "%%") return "%";
      if (!/^[diuoxXfFeEgGstTpP]$/.test(letter))
        throw runtimeError(`Invalid specifier in FORMAT: ${all.toWellFormed()}`);
      const width = size(widthText);
      const precision = precisionText === undefined ? -1 : size(precisionText);
      const value = take();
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
  if (used < args.length) throw runtimeError(`FORMAT has ${args.length} arguments, but its pattern takes ${used}`);
  return isNull ? null : text;
}

function mismatch(letter: string, value: Value): Error {
  return runtimeError(`%${letter} in FORMAT does not take ${kindOf(value)}`, "%t prints a value of any type.");
}

function formatOne(context: CallContext, specifier: Specifier, value: Value): string {
  const { letter, precision } = specifier;
  if ("diuoxX".includes(letter)) return formatInteger(specifier, value);
  if ("fFeEgG".includes(letter)) {
    context.budget.step(10 + (precision ?? 0));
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
  if (letter === "t" || letter === "T") return printedValue(value, letter === "T");
  if (letter === "s" && typeof value === "string") return value;
  if (letter === "s" || !(value instanceof JsonValue)) throw mismatch(letter, value);
  return new JsonPrinter(context, letter === "P").print(value);
}

function formatInteger(specifier: Specifier, value: Value): string {
  const { flags, precision, letter } = specifier;
  if (!isInt64(value)) throw mismatch(letter, value);
  const radix = letter === "o" ? 8 : letter.toLowerCase() === "x" ? 16 : 10;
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
  if (!(isFloat64(value) || value instanceof Numeric)) throw mismatch(letter, value);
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
      STRING,
      (context, template: string | null, ...args: Value[]) =>
        template === null ? null : format(context, template, args),
      { takesNulls: true },
    ),
  ],
);
