import type * as z from "zod";
import type { AppContext } from "../context.ts";
import type { ReplyName } from "../replies.ts";
import {
  backupQuery,
  batchRequest,
  copyRequest,
  graphQuery,
  importQuery,
  pageQuery,
  queryRequest,
  quotaRequest,
  recoverRequest,
  restoreQuery,
  tokenRequest,
} from "../schemas.ts";
import { backUpGraph, copyGraph, recoverGraph, restoreGraph } from "./backups.ts";
import { checkIntegrity, createGraph, describeGraph, dropGraph, listGraphs } from "./graphs.ts";
import { declineMcpEvents, mcp } from "./mcp.ts";
import { DESCRIPTOR_SET, getProtos, putProtos } from "./protos.ts";
import { batch, query } from "./query.ts";
import { deleteTenant, describeTenant, listTenants, putQuota } from "./tenants.ts";
import { createToken, deleteToken, listTokens } from "./tokens.ts";
import { exportGraph, importGraph } from "./transfer.ts";

export const TENANTS_PATH = "/v1/tenants";

/** `/openapi.json` is made from these. */
export interface Route {
  /** OpenAPI's `operationId`. The handler's own name does not survive minifying. */
  readonly id: string;
  readonly method: "GET" | "POST" | "PUT" | "DELETE";
  /** Below `TENANTS_PATH`. */
  readonly path: string;
  readonly summary: string;
  /** The JSON body, and the media types of any other. */
  readonly body?: z.ZodType;
  readonly takes?: readonly string[];
  /** The parameters in the URL. */
  readonly query?: z.ZodObject;
  /** The media types of the reply, which by default is JSON. */
  readonly gives?: readonly string[];
  readonly reply?: ReplyName;
  /** Whether it heeds an `Idempotency-Key`. */
  readonly isKeyed?: boolean;
  /** Runs once the caller is known to have some access to the tenant. */
  readonly handle: (c: AppContext) => Promise<Response>;
}

const GRAPH = "/:tenant/graphs/:graph";
const NDJSON = "application/x-ndjson";

export const ROUTES: readonly Route[] = [
  {
    id: "query",
    method: "POST",
    path: "/:tenant/query",
    summary: "Run a query",
    body: queryRequest,
    takes: ["application/gql", "text/plain"],
    query: graphQuery,
    gives: ["application/json", NDJSON, "application/msgpack"],
    reply: "Result",
    isKeyed: true,
    handle: query,
  },
  {
    id: "batch",
    method: "POST",
    path: "/:tenant/batch",
    summary: "Run statements in one transaction",
    body: batchRequest,
    gives: ["application/json", "application/msgpack"],
    reply: "Results",
    isKeyed: true,
    handle: batch,
  },
  {
    id: "mcp",
    method: "POST",
    path: "/:tenant/mcp",
    summary: "Answer a message of the Model Context Protocol",
    takes: ["application/json"],
    gives: ["application/json", "text/event-stream"],
    handle: mcp,
  },
  {
    id: "declineMcpEvents",
    method: "GET",
    path: "/:tenant/mcp",
    summary: "Answer 405, since MCP has no events here",
    handle: declineMcpEvents,
  },
  {
    id: "listGraphs",
    method: "GET",
    path: "/:tenant/graphs",
    summary: "List the tenant's graphs",
    reply: "Graphs",
    handle: listGraphs,
  },
  {
    id: "createGraph",
    method: "PUT",
    path: GRAPH,
    summary: "Create a graph if it is missing",
    isKeyed: true,
    reply: "CreatedGraph",
    handle: createGraph,
  },
  {
    id: "describeGraph",
    method: "GET",
    path: GRAPH,
    summary: "Describe a graph",
    reply: "Graph",
    handle: describeGraph,
  },
  {
    id: "dropGraph",
    method: "DELETE",
    path: GRAPH,
    summary: "Drop a graph",
    isKeyed: true,
    reply: "DroppedGraph",
    handle: dropGraph,
  },
  {
    id: "importGraph",
    method: "POST",
    path: `${GRAPH}/import`,
    summary: "Import NDJSON or CSV",
    takes: [NDJSON, "text/csv"],
    query: importQuery,
    isKeyed: true,
    reply: "Import",
    handle: importGraph,
  },
  {
    id: "exportGraph",
    method: "GET",
    path: `${GRAPH}/export`,
    summary: "Export as NDJSON",
    gives: [NDJSON],
    handle: exportGraph,
  },
  {
    id: "putProtos",
    method: "PUT",
    path: `${GRAPH}/protos`,
    summary: "Register a FileDescriptorSet",
    takes: [DESCRIPTOR_SET],
    reply: "Protos",
    handle: putProtos,
  },
  {
    id: "getProtos",
    method: "GET",
    path: `${GRAPH}/protos`,
    summary: "Give the FileDescriptorSet",
    gives: [DESCRIPTOR_SET],
    handle: getProtos,
  },
  {
    id: "backUpGraph",
    method: "GET",
    path: `${GRAPH}/backup`,
    summary: "Back a graph up",
    query: backupQuery,
    gives: [NDJSON],
    handle: backUpGraph,
  },
  {
    id: "restoreGraph",
    method: "POST",
    path: `${GRAPH}/restore`,
    summary: "Make a graph from a backup",
    takes: [NDJSON],
    query: restoreQuery,
    isKeyed: true,
    reply: "RestoredGraph",
    handle: restoreGraph,
  },
  {
    id: "copyGraph",
    method: "POST",
    path: `${GRAPH}/copy`,
    summary: "Copy a graph",
    body: copyRequest,
    isKeyed: true,
    reply: "RestoredGraph",
    handle: copyGraph,
  },
  {
    id: "recoverGraph",
    method: "POST",
    path: `${GRAPH}/recover`,
    summary: "Take a graph back in time (admin)",
    body: recoverRequest,
    reply: "RecoveredGraph",
    handle: recoverGraph,
  },
  {
    id: "checkIntegrity",
    method: "GET",
    path: `${GRAPH}/integrity`,
    summary: "Check a graph's storage (admin)",
    reply: "Integrity",
    handle: checkIntegrity,
  },
  {
    id: "createToken",
    method: "POST",
    path: "/:tenant/tokens",
    summary: "Issue a token (admin)",
    body: tokenRequest,
    reply: "Token",
    handle: createToken,
  },
  {
    id: "listTokens",
    method: "GET",
    path: "/:tenant/tokens",
    summary: "List tokens (admin)",
    query: pageQuery,
    reply: "Tokens",
    handle: listTokens,
  },
  {
    id: "deleteToken",
    method: "DELETE",
    path: "/:tenant/tokens/:id",
    summary: "Revoke a token (admin)",
    reply: "RevokedToken",
    handle: deleteToken,
  },
  {
    id: "listTenants",
    method: "GET",
    path: "",
    summary: "List the tenants (admin)",
    query: pageQuery,
    reply: "Tenants",
    handle: listTenants,
  },
  {
    id: "describeTenant",
    method: "GET",
    path: "/:tenant",
    summary: "Give a tenant's sizes and quota",
    query: pageQuery,
    reply: "Tenant",
    handle: describeTenant,
  },
  {
    id: "deleteTenant",
    method: "DELETE",
    path: "/:tenant",
    summary: "Drop a tenant's graphs and end its tokens (admin)",
    reply: "DeletedTenant",
    handle: deleteTenant,
  },
  {
    id: "putQuota",
    method: "PUT",
    path: "/:tenant/quota",
    summary: "Set a tenant's quota (admin)",
    body: quotaRequest,
    reply: "Quota",
    handle: putQuota,
  },
];
