import { GqlError } from "../common/errors.ts";

interface PlatformFault {
  /** The platform gives these errors no code, so they are told by their words. */
  readonly words: RegExp;
  readonly message: string;
  readonly hint: string;
}

/** The platform's own limits. Sending the request again at once would only meet them again. */
const FAULTS: Readonly<Record<string, PlatformFault>> = {
  platformStorage: {
    words: /SQLITE_FULL|database or disk is full/i,
    message: "The storage of the graph or of the account is full",
    hint: "Nothing was written. Delete elements a few at a time, or drop a graph.",
  },
  platformPlan: {
    words: /exceeded .* free tier/i,
    message: "The account has spent its allowance on Cloudflare's Free plan",
    hint: "Daily allowances are renewed at 00:00 UTC. The Workers Paid plan has none.",
  },
  platformCpu: {
    words: /exceeded (?:its )?CPU time limit/i,
    message: "The graph's object ran out of CPU time, and was restarted",
    hint: "Do less in one request, or raise limits.cpu_ms. To repeat a write safely, send an Idempotency-Key.",
  },
};

/** Null unless a call to an object failed at one of the platform's limits. */
export function platformLimitIn(error: unknown): GqlError | null {
  if (!(error instanceof Error) || error instanceof GqlError) return null;
  for (const [limit, { words, message, hint }] of Object.entries(FAULTS)) {
    if (words.test(error.message)) return new GqlError("limit_exceeded", `${message} (${limit})`, { limit, hint });
  }
  return null;
}

/** Only the operator can mend these, so they are logged as errors. */
export function isPlatformLimit(limit: string | undefined): boolean {
  return limit !== undefined && Object.hasOwn(FAULTS, limit);
}
