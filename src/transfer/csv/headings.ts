import { badRequest } from "../../common/errors.ts";
import { findTimeZone } from "../../values/time/zone.ts";
import { shown } from "../options.ts";
import { type DeclaredType, declaredType } from "./column-types.ts";

export type Role = "id" | "source" | "target" | "label" | "ignored";

/** What one name in a header says, in the notations of `neo4j-admin import` and of Amazon Neptune. */
export interface Heading {
  readonly text: string;
  /** Empty if the column has none. */
  readonly name: string;
  readonly role?: Role;
  readonly declared?: DeclaredType;
  /** The `Film` of `:ID(Film)`. */
  readonly idSpace?: string;
  /** The `Film` of `:ID{label:Film}`. */
  readonly label?: string;
  /** What the heading asks for that is not done. */
  readonly unapplied?: readonly string[];
}

const ROLES: ReadonlyMap<string, Role> = new Map([
  [":id", "id"],
  [":start_id", "source"],
  [":end_id", "target"],
  [":label", "label"],
  [":type", "label"],
  [":ignore", "ignored"],
  ["~id", "id"],
  ["~from", "source"],
  ["~to", "target"],
  ["~label", "label"],
]);

/** Other tools' types that have no counterpart here. Their values stay text. */
const FOREIGN_TYPES = /^(?:point|vector)(?:\[\])?$/i;

/** `name:type(argument)[]{option:value}`, where a colon in the name has a backslash before it. */
const MARKED = /^((?:\\:|\\(?!:)|[^:\\])*):(\w+)(\[\])?(?:\(([^()]+)\))?(\[\])? ?(?:\{(.*)\})?$/;
const LONGEST_MARKED = 1024;

export function plainHeading(written: string): Heading {
  const text = written.replace(/\s+/g, " ").trim();
  return { text, name: text };
}

export function headingOf(written: string): Heading {
  const plain = plainHeading(written);
  const { text } = plain;
  if (text.startsWith("~") && ROLES.has(text.toLowerCase()))
    return { text, name: "", role: ROLES.get(text.toLowerCase()) };
  const match = text.length > LONGEST_MARKED ? null : MARKED.exec(text);
  if (match === null) return plain;
  const [, escapedName, word, earlyBrackets, argument, lateBrackets, braces = ""] = match;
  const typeName = word + (earlyBrackets ?? lateBrackets ?? "");
  const name = escapedName.replaceAll("\\:", ":").trim();
  if (FOREIGN_TYPES.test(typeName))
    return { text, name, declared: declaredType("STRING"), unapplied: [text.slice(escapedName.length + 1)] };
  const role = ROLES.get(`:${typeName.toLowerCase()}`);
  const declared = declaredType(typeName);
  if (role === undefined && declared === undefined) return plain;
  // Neptune's cardinality needs no action, since a row sets each property once.
  const isCardinality = argument === undefined || /^(?:single|set)$/i.test(argument);
  const heading = role === undefined ? { declared, unapplied: isCardinality ? [] : [argument] } : { idSpace: argument };
  const settings = braces.split(",").filter((setting) => setting.trim() !== "");
  return settings.reduce(withSetting, { text, name, role, ...heading });
}

function withSetting(heading: Heading, setting: string): Heading {
  const [, key = "", value] = /^ ?['"]?([\w-]+)['"]? ?: ?['"]?(.*?)['"]? ?$/.exec(setting) ?? [];
  const { role, declared, unapplied = [] } = heading;
  if (key.toLowerCase() === "timezone" && (declared?.kind === "DATETIME" || declared?.kind === "TIMESTAMP")) {
    if (findTimeZone(value) === null) throw badRequest(`The time zone ${shown(value)} in the header is not known`);
    return { ...heading, declared: { ...declared, kind: "TIMESTAMP", zone: value } };
  }
  if (key === "label" && role === "id") return { ...heading, label: value };
  if (key === "id-type" && role === "id" && declaredType(value)) return { ...heading, declared: declaredType(value) };
  return { ...heading, unapplied: [...unapplied, setting.trim()] };
}
