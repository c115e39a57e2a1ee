import * as z from "zod";
import type * as client from "../client/replies.ts";
import type { GraphDetails, RecoveredGraph, RestoreReply } from "../objects/rpc.ts";
import type { GraphSize, Quota, TokenRecord } from "../objects/tenant-rpc.ts";
import type { Failure } from "../protocol/failure.ts";
import type { Stats } from "../protocol/stats.ts";
import type { IntegrityReport } from "../storage/index.ts";
import type { ImportReport } from "../transfer/import-body.ts";
import { ERROR_CODES } from "./errors.ts";

/**
 * The JSON replies, for `/openapi.json`. A schema that describes one of the service's types stops compiling when that
 * type changes, and test/local/openapi.test.ts holds every route's real reply to its schema.
 */

/** A type without its `readonly`. An optional member becomes a required one that says so, and thus must match too. */
type Shape<Type> = Type extends readonly (infer Item)[]
  ? Shape<Item>[]
  : Type extends object
    ? { -readonly [Key in keyof Type]-?: [Shape<Type[Key]>] }
    : Type;

/** Takes a schema only if it has just the members of `Real`, with the same types. */
function describing<Real>(): <Schema extends z.ZodType>(
  schema: Schema & Agreement<Shape<z.infer<Schema>>, Shape<Real>>,
) => Schema {
  return (schema) => schema;
}

type Agreement<Described, Real> = [Described, Real] extends [Real, Described] ? unknown : { mustDescribe: Real };

const count = (): z.ZodInt => z.int().min(0);

export function replySchemas() {
  const name = z.string();
  const names = z.array(name);
  const warnings = z.array(z.string());
  const bookmark = z.string();
  const next = z.string().optional().describe("If there is another page: pass this as after.");
  const kind = z.enum(["node", "edge"]);
  const scope = z.enum(["read", "write"]);
  const counts = { nodeCount: count(), edgeCount: count() };
  const property = z.object({ name, type: z.string() });
  const definition = z.object({ name, kind, label: name, properties: names });
  const quota = describing<Quota>()(z.object({ graphs: count(), graphBytes: count() }).partial());
  const token = describing<TokenRecord>()(
    z.object({ id: z.string(), scope, graph: name.optional(), expiresAt: z.string() }),
  );
  const graphSize = describing<GraphSize>()(z.object(counts).partial().extend({ name, sizeBytes: count() }));
  const stats = describing<Stats>()(
    z
      .object({
        spilledKeys: count(),
        nodesCreated: count(),
        nodesDeleted: count(),
        edgesCreated: count(),
        edgesDeleted: count(),
        propertiesSet: count(),
        labelsAdded: count(),
        labelsRemoved: count(),
      })
      .partial()
      .extend({
        rows: count(),
        steps: count(),
        storageReads: count(),
        storageWrites: count(),
        cacheHits: count(),
        servedBy: z.enum(["object", "edge"]),
      }),
  );
  const trailer = { warnings, stats, bookmark: bookmark.optional() };
  const result = z.object({ columns: z.array(property), rows: z.array(z.array(z.unknown())), ...trailer });
  const importReport = describing<Omit<ImportReport, "rows" | "rowsSkipped" | "part">>()(
    z.object({
      warnings,
      columns: z.array(property.extend({ position: count() })).optional(),
      delimiter: z.string().optional(),
    }),
  );
  const errorDetails = {
    gqlstatus: z.string(),
    line: count(),
    column: count(),
    hint: z.string(),
    limit: name,
    assertion: z.string().describe("Only for an ASSERT that failed: its text after AS, or empty if it has none."),
  };

  return {
    Result: result,
    Results: z.object({ results: z.array(result), ...trailer }),
    Error: describing<Failure>()(
      z.object({
        error: z
          .object(errorDetails)
          .partial()
          .extend({ code: z.enum(ERROR_CODES), message: z.string() }),
      }),
    ),
    Graphs: z.object({ graphs: z.array(z.object({ name })) }),
    CreatedGraph: z.object({ name, created: z.boolean() }),
    DroppedGraph: z.object({ name, dropped: z.literal(true) }),
    Graph: describing<GraphDetails>()(
      z.object({
        name,
        ...counts,
        labels: z.array(z.object({ name, kind, count: count(), properties: z.array(property) })),
        labelSets: z.array(z.object({ kind, labels: names, count: count() })),
        properties: z.array(property.extend({ kind })),
        indexes: z.array(
          definition.extend({
            method: z.enum(["btree", "vector", "text"]).optional(),
            otherLabels: names.optional(),
            options: z.record(name, z.union([z.string(), z.number(), z.boolean()])).optional(),
          }),
        ),
        constraints: z.array(
          definition.extend({ rule: z.enum(["unique", "notNull", "key", "type"]), type: z.string().optional() }),
        ),
        protos: names.optional(),
        formatVersion: count(),
        upgrading: z.boolean(),
        sizeBytes: count(),
        openStreams: count(),
        bookmark,
      }),
    ),
    Import: importReport.extend({ stats: stats.extend({ rowsSkipped: count() }), bookmark }),
    Protos: z.object({ protos: names, bookmark }),
    RestoredGraph: describing<RestoreReply>()(
      z
        .object({ nextPart: count(), ...counts, bookmark })
        .partial()
        .extend({ name }),
    ),
    RecoveredGraph: describing<RecoveredGraph>()(
      z.object({ name, exists: z.boolean(), bookmark: bookmark.optional() }),
    ).extend({ undo: z.string() }),
    Integrity: describing<IntegrityReport>()(
      z.object({ ok: z.boolean(), problems: z.array(z.string()), ...counts, keys: count() }),
    ).extend({ cacheBytes: z.number() }),
    Token: token.extend({ token: z.string(), tenant: name }),
    Tokens: z.object({ tokens: z.array(token), next }),
    RevokedToken: z.object({ id: z.string(), revoked: z.literal(true), warnings }),
    Tenants: z.object({ tenants: z.array(z.object({ name })), next }),
    Tenant: z.object({ name, graphs: z.array(graphSize), quota, next }),
    DeletedTenant: z.object({ name, deleted: z.literal(true), graphsDropped: count() }),
    Quota: z.object({ name, quota }),
  } satisfies Record<string, z.ZodType> & ClientSchemas;
}

/** The client's types must hold whatever these replies may be. */
interface ClientSchemas {
  Result: z.ZodType<client.Result<unknown[]>>;
  Graph: z.ZodType<client.GraphInfo>;
  Import: z.ZodType<client.ImportResult>;
  RecoveredGraph: z.ZodType<client.RecoveredGraph>;
  Token: z.ZodType<client.Token>;
  Tokens: z.ZodType<{ tokens: client.TokenInfo[] }>;
  Tenant: z.ZodType<client.TenantInfo>;
}

export type ReplyName = keyof ReturnType<typeof replySchemas>;
