import { forgetMirror } from "../edge/index.ts";
import type { Env } from "../objects/env.ts";
import { callTenant, objectId } from "../objects/rpc.ts";
import type { Quota } from "../objects/tenant-rpc.ts";

/** Returns once every graph has the quota. After a failure, some may still have the last one. */
export async function setQuota(env: Env, tenant: string, quota: Quota): Promise<void> {
  await callTenant(env, tenant, (object) => object.setQuota(tenant, quota));
  let after: string | undefined;
  do after = (await callTenant(env, tenant, (object) => object.spreadQuota(tenant, after))).next;
  while (after !== undefined);
}

/** Drops every graph, and takes the tenant out of the directory. It gives the number of graphs. */
export async function emptyTenant(env: Env, tenant: string): Promise<number> {
  let dropped = 0;
  do {
    const names = await callTenant(env, tenant, (object) => object.dropGraphs(tenant));
    for (const graph of names) forgetMirror(objectId(env, { tenant, graph }));
    dropped += names.length;
  } while (!(await callTenant(env, tenant, (object) => object.finishRemoval(tenant))));
  return dropped;
}
