import * as z from "zod";
import { badRequest } from "../common/errors.ts";
import type { Limits } from "../common/limits.ts";
import { findTimeZone } from "../values/time/zone.ts";
import { checkJsonSize } from "../values/wire/index.ts";
import { type ColumnKind, TYPE_NAMES } from "./csv/column-types.ts";
import type { Reading } from "./csv/reading.ts";
import { DOUBLE_COLON, WHITESPACE } from "./csv/rows.ts";

/** The first line of one part of a file, in JSON: what the part needs to be read as the whole file would be. */
export interface Preamble {
  /** For CSV, whose part then has only rows of data. */
  readonly reading?: Reading;
  /** From the reply to the part before, in an upsert or a merge. */
  readonly claimedEdges?: string;
}

/** Each costs work for every row. */
const MOST_LABELS = 64;

/** Built on first use, to keep it out of the Worker's start. */
let schema: z.ZodType<Preamble> | undefined;

export function parsePreamble(line: string, limits: Limits): Preamble {
  schema ??= preambleSchema();
  checkJsonSize(line, limits);
  try {
    return schema.parse(JSON.parse(line));
  } catch {
    throw badRequest("Line 1 is not a preamble", { line: 1 }, "Use a command of the same release as the service.");
  }
}

function preambleSchema(): z.ZodType<Preamble> {
  const text = z.string().refine((value) => value.isWellFormed());
  const character = text.regex(/^[^"\r\n]$/);
  const position = z.int().nonnegative();
  const idColumn = z.strictObject({ position, prefix: text }).nullable();
  const type = z.strictObject({
    kind: z.enum(Object.keys(TYPE_NAMES) as ColumnKind[]),
    isList: z.boolean(),
    zone: text.refine((name) => findTimeZone(name) !== null).optional(),
    decimal: z.enum(["point", "comma"]),
    dates: z.enum(["DMY", "MDY"]).nullable(),
    listDelimiter: text.min(1).nullable(),
    isDeclared: z.boolean(),
  });
  const name = text.refine((value) => value !== "_id");
  const reading = z.strictObject({
    dialect: z.strictObject({
      delimiter: character.or(z.literal([DOUBLE_COLON, WHITESPACE])),
      hasQuotes: z.boolean(),
      escape: character.nullable(),
      nullText: text,
    }),
    identity: z.strictObject({
      id: idColumn,
      source: idColumn,
      target: idColumn,
      labels: z.array(text).max(MOST_LABELS),
      labelColumns: z.array(position).max(MOST_LABELS),
      labelDelimiter: text.min(1),
    }),
    columns: z
      .array(z.strictObject({ position, name, isNamed: z.boolean(), type: type.nullable() }))
      .refine((columns) => columns.every((column, at) => at === 0 || column.position > columns[at - 1].position)),
  });
  return z.strictObject({ reading: reading.optional(), claimedEdges: z.base64().optional() });
}
