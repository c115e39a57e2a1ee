import * as z from "zod";
import { toDotPath } from "zod/v4/core";
import { MARK } from "../backup/index.ts";
import { DIALECTS } from "../common/dialect.ts";
import { badRequest } from "../common/errors.ts";
import { BOOKMARK } from "../protocol/bookmark.ts";
import { IMPORT_OPTIONS } from "../transfer/options.ts";
import { excerpt } from "../values/strings.ts";
import { findTimeZone } from "../values/time/zone.ts";
import { LONGEST_LIFE_SECONDS } from "./tokens.ts";

/** What requests must look like. `/openapi.json` is made from these too. */

const NAME = /^[A-Za-z0-9_][A-Za-z0-9_-]{0,62}$/;
const NAME_RULE = "must be 1 to 63 letters, digits, _ or -, and not start with -";
const DEFAULT_LIFE_SECONDS = 30 * 24 * 60 * 60;

export const name = z.string().regex(NAME, NAME_RULE);

const dialect = z.enum(DIALECTS).nullish().describe("By default the query's first words decide.");

const exact = z.boolean().nullish().describe("Gives every value in its exact form, inside elements too.");

const statement = z.object({
  query: z.string(),
  params: z.looseObject({}).nullish().describe("Values for $name or @name, in their exact form."),
  dialect,
  exact,
});

const settings = {
  graph: name.nullish().describe("A graph named in the query wins over this."),
  timeZone: z
    .string()
    .refine((zone) => findTimeZone(zone) !== null, "must be an IANA name, such as Europe/Paris")
    .nullish(),
  maxStaleness: z.number().nonnegative().nullish().describe("Seconds. Above 0, the Worker may answer from its cache."),
  bookmark: z.string().regex(BOOKMARK, "must come from an earlier reply").nullish(),
};

export const queryRequest = statement.extend(settings);
export const batchRequest = z.object({ statements: z.array(statement), dialect, exact, ...settings });

export const tokenRequest = z.strictObject({
  scope: z.enum(["read", "write"]),
  graph: name.nullish(),
  expiresIn: z.int().min(1).max(LONGEST_LIFE_SECONDS).default(DEFAULT_LIFE_SECONDS).describe("Seconds."),
});

export const quotaRequest = z.strictObject({
  graphs: z.int().min(0).nullish().describe("How many graphs the tenant may have. Left out, any number."),
  graphBytes: z.int().min(0).nullish().describe("How large each may grow, as sizeBytes counts it."),
});

export const pageQuery = z.object({ after: z.string().max(64).optional().describe("The next of the page before.") });

export const backupQuery = z.object({
  after: z
    .string()
    .refine((mark) => mark === "" || MARK.test(mark), "must be the mark of a backup's line")
    .optional()
    .describe("For a backup in parts: empty at first, and then the mark of the last line so far."),
});

export const restoreQuery = z.object({
  part: z
    .string()
    .regex(/^\d{1,9}$/, "must be a whole number")
    .optional()
    .describe("For a restore in parts: from 0."),
  more: z.enum(["true", "false"]).optional().describe("Whether another part follows."),
});

export const copyRequest = z.strictObject({
  to: name.describe("The new graph."),
  part: z.int().min(0).optional().describe("To copy one part in each request: 0, and then each reply's nextPart."),
});

export const recoverRequest = z.strictObject({
  at: z.iso.datetime({ offset: true, error: "must be a time with its zone, as in 2026-05-01T12:00:00Z" }).optional(),
  undo: z.string().min(1).max(256).optional().describe("In place of at: the undo of an earlier recovery."),
});

export const importMode = z.enum(["insert", "upsert", "merge"]).default("insert");
export const importQuery = z.object({
  mode: importMode,
  ...Object.fromEntries(
    Object.entries(IMPORT_OPTIONS).map(([option, { help }]) => [option, z.string().describe(help)]),
  ),
});
export const graphQuery = z.object({ graph: name });
export const idempotencyKey = z.string().min(1).max(255).optional();
export const tokenId = z.uuid();

export function validated<Schema extends z.ZodType>(schema: Schema, data: unknown, subject: string): z.infer<Schema> {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw badRequest(`${path.length === 0 ? subject : toDotPath(path)}: ${message.slice(0, 200).toWellFormed()}`);
}

export function checkedName(text: string, subject: "tenant" | "graph"): string {
  if (NAME.test(text)) return text;
  throw badRequest(`The ${subject} name ${JSON.stringify(excerpt(text))} ${NAME_RULE}`);
}
