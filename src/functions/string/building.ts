import type { Budget } from "../../common/budget.ts";
import { runtimeError } from "../../common/errors.ts";
import { fromLatin1, toLatin1 } from "../../values/bytes.ts";
import { caster } from "../../values/cast.ts";
import { hasScalarConversion } from "../../values/conversions.ts";
import { BOOL, BYTES, INT64, STRING } from "../../values/type.ts";
import { VALUE_KINDS } from "../../values/types/index.ts";
import type { Int64, Value } from "../../values/value.ts";
import type { CallContext, Evaluator } from "../callable.ts";
import {
  datePart,
  type FunctionDeclaration,
  lazy,
  type Overload,
  oneOf,
  optional,
  overload,
  repeated,
  scalar,
} from "../declare.ts";
import { occurrences } from "./slicing.ts";
import { allowPieces, atLeast, characterCount, isWhiteSpace, offsetOf, TEXT, TEXTS, textual } from "./text.ts";

const PRINTABLE = oneOf(
  "STRING",
  ...VALUE_KINDS.filter((kind) => kind !== "BYTES" && hasScalarConversion(kind, "STRING")),
);
const NORMAL_FORM = optional(datePart(["NFC", "NFKC", "NFD", "NFKD"]), "NFC");
const WORD_PUNCTUATION = '[](){}/|\\<>!?@"^#$&~_,.:;*%+-';
const SOUNDEX_CODES = "01230120022455012623010202";

function concatenation(parts: readonly Evaluator[], { budget }: CallContext): () => string | null {
  return () => {
    let text: string | null = "";
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i]() as string | null;
      if (part === null) text = null;
      else budget.allowValue((text?.length ?? 0) + part.length);
      if (text !== null) text += part;
    }
    return text;
  };
}

function converting(arg: Evaluator, convert: (value: never) => Value): Evaluator {
  return () => {
    const value = arg();
    return value === null ? null : convert(value as never);
  };
}

const CONCATENATIONS: readonly Overload[] = [
  lazy([repeated([PRINTABLE], 1)], STRING, (args, context, types) =>
    concatenation(
      args.map((arg, i) =>
        types[i].kind === "STRING" ? arg : converting(arg, caster(types[i], STRING, "cast", context)),
      ),
      context,
    ),
  ),
  lazy([repeated([BYTES], 1)], BYTES, (args, context) =>
    converting(
      concatenation(
        args.map((arg) => converting(arg, toLatin1)),
        context,
      ),
      fromLatin1,
    ),
  ),
];

function padding(name: string, side: "start" | "end"): FunctionDeclaration {
  const pad = ({ budget }: CallContext, text: string, length: Int64, pattern = " "): string => {
    const wanted = atLeast(0, length, `The length of ${name}`);
    if (pattern === "") throw runtimeError(`The pattern of ${name} cannot be empty`);
    const missing = wanted - characterCount(text);
    if (missing <= 0) return text.slice(0, offsetOf(text, wanted));
    const filler = repeat(pattern, Math.ceil(missing / characterCount(pattern)), budget);
    const cut = filler.slice(0, offsetOf(filler, missing));
    return side === "start" ? cut + text : text + cut;
  };
  return scalar(
    name,
    `Pads the ${side} to a length, with spaces or a pattern, or cuts to that length.`,
    textual([TEXT, INT64, optional(TEXT)], TEXT, pad),
  );
}

function repeat(text: string, count: number, budget: Budget): string {
  budget.allowValue(text.length * count);
  return text === "" ? "" : text.repeat(count);
}

function replace({ budget }: CallContext, text: string, from: string, to: string): string {
  if (from === "") return text;
  const count = occurrences(text, from, budget);
  budget.step(count);
  budget.allowValue(text.length + count * (to.length - from.length));
  return text.replaceAll(from, () => to);
}

function translate({ budget }: CallContext, text: string, from: string, to: string): string {
  allowPieces(budget, from.length + to.length);
  const targets = [...to];
  const table = new Map([...from].map((character, i) => [character, targets[i] ?? ""]));
  if (table.size < characterCount(from)) throw runtimeError("The source characters of TRANSLATE hold a duplicate");
  budget.step(text.length);
  return text.replace(/./gsu, (character) => table.get(character) ?? character);
}

/** One character stays one: `ß` has no single capital and is kept, and `İ` loses its dot. */
function recased(character: string, isUpper: boolean): string {
  const cased = isUpper ? character.toUpperCase() : character.toLowerCase();
  if (cased.length === character.length) return cased;
  return isUpper ? character : cased[0];
}

function initcap({ budget }: CallContext, text: string, delimiters?: string): string {
  budget.step(text.length);
  const separators = new Set(delimiters ?? WORD_PUNCTUATION);
  let startsWord = true;
  return text.replace(/./gsu, (character) => {
    const cased = recased(character, startsWord);
    startsWord = separators.has(character) || (delimiters === undefined && isWhiteSpace(character));
    return startsWord ? character : cased;
  });
}

function soundex(text: string): string {
  let code = "";
  let last = "";
  for (const [letter] of text.matchAll(/[A-Za-z]/g)) {
    const digit = SOUNDEX_CODES[letter.toUpperCase().charCodeAt(0) - 65];
    if (code === "") code = letter;
    else if (digit !== "0" && digit !== last) code += digit;
    if (code.length === 4) break;
    // H and W do not part two letters of one sound, though vowels do.
    if (!"HWhw".includes(letter)) last = digit;
  }
  return code === "" ? "" : code.padEnd(4, "0");
}

/** The case of BYTES is that of their ASCII letters. */
function casing(names: string[], described: string, change: (text: string) => string): FunctionDeclaration {
  const [, onBytes] = textual([TEXT], TEXT, (_, text: string) => text.replace(/[A-Za-z]+/g, change));
  return scalar(names, `In ${described} case.`, [
    overload([STRING], STRING, (context, text: string) => allowed(context, change(text))),
    onBytes,
  ]);
}

/** For a result that can be only a few times longer than its source. */
export function allowed({ budget }: CallContext, text: string): string {
  budget.allowValue(text.length);
  return text;
}

/** Putting a run of combining marks in order takes the square of its length. */
function normalized(context: CallContext, text: string, form: string): string {
  for (const [marks] of text.matchAll(/[\p{M}\uff9e\uff9f]{32,}/gu))
    context.budget.step(Math.floor(marks.length ** 2 / 256));
  return allowed(context, text.normalize(form));
}

function caseFolded(text: string): string {
  return text.toLowerCase().replace(/[^\0-\x7fı]/gu, (character) => character.toUpperCase().toLowerCase());
}

export const BUILDING: readonly FunctionDeclaration[] = [
  scalar(
    ["CONCAT", "||"],
    "Joins strings or bytes. Numbers, booleans and temporal values are cast to STRING.",
    CONCATENATIONS,
  ),
  scalar("+", "Joins strings.", [lazy([STRING, STRING], STRING, concatenation, { when: (rules) => rules.plusJoins })]),
  scalar(
    "ARRAY_TO_STRING",
    "Joins an array's elements. A NULL is left out, or replaced by the third argument.",
    textual(
      [TEXTS, TEXT, optional(TEXT)],
      TEXT,
      ({ budget }, items: (string | null)[], delimiter: string, nullText?: string) => {
        const texts = items.map((item) => item ?? nullText).filter((item) => item !== undefined);
        budget.step(items.length);
        budget.allowValue(texts.reduce((length, text) => length + text.length + delimiter.length, 0));
        return texts.join(delimiter);
      },
    ),
  ),
  scalar(
    "REPEAT",
    "A value so many times over.",
    textual([TEXT, INT64], TEXT, ({ budget }, text: string, count: Int64) =>
      repeat(text, atLeast(0, count, "The count of REPEAT"), budget),
    ),
  ),
  padding("LPAD", "start"),
  padding("RPAD", "end"),
  scalar(
    "REPLACE",
    "Replaces each occurrence of the second argument by the third.",
    textual([TEXT, TEXT, TEXT], TEXT, replace),
  ),
  scalar(
    "TRANSLATE",
    "Replaces each character of the second argument by its partner in the third, or drops it.",
    textual([TEXT, TEXT, TEXT], TEXT, translate),
  ),
  scalar(
    "REVERSE",
    "The characters or bytes in reverse order.",
    textual([TEXT], TEXT, ({ budget }, text: string) => {
      allowPieces(budget, text.length >> 2);
      return [...text].reverse().join("");
    }),
  ),
  casing(["UPPER", "UCASE", "TOUPPER"], "upper", (text) => text.toUpperCase()),
  casing(["LOWER", "LCASE", "TOLOWER"], "lower", (text) => text.toLowerCase()),
  scalar("INITCAP", "Each word with its first letter in upper case and the rest in lower.", [
    overload([STRING, optional(STRING)], STRING, initcap),
  ]),
  scalar("SOUNDEX", "The Soundex code of the Latin letters.", [
    overload([STRING], STRING, (_, text: string) => soundex(text)),
  ]),
  scalar("NORMALIZE", "A string in a Unicode normal form, by default NFC.", [
    overload([STRING, NORMAL_FORM], STRING, (context, text: string, form: string) => normalized(context, text, form)),
  ]),
  scalar("NORMALIZE_AND_CASEFOLD", "Like NORMALIZE, with differences of case removed.", [
    overload([STRING, NORMAL_FORM], STRING, (context, text: string, form: string) =>
      normalized(context, caseFolded(normalized(context, text, form)), form),
    ),
  ]),
  scalar("$is_normalized", "`text IS [form] NORMALIZED`.", [
    overload(
      [STRING, NORMAL_FORM],
      BOOL,
      (context, text: string, form: string) => normalized(context, text, form) === text,
    ),
  ]),
];
