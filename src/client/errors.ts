/** The service's codes, and `network` for a request that got no usable reply. */
export type ErrorCode =
  | "syntax_error"
  | "invalid_query"
  | "runtime_error"
  | "unsupported"
  | "bad_request"
  | "unauthorized"
  | "forbidden"
  | "graph_not_found"
  | "not_found"
  | "constraint_violation"
  | "limit_exceeded"
  | "internal"
  | "unavailable"
  | "network";

export interface ErrorBody {
  readonly code: ErrorCode;
  readonly message: string;
  readonly gqlstatus?: string;
  readonly line?: number;
  readonly column?: number;
  readonly hint?: string;
  readonly limit?: string;
  readonly assertion?: string;
}

export class DurableGqlError extends Error {
  override readonly name = "DurableGqlError";
  readonly code: ErrorCode;
  /** Undefined when no reply came, or when the error ended a stream. */
  readonly status: number | undefined;
  readonly gqlstatus: string | undefined;
  readonly line: number | undefined;
  readonly column: number | undefined;
  readonly hint: string | undefined;
  /** For `limit_exceeded`: the name of the limit. */
  readonly limit: string | undefined;
  /** Only for an ASSERT that failed: its text after AS, or empty if it has none. */
  readonly assertion: string | undefined;

  constructor(body: ErrorBody, details: { readonly status?: number; readonly cause?: unknown } = {}) {
    super(body.message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = body.code;
    this.status = details.status;
    this.gqlstatus = body.gqlstatus;
    this.line = body.line;
    this.column = body.column;
    this.hint = body.hint;
    this.limit = body.limit;
    this.assertion = body.assertion;
  }
}

/** An abort stays what the caller's signal made it. */
export function networkError(cause: unknown, signal: AbortSignal | undefined): unknown {
  if (signal?.aborted) return signal.reason;
  if (cause instanceof DurableGqlError) return cause;
  const root = cause instanceof Error && cause.cause instanceof Error ? cause.cause : cause;
  const message = `The service gave no usable reply: ${root instanceof Error ? root.message || root.name : root}`;
  return new DurableGqlError({ code: "network", message }, { cause });
}
