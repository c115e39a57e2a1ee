import { DurableObject } from "cloudflare:workers";
import { asOutcome, type Failure } from "../protocol/failure.ts";
import type { Env } from "./env.ts";
import { callGraph, type Listing, type TenantRpc } from "./rpc.ts";

const GRAPH_PREFIX = "graph/";
const REVOKED_PREFIX = "revoked/";

interface ListedGraph {
  readonly name: string;
  readonly listing: Listing;
}

/** A tenant's list of graphs and of revoked tokens. No query waits on it. */
export class TenantObject extends DurableObject<Env> implements TenantRpc {
  async setListing(graph: string, listing: Listing): Promise<void> {
    const { kv } = this.ctx.storage;
    const key = GRAPH_PREFIX + graph.toLowerCase();
    if (listing === "unlisted") kv.delete(key);
    else kv.put<ListedGraph>(key, { name: graph, listing });
  }

  listGraphs(tenant: string): Promise<string[] | Failure> {
    return asOutcome(async () => {
      const names: string[] = [];
      for (const [, { name, listing }] of [...this.ctx.storage.kv.list<ListedGraph>({ prefix: GRAPH_PREFIX })]) {
        const exists =
          listing === "listed" || (await callGraph(this.env, { tenant, graph: name }, true, (graph) => graph.exists()));
        if (exists) names.push(name);
      }
      return names;
    });
  }

  async revokeToken(id: string, forgetAfter: number): Promise<void> {
    const { kv } = this.ctx.storage;
    for (const [key, expiry] of [...kv.list<number>({ prefix: REVOKED_PREFIX })])
      if (expiry < Date.now()) kv.delete(key);
    kv.put(REVOKED_PREFIX + id, forgetAfter);
  }

  async isRevoked(id: string): Promise<boolean> {
    return this.ctx.storage.kv.get(REVOKED_PREFIX + id) !== undefined;
  }
}
