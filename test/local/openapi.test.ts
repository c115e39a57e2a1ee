import { createLocalService } from "durable-gql/local";
import { expect, test } from "vitest";
import * as z from "zod";
import { replySchemas } from "../../src/http/replies.ts";
import { DESCRIPTOR_SET } from "../support/protos.ts";

const TENANT = "/v1/tenants/{tenant}";
const GRAPH = `${TENANT}/graphs/{graph}`;
/** Recovery needs Cloudflare's storage. The compiler holds its schema to its type. */
const NEVER_SUCCEEDS = [`post ${GRAPH}/recover`];

test("each route's reply fits its schema in /openapi.json, which leaves none of its members out", async () => {
  const { fetch, url, token } = createLocalService();
  const { paths, components } = await (await fetch(`${url}/openapi.json`)).json();
  const replyOf = (method, path, status) =>
    paths[path][method].responses[status].content?.["application/json"]?.schema.$ref?.split("/").at(-1);
  const schemas = replySchemas();
  const succeeded = new Set(NEVER_SUCCEEDS);

  async function call(method, path, body = undefined, { type = "application/json", search = "", ...parts } = {}) {
    const filled = path.replace(/{(\w+)}/g, (_, part) => parts[part] ?? part);
    const response = await fetch(url + filled + search, {
      method,
      headers: { authorization: `Bearer ${token}`, "content-type": type },
      body: body?.constructor === Object ? JSON.stringify(body) : body,
    });
    const name = replyOf(method, path, response.ok ? 200 : "default");
    if (name === undefined) return response.text();
    if (response.ok) succeeded.add(`${method} ${path}`);
    const reply = await response.json();
    z.fromJSONSchema(components.schemas[name]).parse(reply);
    // Parsing drops whatever the schema does not name.
    expect(schemas[name].parse(reply), `${method} ${path}`).toEqual(reply);
    return reply;
  }

  await call("put", GRAPH);
  await call("post", `${GRAPH}/import`, "id,age\na,1\n", { type: "text/csv", search: "?label=P&id=id" });
  await call("put", `${GRAPH}/protos`, DESCRIPTOR_SET);
  await call("post", `${TENANT}/query`, {
    graph: "graph",
    query: "CREATE CONSTRAINT c FOR (p:P) REQUIRE p.id IS UNIQUE",
  });
  await call("post", `${TENANT}/batch`, { graph: "graph", statements: [{ query: "MATCH (p) RETURN p" }] });
  expect(await call("post", `${TENANT}/query`, { query: "RETURN LENGHT('a')" })).toHaveProperty("error.hint");
  await call("post", `${GRAPH}/restore`, await call("get", `${GRAPH}/backup`), { graph: "restored" });
  await call("post", `${GRAPH}/copy`, { to: "copied" });
  await call("put", `${TENANT}/quota`, { graphs: 9, graphBytes: 1e9 });
  const { id } = await call("post", `${TENANT}/tokens`, { scope: "read", graph: "graph" });
  for (const path of ["/v1/tenants", TENANT, `${TENANT}/graphs`, `${TENANT}/tokens`, GRAPH, `${GRAPH}/integrity`])
    await call("get", path);
  for (const path of [`${TENANT}/tokens/{id}`, GRAPH, TENANT]) await call("delete", path, undefined, { id });

  const withSchemas = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).flatMap((method) => (replyOf(method, path, 200) ? [`${method} ${path}`] : [])),
  );
  expect(succeeded).toEqual(new Set(withSchemas));
});
