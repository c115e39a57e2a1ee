import * as z from "zod";
import { replySchemas } from "./replies.ts";
import { ROUTES, type Route, TENANTS_PATH } from "./routes/index.ts";
import { idempotencyKey, name, tokenId } from "./schemas.ts";

const JSON_TYPE = "application/json";

export function openApiDocument(): object {
  const paths: Record<string, Record<string, object>> = {
    "/health": {
      get: { summary: "Check that the Worker is up", security: [], responses: { 200: { description: "It is" } } },
    },
  };
  for (const route of ROUTES) {
    const path = (TENANTS_PATH + route.path).replace(/:(\w+)/g, "{$1}");
    paths[path] = { ...paths[path], [route.method.toLowerCase()]: operation(route) };
  }
  const schemas = Object.fromEntries(
    Object.entries(replySchemas()).map(([reply, schema]) => [reply, jsonSchema(schema)]),
  );
  return {
    openapi: "3.1.0",
    info: { title: "durable-gql", version: "1", description: "GQL and GoogleSQL over graphs in Durable Objects." },
    security: [{ bearer: [] }],
    components: { securitySchemes: { bearer: { type: "http", scheme: "bearer" } }, schemas },
    paths,
  };
}

function operation({ id, path, summary, body, query, takes, gives = [JSON_TYPE], reply, isKeyed }: Route): object {
  const parameters = [
    ...Array.from(path.matchAll(/:(\w+)/g), ([, part]) => parameter("path", part, part === "id" ? tokenId : name)),
    ...(isKeyed ? [parameter("header", "Idempotency-Key", idempotencyKey)] : []),
    ...Object.entries(query?.shape ?? {}).map(([option, schema]) => parameter("query", option, schema)),
  ];
  const content = {
    ...(body && { [JSON_TYPE]: { schema: jsonSchema(body) } }),
    ...Object.fromEntries(takes?.map((type) => [type, contentOf(type)]) ?? []),
  };
  const success = Object.fromEntries(gives.map((type) => [type, contentOf(type, reply)]));
  return {
    operationId: id,
    summary,
    parameters,
    requestBody: body || takes ? { required: true, content } : undefined,
    responses: {
      200: { description: "Success", content: success },
      default: { description: "An error", content: { [JSON_TYPE]: reference("Error") } },
    },
  };
}

function contentOf(mediaType: string, reply?: string): object {
  if (mediaType === JSON_TYPE) return reply === undefined ? { schema: { type: "object" } } : reference(reply);
  return /^text\/|ndjson$|gql$/.test(mediaType) ? { schema: { type: "string" } } : {};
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
