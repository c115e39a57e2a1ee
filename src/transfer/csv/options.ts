import { badRequest } from "../../common/errors.ts";
import { excerpt } from "../../values/strings.ts";

export const CSV_OPTIONS = {
  label: "CSV: the label of every row.",
  id: "CSV: the column of a node's or an edge's id, by name or by position from 1.",
  source: "CSV: the column of the id of an edge's first node.",
  target: "CSV: the column of the id of an edge's second node.",
  idPrefix: "CSV: put before each id, to keep apart ids that repeat between files.",
  sourcePrefix: "CSV: put before each source.",
  targetPrefix: "CSV: put before each target.",
  types: "CSV: types to use instead of the inferred ones, such as zip:STRING,tags:STRING[].",
  delimiter: "CSV: the character between fields, or tab. Detected by default.",
  decimal: "CSV: point or comma, where the numbers leave it open.",
  dates: "CSV: DMY or MDY, for dates such as 01/02/2024.",
  header: "CSV: true or false, where the first row leaves it open.",
};

export type CsvOptions = ReadonlyMap<string, string>;

export function choiceOf<Choice extends string>(
  options: CsvOptions,
  name: keyof typeof CSV_OPTIONS,
  choices: readonly Choice[],
): Choice | undefined {
  const given = options.get(name);
  const choice = choices.find((candidate) => candidate.toLowerCase() === given?.toLowerCase());
  if (given !== undefined && choice === undefined)
    throw badRequest(`The option ${name} must be ${choices.join(" or ")}, not ${excerpt(given)}`);
  return choice;
}
