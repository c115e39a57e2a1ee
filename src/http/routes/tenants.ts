import { callDirectory, callTenant } from "../../objects/rpc.ts";
import { emptyTenant, setQuota } from "../../service/tenants.ts";
import { mayUseGraph, requireAdmin } from "../access.ts";
import type { AppContext } from "../context.ts";
import { pageQuery, quotaRequest } from "../schemas.ts";
import { endTokens } from "../tokens.ts";
import { validatedBody, validatedQuery } from "../validation.ts";

export async function listTenants(c: AppContext): Promise<Response> {
  requireAdmin(c.get("access"));
  const { after } = validatedQuery(c, pageQuery);
  const { items, next } = await callDirectory(c.env, (directory) => directory.listTenants(after));
  return c.json({ tenants: items.map((name) => ({ name })), next });
}

export async function describeTenant(c: AppContext): Promise<Response> {
  const [tenant, access] = [c.get("tenant"), c.get("access")];
  const quota = await callTenant(c.env, tenant, (object) => object.quota());
  let { after } = validatedQuery(c, pageQuery);
  for (;;) {
    const { items, next } = await callTenant(c.env, tenant, (object) => object.measureGraphs(tenant, after));
    const graphs = items.filter(({ name }) => mayUseGraph(access, name));
    // `next` is the name of a graph, which a token for another graph must not learn.
    if (next === undefined || mayUseGraph(access, next)) return c.json({ name: tenant, graphs, quota, next });
    if (graphs.length > 0) return c.json({ name: tenant, graphs, quota });
    after = next;
  }
}

export async function deleteTenant(c: AppContext): Promise<Response> {
  requireAdmin(c.get("access"));
  const tenant = c.get("tenant");
  await endTokens(c.env, tenant);
  const graphsDropped = await emptyTenant(c.env, tenant);
  return c.json({ name: tenant, deleted: true, graphsDropped });
}

export async function putQuota(c: AppContext): Promise<Response> {
  requireAdmin(c.get("access"));
  const { graphs, graphBytes } = await validatedBody(c, quotaRequest);
  const quota = { graphs: graphs ?? undefined, graphBytes: graphBytes ?? undefined };
  await setQuota(c.env, c.get("tenant"), quota);
  return c.json({ name: c.get("tenant"), quota });
}
