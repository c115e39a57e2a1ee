import { limitsOf } from "../../objects/env.ts";
import type { ReplyFormat } from "../../protocol/statements.ts";
import type { Caller } from "../../service/caller.ts";
import { mediaTypeOf, type Reply, submitBatch, submitQuery } from "../../service/queries.ts";
import { bodyText, parsedJson } from "../body.ts";
import type { AppContext } from "../context.ts";
import { heldReply } from "../held-reply.ts";
import { batchRequest, queryRequest, validated } from "../schemas.ts";
import { idempotencyKeyOf } from "../validation.ts";
import { addressOf } from "./graphs.ts";

export async function query(c: AppContext): Promise<Response> {
  const limits = limitsOf(c.env);
  const text = await bodyText(c, limits);
  const isBare = /^\s*(?:text\/plain|application\/gql)/i.test(c.req.header("content-type") ?? "");
  const body = isBare ? bareRequest(c, text) : text;
  const fields = validated(queryRequest, parsedJson(body, limits), "The body");
  const format = formatOf(c);
  return respond(c, submitQuery(callerOf(c), { body, fields, format, defaultGraph: c.req.query("graph") }), format);
}

export async function batch(c: AppContext): Promise<Response> {
  const limits = limitsOf(c.env);
  const body = await bodyText(c, limits);
  const fields = validated(batchRequest, parsedJson(body, limits), "The body");
  const format = formatOf(c) === "msgpack" ? "msgpack" : "json";
  return respond(c, submitBatch(callerOf(c), { body, fields, format, defaultGraph: c.req.query("graph") }), format);
}

export function callerOf(c: AppContext): Caller {
  return {
    env: c.env,
    tenant: c.get("tenant"),
    requestId: c.get("requestId"),
    addressOf: (graph, writes) => addressOf(c, writes, graph),
    idempotencyKey: () => idempotencyKeyOf(c),
  };
}

/** A body that is the query itself takes its settings from the URL. */
function bareRequest(c: AppContext, text: string): string {
  const { graph, dialect, timeZone, bookmark, maxStaleness, exact } = c.req.query();
  return JSON.stringify({
    query: text,
    graph,
    dialect,
    timeZone,
    bookmark,
    maxStaleness: maxStaleness && Number(maxStaleness),
    exact: exact === "true" || exact === "false" ? exact === "true" : exact,
  });
}

function formatOf(c: AppContext): ReplyFormat {
  const accept = c.req.header("accept") ?? "";
  if (accept.includes("application/x-ndjson")) return "ndjson";
  return accept.includes("msgpack") ? "msgpack" : "json";
}

/** The handlers leave the waiting to this, so that their parsed bodies can be freed meanwhile. */
async function respond(c: AppContext, reply: Promise<Reply>, format: ReplyFormat): Promise<Response> {
  const body = heldReply(await reply, limitsOf(c.env), c.get("tenant"));
  return new Response(body, { headers: { "content-type": mediaTypeOf(format) } });
}
