import { badRequest } from "../../common/errors.ts";
import { type Agent, answerMcp } from "../../mcp/index.ts";
import { limitsOf } from "../../objects/env.ts";
import { parsingBytes } from "../../protocol/carried-statements.ts";
import { bodyText, parsedJson } from "../body.ts";
import type { AppContext } from "../context.ts";
import { foreignOrigin, originsIn } from "../cross-site.ts";
import { reportError } from "../errors.ts";
import { graphNames } from "./graphs.ts";
import { callerOf } from "./query.ts";

export async function mcp(c: AppContext): Promise<Response> {
  const message = heldJson(c, await bodyText(c, limitsOf(c.env)));
  refuseForeignOrigin(c);
  // Only the revision 2025-03-26 had batches. One would run any number of queries for one turn at the rate limit.
  if (Array.isArray(message)) throw badRequest("Send one JSON-RPC message in each request");
  return answerMcp(agentOf(c), c.req.raw, message);
}

/** Clients of earlier revisions ask for a stream of events, and take this status alone to mean that there is none. */
export async function declineMcpEvents(): Promise<Response> {
  return new Response(null, { status: 405, headers: { allow: "POST" } });
}

/** Unlike a query's parsed body, it stays until the reply is made, beside the text that goes to the graph. */
function heldJson(c: AppContext, text: string): unknown {
  const limits = limitsOf(c.env);
  const lease = c.get("heldBody");
  lease?.resize(lease.bytes + parsingBytes(text, limits), lease.pooledBytes);
  return parsedJson(text, limits);
}

function agentOf(c: AppContext): Agent {
  return {
    ...callerOf(c),
    mayWrite: c.get("access").scope !== "read",
    graphNames: () => graphNames(c),
    parseJson: (text) => heldJson(c, text),
    report: (thrown) => reportError(thrown, c),
  };
}

/** The protocol requires this of every request, whatever its credentials. */
function refuseForeignOrigin(c: AppContext): void {
  const origin = c.req.header("origin");
  const allowed = [new URL(c.req.url).origin, ...originsIn(c.env.CORS_ORIGINS)];
  if (origin === undefined || allowed.includes(origin) || allowed.includes("*")) return;
  throw foreignOrigin();
}
