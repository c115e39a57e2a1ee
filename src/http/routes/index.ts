import type * as z from "zod";
import type { AppContext } from "../context.ts";
import { batchRequest, queryRequest, tokenRequest } from "../schemas.ts";
import { checkIntegrity, createGraph, describeGraph, dropGraph, listGraphs } from "./graphs.ts";
import { batch, query } from "./query.ts";
import { createToken, deleteToken } from "./tokens.ts";
import { exportGraph, importGraph } from "./transfer.ts";

export const TENANT_PATH = "/v1/tenants/:tenant";

export interface Route {
  readonly method: "GET" | "POST" | "PUT" | "DELETE";
  /** Below `TENANT_PATH`. */
  readonly path: string;
  readonly summary: string;
  readonly body?: z.ZodType;
  /** Runs once the caller is known to have some access to the tenant. */
  readonly handle: (c: AppContext) => Promise<Response>;
}

export const ROUTES: readonly Route[] = [
  { method: "POST", path: "/query", summary: "Run a query", body: queryRequest, handle: query },
  { method: "POST", path: "/batch", summary: "Run statements in one transaction", body: batchRequest, handle: batch },
  { method: "GET", path: "/graphs", summary: "List the tenant's graphs", handle: listGraphs },
  { method: "PUT", path: "/graphs/:graph", summary: "Create a graph if it is missing", handle: createGraph },
  { method: "GET", path: "/graphs/:graph", summary: "Describe a graph", handle: describeGraph },
  { method: "DELETE", path: "/graphs/:graph", summary: "Drop a graph", handle: dropGraph },
  { method: "POST", path: "/graphs/:graph/import", summary: "Import NDJSON or CSV", handle: importGraph },
  { method: "GET", path: "/graphs/:graph/export", summary: "Export as NDJSON", handle: exportGraph },
  {
    method: "GET",
    path: "/graphs/:graph/integrity",
    summary: "Check a graph's storage (admin)",
    handle: checkIntegrity,
  },
  { method: "POST", path: "/tokens", summary: "Issue a token (admin)", body: tokenRequest, handle: createToken },
  { method: "DELETE", path: "/tokens/:id", summary: "Revoke a token (admin)", handle: deleteToken },
];
