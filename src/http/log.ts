import { isPlatformLimit } from "../objects/platform-errors.ts";
import type { ErrorBody } from "../protocol/failure.ts";
import type { AppContext } from "./context.ts";

/** One JSON line. Messages, query text and the URL's query can all quote a user's values, so none is logged. */
export function logRequest(c: AppContext, status: number, error?: ErrorBody, bug?: unknown): void {
  const isFault = status >= 500 || isPlatformLimit(error?.limit);
  if (!isFault && c.env.LOG_REQUESTS === "faults") return;
  const frames = bug instanceof Error ? bug.stack?.split("\n").filter((line) => /^\s+at /.test(line)) : undefined;
  const entry = {
    requestId: c.get("requestId"),
    method: c.req.method,
    path: c.req.path.slice(0, 256),
    status,
    code: error?.code,
    limit: error?.limit,
    bug: bug instanceof Error ? { name: bug.name, frames } : undefined,
  };
  (isFault ? console.error : console.log)(JSON.stringify(entry));
}
