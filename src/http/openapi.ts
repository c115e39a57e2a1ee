import * as z from "zod";
import { IMPORT_OPTIONS } from "../transfer/options.ts";
import { ROUTES, type Route, TENANT_PATH } from "./routes/index.ts";
import { idempotencyKey, importMode, name, tokenId } from "./schemas.ts";

const TEXT = { schema: { type: "string" } };

export function openApiDocument(): object {
  const paths: Record<string, Record<string, object>> = {
    "/health": {
      get: { summary: "Check that the Worker is up", security: [], responses: { 200: { description: "It is" } } },
    },
  };
  for (const route of ROUTES) {
    const path = (TENANT_PATH + route.path).replace(/:(\w+)/g, "{$1}");
    paths[path] = { ...paths[path], [route.method.toLowerCase()]: operation(route) };
  }
  return {
    openapi: "3.1.0",
    info: { title: "durable-gql", version: "1", description: "GQL and GoogleSQL over graphs in Durable Objects." },
    security: [{ bearer: [] }],
    components: { securitySchemes: { bearer: { type: "http", scheme: "bearer" } }, schemas: replySchemas() },
    paths,
  };
}

function operation({ path, summary, body, handle }: Route): object {
  const isImport = path.endsWith("/import");
  const runsStatements = path === "/query" || path === "/batch";
  const parameters = [
    ...Array.from((TENANT_PATH + path).matchAll(/:(\w+)/g), ([, part]) =>
      parameter("path", part, part === "id" ? tokenId : name),
    ),
    ...(isImport || runsStatements ? [parameter("header", "Idempotency-Key", idempotencyKey)] : []),
    ...(isImport ? importParameters() : []),
    ...(path === "/query" ? [parameter("query", "graph", name)] : []),
  ];
  const content = {
    ...(body && { "application/json": { schema: jsonSchema(body) } }),
    ...(path === "/query" && { "application/gql": TEXT, "text/plain": TEXT }),
    ...(isImport && { "application/x-ndjson": TEXT, "text/csv": TEXT }),
  };
  return {
    operationId: handle.name,
    summary,
    parameters,
    requestBody: body || isImport ? { required: true, content } : undefined,
    responses: {
      200: { description: "Success", content: successContent(path) },
      default: { description: "An error", content: { "application/json": reference("Error") } },
    },
  };
}

function successContent(path: string): object {
  if (path === "/query")
    return { "application/json": reference("Result"), "application/x-ndjson": TEXT, "application/msgpack": {} };
  if (path === "/batch") return { "application/json": reference("Results"), "application/msgpack": {} };
  return path.endsWith("/export")
    ? { "application/x-ndjson": TEXT }
    : { "application/json": { schema: { type: "object" } } };
}

function importParameters(): object[] {
  const options = Object.entries(IMPORT_OPTIONS).map(([option, { help }]) =>
    parameter("query", option, z.string().describe(help)),
  );
  return [parameter("query", "mode", importMode), ...options];
}

function replySchemas(): object {
  const counts = Object.fromEntries(
    ["rows", "steps", "storageReads", "storageWrites", "cacheHits"].map((count) => [count, z.int()]),
  );
  const result = z.object({
    columns: z.array(z.object({ name: z.string(), type: z.string() })),
    rows: z.array(z.array(z.unknown())),
    warnings: z.array(z.string()),
    stats: z.object({ ...counts, servedBy: z.enum(["object", "edge"]) }),
    bookmark: z.string().optional(),
  });
  const details = z.object({
    gqlstatus: z.string(),
    line: z.int(),
    column: z.int(),
    hint: z.string(),
    limit: z.string(),
  });
  return {
    Result: jsonSchema(result),
    Results: jsonSchema(z.object({ results: z.array(result) })),
    Error: jsonSchema(z.object({ error: details.partial().extend({ code: z.string(), message: z.string() }) })),
  };
}

function parameter(place: "path" | "query" | "header", called: string, schema: z.ZodType): object {
  return { name: called, in: place, required: place === "path", schema: jsonSchema(schema) };
}

function reference(schema: string): object {
  return { schema: { $ref: `#/components/schemas/${schema}` } };
}

function jsonSchema(schema: z.ZodType): object {
  return { ...z.toJSONSchema(schema, { io: "input" }), $schema: undefined };
}
