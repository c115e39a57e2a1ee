import { badRequest, GqlError } from "../common/errors.ts";
import { limitsOf } from "../objects/env.ts";
import { type Reply, submitQuery } from "../service/queries.ts";
import type { Agent } from "./agent.ts";
import { cappedResult } from "./results.ts";
import type { QueryArguments } from "./server.ts";

/** From here on, JSON writes a whole number with an exponent, and it is read as FLOAT64. */
const FIRST_EXPONENTIAL = 1e21;

export async function readQuery(agent: Agent, fields: QueryArguments): Promise<string> {
  return cappedResult(await submit(readOnly(agent), fields), limitsOf(agent.env));
}

export async function writeQuery(agent: Agent, fields: QueryArguments): Promise<string> {
  return cappedResult(await submit(agent, fields), limitsOf(agent.env));
}

/** As NDJSON, so that a read runs only as far as its rows are wanted. */
function submit(agent: Agent, fields: QueryArguments): Promise<Reply> {
  const body = JSON.stringify({ ...fields, params: paramsOf(agent, fields) }, refuseRounded);
  return submitQuery(agent, { body, fields, format: "ndjson" });
}

/** Some clients and models send an object as its JSON text. */
function paramsOf(agent: Agent, { params = null }: QueryArguments): unknown {
  if (typeof params === "string" && params.trimStart().startsWith("{")) return agent.parseJson(params);
  if (typeof params === "object" && !Array.isArray(params)) return params;
  throw badRequest('params must be an object, such as {"name": "Ada"}');
}

/** Clients run a tool that is marked as read-only without asking their user, so it must not write with any token. */
function readOnly(agent: Agent): Agent {
  return {
    ...agent,
    addressOf(graph, writes) {
      if (!writes) return agent.addressOf(graph, writes);
      const hint = agent.mayWrite ? "Use write_query." : "This token may only read.";
      throw new GqlError("forbidden", "read_query cannot run a query that writes", { hint });
    },
  };
}

/** The arguments have been through doubles, here and probably in the client, so a large integer has lost digits. */
function refuseRounded(_name: string, value: unknown): unknown {
  if (typeof value !== "number") return value;
  const size = Math.abs(value);
  if (size <= Number.MAX_SAFE_INTEGER || (size >= FIRST_EXPONENTIAL && Number.isFinite(size))) return value;
  const hint = 'Write it as {"$int64": "9007199254740993"} or {"$float64": "1e18"}.';
  throw badRequest("A number in params is too large for JSON to hold exactly", undefined, hint);
}
