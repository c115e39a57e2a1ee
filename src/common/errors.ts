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
  | "unavailable";

/** A place in a query or an imported file. Both numbers count from 1. */
export interface Place {
  readonly line: number;
  readonly column?: number;
}

export interface ErrorDetails {
  readonly place?: Place;
  readonly hint?: string;
  /** For `limit_exceeded`: the name of the limit. */
  readonly limit?: string;
  /** For an ASSERT that failed: its text after AS, or empty if it has none. */
  readonly assertion?: string;
}

/** The one error class of every layer. Anything else that is thrown is a bug. */
export class GqlError extends Error {
  readonly code: ErrorCode;
  readonly hint: string | undefined;
  readonly limit: string | undefined;
  readonly assertion: string | undefined;
  place: Place | undefined;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message);
    this.name = "GqlError";
    this.code = code;
    this.place = details.place;
    this.hint = details.hint;
    this.limit = details.limit;
    this.assertion = details.assertion;
  }
}

export function invalidQuery(message: string, place?: Place, hint?: string): GqlError {
  return new GqlError("invalid_query", message, { place, hint });
}

export function runtimeError(message: string, hint?: string): GqlError {
  return new GqlError("runtime_error", message, { hint });
}

export function unsupported(feature: string, place?: Place, hint?: string): GqlError {
  return new GqlError("unsupported", `${feature} is not supported`, { place, hint });
}

export function badRequest(message: string, place?: Place, hint?: string): GqlError {
  return new GqlError("bad_request", message, { place, hint });
}

/** The errors that `SAFE.`, `SAFE_CAST` and `IFERROR` absorb. A spent budget is never one. */
export function isRuntimeError(error: unknown): error is GqlError {
  return error instanceof GqlError && error.code === "runtime_error";
}

/** Gives a place to an error from a lower layer that knew none. Use as `throw located(error, place)`. */
export function located(error: unknown, place: Place | undefined): unknown {
  if (error instanceof GqlError) error.place ??= place;
  return error;
}

/** The same error, with one more sentence in its hint. */
export function withFurtherHint({ code, message, place, hint, limit }: GqlError, advice: string): GqlError {
  return new GqlError(code, message, { place, limit, hint: hint === undefined ? advice : `${hint} ${advice}` });
}
