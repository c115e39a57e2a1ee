import { runtimeError } from "../../common/errors.ts";
import { excerpt } from "../../values/strings.ts";
import type { Value } from "../../values/value.ts";
import { hasAspect, type MomentKind } from "../temporal/moment.ts";
import type { Fields } from "./moment-fields.ts";

// ISO 8601, with or without its separators, and cut short after any field. Each group is named for its field.

const DATE_TEXTS = [
  /^(?<year>\d{4})(?:-?(?<month>\d\d)(?:-?(?<day>\d\d))?)?$/,
  /^(?<year>\d{4})-?(?<ordinalDay>\d{3})$/,
  /^(?<year>\d{4})-(?<month>\d\d?)-(?<day>\d\d?)$/,
  /^(?<year>\d{4})-?W(?<week>\d\d)(?:-?(?<dayOfWeek>\d))?$/,
  /^(?<year>\d{4})-?Q(?<quarter>\d)(?:-?(?<dayOfQuarter>\d\d))?$/,
];
const TIME_TEXT =
  /^T?(?<hour>\d\d)(?::?(?<minute>\d\d)(?::?(?<second>\d\d)(?:[.,](?<nanosecond>\d{1,9}))?)?)?(?<offset>Z|[+-]\d\d(?::?\d\d)?)?(?:\[(?<region>[^\]]+)\])?$/;

type Groups = Readonly<Record<string, string | undefined>>;

function dateGroups(text: string): Groups | undefined {
  return DATE_TEXTS.map((form) => form.exec(text)?.groups).find((groups) => groups !== undefined);
}

function groupsOf(text: string, kind: MomentKind): Groups | undefined {
  if (kind === "DATE") return dateGroups(text);
  if (kind === "TIME") return TIME_TEXT.exec(text)?.groups;
  const split = text.indexOf("T");
  if (split < 0) return dateGroups(text);
  const [date, time] = [dateGroups(text.slice(0, split)), TIME_TEXT.exec(text.slice(split))?.groups];
  return date && time && { ...date, ...time };
}

/** The fields that the text spells, as a constructor's map would give them. */
export function fieldsOfText(text: string, kind: MomentKind): Fields {
  const groups = groupsOf(text.trim(), kind);
  const { offset, region, nanosecond, ...numbers } = groups ?? {};
  const zone = offset ?? region;
  if (groups === undefined || (zone !== undefined && !hasAspect(kind, "zone"))) {
    throw runtimeError(`Invalid ${kind} value: "${excerpt(text)}"`, "Write it as ISO 8601 does.");
  }
  const fields = new Map<string, Value>();
  for (const [name, digits] of Object.entries(numbers)) if (digits !== undefined) fields.set(name, Number(digits));
  if (nanosecond !== undefined) fields.set("nanosecond", Number(nanosecond.padEnd(9, "0")));
  if (zone !== undefined) fields.set("timezone", zone);
  return fields;
}
