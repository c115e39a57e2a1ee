import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { bundle } from "../../scripts/lib/local-server.ts";
import { Client } from "../../src/client/index.ts";
import { ADMIN_TOKEN, eventually, node, Service, serviceForSuite, times } from "./service.ts";

const service = serviceForSuite({
  script: await bundle("test/service/operator-worker.ts"),
  variables: { CORS_ORIGINS: "https://app.example,*", LOG_STEPS: "100000", LOG_KEYS: "12", LOCATION_HINT: "weur" },
});

const KEY = { "idempotency-key": "once" };

function logged(tenant: string) {
  return service.server.logs
    .filter((line) => new RegExp(`^{.*\\b${tenant}\\b`).test(line))
    .map((line) => JSON.parse(line));
}

test.each([
  ["DROP GRAPH", (api) => api.query("DROP GRAPH g", {}, KEY)],
  ["DELETE", (api) => api.call("DELETE", "/graphs/G", undefined, KEY)],
])("a late retry of %s gets the first answer, and spares the graph made since", async (_, drop) => {
  for (const [api, status] of [
    [await service.withGraph([node("old")]), 200],
    [service.newTenant(), 404],
  ]) {
    expect((await drop(api)).status).toBe(status);
    expect((await drop(api)).status).toBe(status);
    await api.import([node("new")]);
    await api.evict();
    expect((await drop(api)).status).toBe(status);
    expect(await api.rows("MATCH (n) RETURN n._id")).toEqual([["new"]]);
  }
});

test.each([
  ["CREATE GRAPH", (api) => api.query("CREATE GRAPH g", {}, KEY), {}],
  ["PUT", (api) => api.call("PUT", "/graphs/g", undefined, KEY), { created: true }],
])("a retry of %s succeeds, and does not bring a dropped graph back", async (_, create, more) => {
  const api = service.newTenant();
  expect([await create(api), await create(api)]).toMatchObject(times(2, () => ({ status: 200, ...more })));
  expect((await api.call("DELETE", "/graphs/g", undefined, KEY)).error.message).toContain("a different request");
  await api.call("DELETE", "/graphs/g");
  expect((await create(api)).status).toBe(200);
  expect(await api.graphNames()).toEqual([]);
});

test.each([
  [403, { origin: "https://evil.example" }],
  [403, { origin: "null" }],
  [403, { origin: "https://evil.example", "content-type": "application/x-www-form-urlencoded" }],
  [403, { origin: "https://evil.example", "content-type": "" }],
  [403, { origin: "https://evil.example", authorization: "Basic YTpi" }],
  [403, { "sec-fetch-site": "same-site" }],
  [200, { origin: "https://app.example", "sec-fetch-site": "cross-site" }],
  [200, { origin: "https://behind-a-proxy.example", "sec-fetch-site": "same-origin" }],
  [200, { origin: "https://preflighted.example", "content-type": "application/json" }],
  [200, {}],
])("with cookies, a POST gets %i for %j", async (status, headers) => {
  const api = await service.withGraph();
  const response = await fetch(`${service.url}/v1/tenants/${api.tenant}/batch`, {
    method: "POST",
    headers: { cookie: "user=admin", "content-type": "text/plain", ...headers },
    body: JSON.stringify({ graph: "g", statements: [{ query: "INSERT ()" }] }),
  });
  expect(response.status).toBe(status);
  expect(await api.rows("MATCH (n) RETURN COUNT(*)")).toEqual([[status === 200 ? 1 : 0]]);
});

test.each([
  ["database or disk is full: SQLITE_FULL", "platformStorage"],
  ["Exceeded allowed rows written in Durable Objects free tier.", "platformPlan"],
  ["Durable Object exceeded its CPU time limit and was reset.", "platformCpu"],
])("the platform's %j is named, logged and not retried", async (fault, limit) => {
  const { tenant } = service.newTenant();
  const client = new Client({ url: service.url, token: ADMIN_TOKEN, tenant, graph: "g" });
  await expect(client.query(`INSERT () -- FAULT ${fault}`)).rejects.toMatchObject({ code: "limit_exceeded", limit });
  await eventually(() => expect(logged(tenant)).toMatchObject([{ status: 422, limit }]));
});

test("a costly query is logged with its graph, steps and keys, and no value", async () => {
  const api = await service.withGraph(times(400, (at) => node(`n${at}`, ["N"], { k: at })));
  const pairs = "MATCH (a), (b) WHERE CAST(a.k * b.k AS STRING) <> 'hunter2' RETURN COUNT(*)";
  await api.rows("MATCH (n {_id: 'n1'}) RETURN n");
  const replies = [await api.query(pairs), await api.query("MATCH (n) SET n.text = REPEAT(n._id || 'hunter2', 200)")];
  await (await api.stream(pairs)).text();
  await eventually(() => expect(logged(api.tenant)).toHaveLength(3));
  expect(logged(api.tenant).slice(0, 2)).toEqual(
    replies.map(({ headers, stats: { steps, storageReads, storageWrites } }) => ({
      event: "costly query",
      requestId: headers.get("x-request-id"),
      tenant: api.tenant,
      graph: "g",
      steps,
      storageReads,
      storageWrites,
    })),
  );
});

test.each([
  ["LOCATION_HINT", "mars"],
  ["JURISDICTION", "eu"],
])("a %s that cannot be honoured refuses requests by name", async (variable, value) => {
  await using misplaced = await new Service({ variables: { [variable]: value } }).restart();
  expect(await misplaced.newTenant().call("PUT", "/graphs/g")).toMatchObject({
    status: 503,
    error: { message: expect.stringContaining(variable) },
  });
});

test("within a jurisdiction, no read is answered at the edge", async () => {
  const api = await service.withGraph([node("a")]);
  const servedBy = async (headers) =>
    (await api.query("MATCH (n) RETURN n", { maxStaleness: 60 }, headers)).stats.servedBy;
  expect([await servedBy({}), await servedBy({ jurisdiction: "eu" })]).toEqual(["edge", "object"]);
});

test("a deploy keeps the variables that were set in the dashboard", () => {
  const [topLevel] = readFileSync(new URL("../../wrangler.toml", import.meta.url), "utf8").split(/^\[/m);
  expect(topLevel).toMatch(/^keep_vars = true$/m);
});

test("a write's bill is its keys and its receipt, and a token wakes the tenant's object only once", async () => {
  const api = await service.withGraph([node("a")]);
  await api.call("PUT", "/quota", { graphBytes: 1e6 });
  const holder = await api.holder({ scope: "write" });
  const calls = async () => (await (await fetch(`${service.url}/calls/${api.tenant}`)).json()) as number;
  const before = await calls();
  const [plain, keyed] = [await holder.query("INSERT (:N)"), await holder.query("INSERT (:N)", {}, KEY)];
  expect(keyed.stats.storageWrites - plain.stats.storageWrites).toBe(1);
  await api.evict();
  for (const caller of [holder, api]) await caller.rows("MATCH (n) SET n.k = 1");
  expect((await calls()) - before).toBe(1);
});
