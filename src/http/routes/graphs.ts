import { GqlError } from "../../common/errors.ts";
import { forgetMirror } from "../../edge/index.ts";
import { callGraph, callTenant, type GraphAddress, objectName } from "../../objects/rpc.ts";
import { mayUseGraph, requireAdmin, requireGraph } from "../access.ts";
import type { AppContext } from "../context.ts";
import { checkedName } from "../schemas.ts";

/** The only way to a graph's object: it checks the name and the caller's access. */
export function addressOf(c: AppContext, writes: boolean, graph = c.req.param("graph") ?? ""): GraphAddress {
  requireGraph(c.get("access"), checkedName(graph, "graph"), writes);
  return { tenant: c.get("tenant"), graph };
}

/** An object does not know the name of a graph that it does not hold. */
export function naming({ graph }: GraphAddress): (error: unknown) => never {
  return (error) => {
    throw error instanceof GqlError && error.code === "graph_not_found" ? graphNotFound(graph) : error;
  };
}

export function graphNotFound(graph: string): GqlError {
  return new GqlError("graph_not_found", `There is no graph named ${graph}`, {
    hint: `CREATE GRAPH ${graph} creates it.`,
  });
}

export async function listGraphs(c: AppContext): Promise<Response> {
  const tenant = c.get("tenant");
  const names = await callTenant(c.env, tenant, (list) => list.listGraphs(tenant));
  return c.json({ graphs: names.filter((name) => mayUseGraph(c.get("access"), name)).map((name) => ({ name })) });
}

export async function createGraph(c: AppContext): Promise<Response> {
  const address = addressOf(c, true);
  const created = await callGraph(c.env, address, true, (graph) => graph.create(address));
  return c.json({ name: address.graph, created });
}

export async function describeGraph(c: AppContext): Promise<Response> {
  const address = addressOf(c, false);
  return Response.json(await callGraph(c.env, address, true, (graph) => graph.describe()).catch(naming(address)));
}

export async function dropGraph(c: AppContext): Promise<Response> {
  const address = addressOf(c, true);
  if (!(await drop(c, address))) throw graphNotFound(address.graph);
  return c.json({ name: address.graph, dropped: true });
}

/** Not retried: the graph may have been created again in between. */
export async function drop(c: AppContext, address: GraphAddress): Promise<boolean> {
  const dropped = await callGraph(c.env, address, false, (graph) => graph.drop(address));
  forgetMirror(objectName(address));
  return dropped;
}

export async function checkIntegrity(c: AppContext): Promise<Response> {
  requireAdmin(c.get("access"));
  const address = addressOf(c, false);
  return Response.json(await callGraph(c.env, address, true, (graph) => graph.checkIntegrity()).catch(naming(address)));
}
