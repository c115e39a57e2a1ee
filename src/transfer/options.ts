import { badRequest } from "../common/errors.ts";
import { excerpt } from "../values/strings.ts";

/** An import's options, by the names that the route takes. Hints write one as `name=value`. */
export type Options = ReadonlyMap<string, string>;

export interface OptionDefinition {
  /** What its value is called in the command's help. */
  readonly value: string;
  readonly help: string;
}

/** For every format. */
export const GENERAL_OPTIONS = {
  missingNodes: { value: "ACTION", help: "create an edge's unknown end as a node, or skip the edge" },
  sourceLabel: { value: "LABEL", help: "The label of a node that is created as a source" },
  targetLabel: { value: "LABEL", help: "The label of a node that is created as a target" },
  charset: { value: "NAME", help: "The file's encoding, such as windows-1251, when it is not Unicode" },
} satisfies Record<string, OptionDefinition>;

/** What the rows and columns are. The command applies these to the formats that it converts, too. */
export const LAYOUT_OPTIONS = {
  label: { value: "LABEL", help: "The label of every row" },
  id: { value: "COLUMN", help: "The element's id, by name or by position from 1" },
  source: { value: "COLUMN", help: "The id of an edge's first node" },
  target: { value: "COLUMN", help: "The id of an edge's second node" },
  idPrefix: { value: "TEXT", help: "Put before each id, to keep apart ids that repeat between files" },
  sourcePrefix: { value: "TEXT", help: "Put before each source" },
  targetPrefix: { value: "TEXT", help: "Put before each target" },
  properties: { value: "LIST", help: "The only columns to keep as properties. Empty for none" },
  types: { value: "LIST", help: "Types to use instead of inferred ones, such as zip:STRING,tags:STRING[]" },
  listDelimiter: { value: "TEXT", help: "What separates a list's items, when it is not a semicolon" },
  decimal: { value: "MARK", help: "point or comma, where the numbers leave it open" },
  dates: { value: "ORDER", help: "DMY or MDY, for dates such as 01/02/2024" },
} satisfies Record<string, OptionDefinition>;

/** How CSV text is written. */
export const CSV_OPTIONS = {
  header: { value: "BOOLEAN", help: "CSV: true or false, where the first row leaves it open" },
  columns: { value: "LIST", help: "CSV: names for a file with no header" },
  delimiter: { value: "CHARACTER", help: "CSV: what is between fields, or tab, or whitespace. Detected by default" },
  quote: { value: "KIND", help: "CSV: double, or none if a quote is ordinary text" },
  escape: { value: "CHARACTER", help: "CSV: what escapes a quote, when it is not written twice" },
  null: { value: "TEXT", help: "CSV: the unquoted text that means NULL in any column, instead of \\N" },
} satisfies Record<string, OptionDefinition>;

export const IMPORT_OPTIONS = { ...LAYOUT_OPTIONS, ...GENERAL_OPTIONS, ...CSV_OPTIONS };

export function choiceOf<Choice extends string>(
  options: Options,
  name: string,
  choices: readonly Choice[],
): Choice | undefined {
  const given = options.get(name);
  const choice = choices.find((candidate) => candidate.toLowerCase() === given?.toLowerCase());
  if (given !== undefined && choice === undefined)
    throw badRequest(`The option ${name} must be ${choices.join(" or ")}, not ${excerpt(given)}`);
  return choice;
}

/** The items of an option such as `a,b`. One that holds a comma is written in double quotes. */
export function listOf(options: Options, name: string): string[] | undefined {
  const given = options.get(name);
  if (given === undefined) return undefined;
  if (given.trim() === "") return [];
  return Array.from(`${given},`.matchAll(/ *"((?:[^"]|"")*)" *,|([^,]*),/gy), ([, quoted, bare]) =>
    quoted === undefined ? bare.trim() : quoted.replaceAll('""', '"'),
  );
}

/** A piece of the user's file, as a message shows it. */
export function shown(text: string): string {
  return JSON.stringify(excerpt(text));
}
