import { STRING } from "../../values/type.ts";
import type { CallContext } from "../callable.ts";
import { type FunctionDeclaration, overload, scalar } from "../declare.ts";
import { type Moment, type MomentKind, readingOf } from "./moment.ts";
import { ACCEPTED_KINDS, MOMENT_KINDS, MOMENT_TYPES, zoneOf, zoneParameters } from "./parameters.ts";
import { formatWithPercents } from "./percent-format.ts";
import { parseWithPercents } from "./percent-parse.ts";

/** The most that one character of a format can print, as in `%E99S`. */
const GREATEST_EXPANSION = 21;
const CHARACTER_STEPS = 8;

/** Draws on the budget for working through a format, and for the text that it could print. */
export function allowFormat({ budget }: CallContext, format: string): void {
  budget.step(CHARACTER_STEPS * (format.length + 1));
  budget.allowValue(format.length * GREATEST_EXPANSION);
}

function formatter(own: MomentKind): FunctionDeclaration {
  const overloads = ACCEPTED_KINDS[own].map((kind) =>
    overload(
      [STRING, MOMENT_TYPES[kind], ...zoneParameters(kind)],
      STRING,
      (context, format: string, moment: Moment, zone?: string) => {
        allowFormat(context, format);
        return formatWithPercents(format, readingOf(moment, zoneOf(context, zone)), kind);
      },
    ),
  );
  return scalar(`FORMAT_${own}`, "Prints a value by a format of elements such as `%Y` and `%H`.", overloads);
}

function parser(kind: MomentKind): FunctionDeclaration {
  return scalar(`PARSE_${kind}`, `Reads a ${kind} by a format of elements such as \`%Y\` and \`%H\`.`, [
    overload(
      [STRING, STRING, ...zoneParameters(kind)],
      MOMENT_TYPES[kind],
      (context, format: string, text: string, zone?: string) => {
        allowFormat(context, format);
        return parseWithPercents(format, text, kind, zoneOf(context, zone));
      },
    ),
  ]);
}

export const FORMATTERS: readonly FunctionDeclaration[] = [...MOMENT_KINDS.map(formatter), ...MOMENT_KINDS.map(parser)];
