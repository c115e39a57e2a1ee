import { callGraph, callTenant, type GraphAddress } from "../../objects/rpc.ts";
import { drop, graphNotFound, naming } from "../../service/graphs.ts";
import { mayUseGraph, requireAdmin, requireGraph } from "../access.ts";
import type { AppContext } from "../context.ts";
import { checkedName } from "../schemas.ts";
import { generationOf } from "../tokens.ts";
import { idempotencyKeyOf } from "../validation.ts";

/** The only way to a graph's object: it checks the name and the caller's access. */
export function addressOf(c: AppContext, writes: boolean, graph = c.req.param("graph") ?? ""): GraphAddress {
  const access = c.get("access");
  requireGraph(access, checkedName(graph, "graph"), writes);
  return { tenant: c.get("tenant"), graph, generation: generationOf(access) };
}

/** The tenant's graphs that the caller may use. */
export async function graphNames(c: AppContext): Promise<string[]> {
  const tenant = c.get("tenant");
  const names = await callTenant(c.env, tenant, (list) => list.listGraphs(tenant));
  return names.filter((name) => mayUseGraph(c.get("access"), name));
}

export async function listGraphs(c: AppContext): Promise<Response> {
  return c.json({ graphs: (await graphNames(c)).map((name) => ({ name })) });
}

export async function createGraph(c: AppContext): Promise<Response> {
  const address = addressOf(c, true);
  const key = idempotencyKeyOf(c);
  const created = await callGraph(c.env, address, true, (graph) => graph.create(address, key));
  return c.json({ name: address.graph, created });
}

export async function describeGraph(c: AppContext): Promise<Response> {
  const address = addressOf(c, false);
  return Response.json(await callGraph(c.env, address, true, (graph) => graph.describe()).catch(naming(address)));
}

export async function dropGraph(c: AppContext): Promise<Response> {
  const address = addressOf(c, true);
  if (!(await drop(c.env, address, idempotencyKeyOf(c)))) throw graphNotFound(address.graph);
  return c.json({ name: address.graph, dropped: true });
}

export async function checkIntegrity(c: AppContext): Promise<Response> {
  requireAdmin(c.get("access"));
  const address = addressOf(c, false);
  return Response.json(await callGraph(c.env, address, true, (graph) => graph.checkIntegrity()).catch(naming(address)));
}
