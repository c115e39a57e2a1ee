// Loaded on the first MCP request. A bundler wraps all that this file imports in lazy initializers, so it takes only
// types from the engine. It must import "zod" itself: esbuild otherwise forgets to initialize that for other importers.
import { type CallToolResult, createMcpHandler, McpServer } from "@modelcontextprotocol/server";
import * as z from "zod";
import { DIALECTS } from "../common/dialect.ts";
import type { ErrorBody } from "../protocol/failure.ts";
import { DESCRIBE_GRAPH, INSTRUCTIONS, LIST_GRAPHS, PARAMS, READ_QUERY, WRITE_QUERY } from "./descriptions.ts";

const graphInput = z.object({ graph: z.string().describe("A name from list_graphs.") });
const queryInput = graphInput.extend({
  query: z.string(),
  // The schema shows plain optional types, since some clients mishandle a union with null. A null is still taken.
  params: z.unknown().optional().meta({ type: "object", additionalProperties: true, description: PARAMS }),
  dialect: z
    .preprocess((dialect) => dialect ?? undefined, z.enum(DIALECTS).optional())
    .optional()
    .describe("By default the query's first words decide."),
});

export type QueryArguments = z.infer<typeof queryInput>;

/** What one caller can do. Each gives its result as JSON text. */
export interface Tools {
  listGraphs(): Promise<string>;
  describeGraph(graph: string): Promise<string>;
  readQuery(fields: QueryArguments): Promise<string>;
  readonly writeQuery: Tools["readQuery"] | null;
  report(thrown: unknown): ErrorBody;
}

const READS = { readOnlyHint: true, openWorldHint: false };
const WRITES = { readOnlyHint: false, destructiveHint: true, idempotentHint: false, openWorldHint: false };

export async function serve(tools: Tools, request: Request, parsedBody: unknown): Promise<Response> {
  // The tools never change, so there is nothing to subscribe to, and every reply ends.
  const handler = createMcpHandler(() => serverOf(tools), { maxSubscriptions: 0, keepAliveMs: 0 });
  const response = await handler.fetch(request, { parsedBody });
  // An earlier revision's reply begins before its tool has run. Waiting keeps the request's body counted until then.
  return new Response(response.body && (await response.arrayBuffer()), response);
}

function serverOf({ listGraphs, describeGraph, readQuery, writeQuery, report }: Tools): McpServer {
  const server = new McpServer(
    { name: "durable-gql", version: "1" },
    { instructions: INSTRUCTIONS, capabilities: { tools: { listChanged: false } } },
  );
  // An error is a result too, and no failure of the protocol, so that the model sees it and can try again.
  const settle = (json: Promise<string>): Promise<CallToolResult> =>
    json.then(resultOf, (thrown) => ({ ...resultOf(JSON.stringify({ error: report(thrown) })), isError: true }));

  server.registerTool("list_graphs", { description: LIST_GRAPHS, annotations: READS }, () => settle(listGraphs()));
  const describing = { description: DESCRIBE_GRAPH, inputSchema: graphInput, annotations: READS };
  server.registerTool("describe_graph", describing, ({ graph }) => settle(describeGraph(graph)));
  const reading = { description: READ_QUERY, inputSchema: queryInput, annotations: READS };
  server.registerTool("read_query", reading, (fields) => settle(readQuery(fields)));
  const writing = { description: WRITE_QUERY, inputSchema: queryInput, annotations: WRITES };
  if (writeQuery !== null) server.registerTool("write_query", writing, (fields) => settle(writeQuery(fields)));
  return server;
}

function resultOf(text: string): CallToolResult {
  return { content: [{ type: "text", text }], structuredContent: JSON.parse(text) };
}
