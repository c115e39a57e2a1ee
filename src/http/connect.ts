import { Client, type QueryDefaults } from "../client/index.ts";
import type { Env } from "../objects/env.ts";
import { createApp } from "./app.ts";

let trusted: ReturnType<typeof createApp> | undefined;

/**
 * A client for a Worker that has the `GRAPHS` and `TENANTS` bindings. It reaches the objects through them, with no
 * network and no token. `defaults` is a graph's name, or what each query has unless it says otherwise.
 *
 * @example
 * const db = connect(env, "demo", { graph: "Social", exact: true });
 * const { rows } = await db.query(gql`MATCH (p:Person) RETURN p.name AS name`);
 */
export function connect(env: Env, tenant: string, defaults: string | QueryDefaults = {}): Client {
  const app = trusted ?? createApp({ authenticate: () => ({ scope: "admin" }) });
  trusted = app;
  return new Client({
    ...(typeof defaults === "string" ? { graph: defaults } : defaults),
    url: "https://durable-gql.internal",
    token: "",
    tenant,
    fetch: async (input, init) => app.fetch(new Request(input, init), env),
  });
}
