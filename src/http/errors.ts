import type { ErrorCode } from "../common/errors.ts";
import { type ErrorBody, failureOf, INTERNAL_FAILURE } from "../protocol/failure.ts";
import type { AppContext } from "./context.ts";
import { logRequest } from "./log.ts";

const STATUSES: Readonly<Record<ErrorCode, number>> = {
  syntax_error: 400,
  invalid_query: 400,
  runtime_error: 400,
  unsupported: 400,
  bad_request: 400,
  unauthorized: 401,
  forbidden: 403,
  graph_not_found: 404,
  not_found: 404,
  constraint_violation: 409,
  limit_exceeded: 422,
  internal: 500,
  unavailable: 503,
};

export const ERROR_CODES = Object.keys(STATUSES) as ErrorCode[];

/** The request itself was too large. */
const SIZE_LIMITS = new Set(["bodyBytes", "queryBytes", "parameterValues", "batchStatements", "importLineBytes"]);
/** The same request may succeed later. */
const LOAD_LIMITS = new Set([
  "rate",
  "openStreams",
  "isolateBytes",
  "isolateMemoryBytes",
  "isolateBodyBytes",
  "largeImports",
]);

/** Logs an error, and gives what a caller may see of it. */
export function reportError(thrown: unknown, c: AppContext): ErrorBody {
  const failure = failureOf(thrown);
  const { error } = failure ?? INTERNAL_FAILURE;
  logRequest(c, statusOf(error), error, failure === null ? thrown : undefined);
  return error;
}

/** The one place where errors become responses. */
export function errorResponse(thrown: unknown, c: AppContext): Response {
  const error = reportError(thrown, c);
  const status = statusOf(error);
  const headers = new Headers({ "content-type": "application/json" });
  if (status === 429 || status === 503) headers.set("retry-after", "1");
  if (status === 401) headers.set("www-authenticate", "Bearer");
  return new Response(JSON.stringify({ error }), { status, headers });
}

function statusOf({ code, limit = "" }: ErrorBody): number {
  if (SIZE_LIMITS.has(limit)) return 413;
  return LOAD_LIMITS.has(limit) ? 429 : STATUSES[code];
}
