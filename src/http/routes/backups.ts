import { badRequest } from "../../common/errors.ts";
import { callGraph, type RestoreReply } from "../../objects/rpc.ts";
import { backupStream, recover } from "../../service/backups.ts";
import { naming } from "../../service/graphs.ts";
import { requireAdmin } from "../access.ts";
import type { AppContext } from "../context.ts";
import { backupQuery, copyRequest, recoverRequest, restoreQuery } from "../schemas.ts";
import { idempotencyKeyOf, validatedBody, validatedQuery } from "../validation.ts";
import { addressOf } from "./graphs.ts";
import { uploadOf } from "./transfer.ts";

export async function backUpGraph(c: AppContext): Promise<Response> {
  const address = addressOf(c, false);
  const body = await backupStream(c.env, address, validatedQuery(c, backupQuery).after);
  return new Response(body, { headers: { "content-type": "application/x-ndjson", "cache-control": "no-store" } });
}

export async function restoreGraph(c: AppContext): Promise<Response> {
  const address = addressOf(c, true);
  const { part, more } = validatedQuery(c, restoreQuery);
  const hasMore = more === "true";
  const request = { ...address, key: attemptKey(c, part !== undefined || hasMore), part: Number(part ?? 0), hasMore };
  const upload = uploadOf(c);
  // A body that has been read from cannot be sent again.
  return c.json(await callGraph(c.env, address, false, (graph) => graph.restore(request, upload)));
}

export async function copyGraph(c: AppContext): Promise<Response> {
  const source = addressOf(c, false);
  const { to, part } = await validatedBody(c, copyRequest);
  const target = addressOf(c, true, to);
  const request = { ...target, from: source.graph, key: attemptKey(c, part !== undefined) };
  const copyPart = (number: number): Promise<RestoreReply> =>
    callGraph(c.env, target, true, (graph) => graph.copy({ ...request, part: number })).catch(naming(source));
  let reply = await copyPart(part ?? 0);
  while (part === undefined && reply.nextPart !== undefined) reply = await copyPart(reply.nextPart);
  return c.json(reply);
}

export async function recoverGraph(c: AppContext): Promise<Response> {
  requireAdmin(c.get("access"));
  const address = addressOf(c, true);
  const { at, undo } = await validatedBody(c, recoverRequest);
  if (at !== undefined && undo === undefined) return c.json(await recover(c.env, address, { at: Date.parse(at) }));
  if (undo !== undefined && at === undefined) return c.json(await recover(c.env, address, { undo }));
  throw badRequest("The body: must have at, a time, or undo, from an earlier recovery");
}

/** What ties the parts of one restore or copy together. */
function attemptKey(c: AppContext, isInParts: boolean): string {
  const key = idempotencyKeyOf(c);
  if (key === undefined && isInParts) throw badRequest("Send each part with the same Idempotency-Key");
  return key ?? crypto.randomUUID();
}
