import { type ErrorCode, GqlError } from "../common/errors.ts";
import { DEFAULT_LIMITS, limitExceeded } from "../common/limits.ts";

/** An error as the API shows it. It is plain data, so it also crosses an RPC. */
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

export interface Failure {
  readonly error: ErrorBody;
}

/** The classes of ISO/IEC 39075 that our codes fall under. */
const GQLSTATUS: Partial<Record<ErrorCode, string>> = {
  syntax_error: "42001",
  invalid_query: "42000",
  runtime_error: "22000",
};

/** Null if the error is a bug rather than an answer. */
export function failureOf(thrown: unknown): Failure | null {
  const isStackOverflow = thrown instanceof RangeError && /call stack/.test(thrown.message);
  const error = isStackOverflow ? limitExceeded("nesting", DEFAULT_LIMITS) : thrown;
  if (!(error instanceof GqlError)) return null;
  const { code, message, place, hint, limit, assertion } = error;
  const gqlstatus = GQLSTATUS[code];
  return { error: { code, message, gqlstatus, line: place?.line, column: place?.column, hint, limit, assertion } };
}

export const INTERNAL_FAILURE: Failure = { error: { code: "internal", message: "Something went wrong on the server" } };

function isFailure(outcome: unknown): outcome is Failure {
  return typeof outcome === "object" && outcome !== null && "error" in outcome;
}

/** For an RPC's callee: expected errors go back as data. */
export async function asOutcome<Result>(work: () => Result | Promise<Result>): Promise<Result | Failure> {
  try {
    return await work();
  } catch (thrown) {
    const failure = failureOf(thrown);
    if (failure === null) throw thrown;
    return failure;
  }
}

/** For an RPC's caller: throws what `asOutcome` caught. */
export function unwrap<Result>(outcome: Result | Failure): Result {
  if (!isFailure(outcome)) return outcome;
  const { code, message, line, column, ...details } = outcome.error;
  throw new GqlError(code, message, { ...details, place: line === undefined ? undefined : { line, column } });
}
