import { Client } from "../client/index.ts";
import type { Env } from "../objects/env.ts";
import { createApp } from "./app.ts";

let trusted: ReturnType<typeof createApp> | undefined;

/**
 * A client for a Worker that has the `GRAPHS` and `TENANTS` bindings. It reaches the objects through them, with no
 * network and no token.
 *
 * @example
 * const { rows } = await connect(env, "demo", "Social").query(gql`MATCH (p:Person) RETURN p.name AS name`);
 */
export function connect(env: Env, tenant: string, graph?: string): Client {
  const app = trusted ?? createApp({ authenticate: () => ({ scope: "admin" }) });
  trusted = app;
  return new Client({
    url: "https://durable-gql.internal",
    token: "",
    tenant,
    graph,
    fetch: async (input, init) => app.fetch(new Request(input, init), env),
  });
}
