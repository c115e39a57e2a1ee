import type { AnyNumber } from "../../values/numbers.ts";
import { civilDate, dayOf } from "../../values/time/calendar.ts";
import { BYTES, FLOAT64, INT64, NUMERIC, STRING } from "../../values/type.ts";
import { datePart, type FunctionDeclaration, type Overload, overload, scalar } from "../declare.ts";
import { allowFormat } from "../temporal/formatting.ts";
import { civilOf, type Moment, type MomentKind, readingOf } from "../temporal/moment.ts";
import { MOMENT_KINDS, MOMENT_TYPES, zoneOf, zoneParameters } from "../temporal/parameters.ts";
import { bytesFormat } from "./bytes-format.ts";
import { readMomentModel } from "./moment-model.ts";
import { printMoment } from "./moment-to-string.ts";
import { readNumberModel } from "./number-model.ts";
import { printNumber } from "./number-to-string.ts";
import { checkParsingModel, parseMoment } from "./string-to-moment.ts";

/** BASE2 gives a character for each bit. */
const BYTE_BITS = 8;

const target = (type: string): ReturnType<typeof datePart> => datePart([type]);

function momentOverloads(kind: MomentKind): Overload[] {
  const type = MOMENT_TYPES[kind];
  return [
    overload(
      [type, target("STRING"), STRING, ...zoneParameters(kind)],
      STRING,
      (context, moment: Moment, _: string, format: string, zone?: string) => {
        allowFormat(context, format);
        return printMoment(readMomentModel(format, kind), readingOf(moment, zoneOf(context, zone)));
      },
    ),
    overload(
      [STRING, target(kind), STRING, ...zoneParameters(kind)],
      type,
      (context, text: string, _: string, format: string, name?: string) => {
        allowFormat(context, format);
        const model = readMomentModel(format, kind);
        checkParsingModel(model);
        const zone = zoneOf(context, name);
        return parseMoment(model, text, kind, { zone, today: civilDate(dayOf(civilOf(context.now, zone))) });
      },
    ),
  ];
}

export const CAST_FORMAT: FunctionDeclaration = scalar(
  "$cast_format",
  "`CAST(value AS type FORMAT model [AT TIME ZONE zone])` converts to or from text by a format model.",
  [
    overload([BYTES, target("STRING"), STRING], STRING, ({ budget }, bytes: Uint8Array, _: string, format: string) => {
      budget.allowValue(bytes.length * BYTE_BITS);
      return bytesFormat(format).print(bytes);
    }),
    overload([STRING, target("BYTES"), STRING], BYTES, ({ budget }, text: string, _: string, format: string) => {
      budget.step(text.length);
      return bytesFormat(format).read(text);
    }),
    ...[INT64, NUMERIC, FLOAT64].map((type) =>
      overload([type, target("STRING"), STRING], STRING, (context, number: AnyNumber, _: string, format: string) => {
        allowFormat(context, format);
        return printNumber(readNumberModel(format), number);
      }),
    ),
    ...MOMENT_KINDS.flatMap(momentOverloads),
  ],
);
