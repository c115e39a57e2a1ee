import { sign } from "hono/jwt";
import { expect, test } from "vitest";
import { bundle } from "../../scripts/lib/local-server.ts";
import { Client } from "../../src/client/index.ts";
import { sample } from "../storage/support.ts";
import { ADMIN_TOKEN, Api, eventually, node, Service, serviceForSuite, times } from "./service.ts";

const service = serviceForSuite({ script: await bundle("test/service/operator-worker.ts") });

const clientOf = ({ tenant }: Api) => new Client({ url: service.url, token: ADMIN_TOKEN, tenant });
const overQuota = (limit: string) => ({ status: 422, error: { code: "limit_exceeded", limit } });
const bulky = (count: number, from = 0) => times(count, (at) => node(`n${from + at}`, ["N"], { text: noise() }));
const noise = () => times(25, () => crypto.randomUUID()).join();

/** Puts keys into the tenant's object, and gives all that it has. */
async function plant({ tenant }: Api, entries: object) {
  return (await fetch(`${service.url}/plant/${tenant}`, { method: "POST", body: JSON.stringify(entries) })).json();
}

async function tokenOfFirstRelease({ tenant }: Api) {
  const id = crypto.randomUUID();
  const claims = { tenant, scope: "write", jti: id, exp: Math.ceil(Date.now() / 1000) + 600 };
  return Object.assign(new Api(service, tenant, await sign(claims, `durable-gql token ${ADMIN_TOKEN}`)), { id });
}

test("a tenant is listed once it has a graph, a token or a quota, and not for asking", async () => {
  const [withGraph, withToken, withQuota, asking] = times(4, () => service.newTenant());
  await withGraph.import([node("a")]);
  await withToken.holder({ scope: "read" });
  await withQuota.call("PUT", "/quota", { graphs: 1 });
  await asking.query("MATCH (n) RETURN n");
  expect(await asking.call("GET", "")).toMatchObject({ status: 200, graphs: [], quota: {} });
  const listed = await clientOf(asking).listTenants();
  expect(listed).toEqual(expect.arrayContaining([withGraph.tenant, withToken.tenant, withQuota.tenant]));
  expect(listed).not.toContain(asking.tenant);
  expect(await plant(asking, {})).toEqual([]);
});

test.each([
  ["its graphs are listed", (api) => api.graphNames()],
  ["one of its tokens is used", async (api) => (await tokenOfFirstRelease(api)).rows("RETURN 1")],
])("a tenant of the first release is listed once %s", async (_, use) => {
  const api = service.newTenant();
  await plant(api, { "graph/old": { name: "Old", listing: "listed" } });
  expect(await clientOf(api).listTenants()).not.toContain(api.tenant);
  await use(api);
  expect(await clientOf(api).listTenants()).toContain(api.tenant);
});

test("long lists come in pages", async () => {
  const api = await service.withGraph();
  const names = times(1500, (at) => `paged${String(at).padStart(4, "0")}`);
  await plant({ tenant: "%2Fdirectory" }, Object.fromEntries(names.map((name) => [`tenant/${name}`, true])));
  expect((await clientOf(api).listTenants()).filter((name) => name.startsWith("paged"))).toEqual(names);

  // These are left from creations that died, and come before the one real graph.
  const stale = times(210, (at) => [`graph/a${at}`, { name: `a${at}`, listing: "unsettled" }]);
  await plant(api, Object.fromEntries(stale));
  expect((await clientOf(api).describeTenant()).graphs).toMatchObject([{ name: "g" }]);
  const narrow = await (await api.holder({ scope: "read", graph: "g" })).call("GET", "");
  expect([narrow.graphs.length, narrow.next]).toEqual([1, undefined]);
  await api.call("PUT", "/quota", { graphBytes: 1 });
  expect(await api.query("INSERT ()")).toMatchObject(overQuota("graphBytes"));
  expect(await api.call("DELETE", "")).toMatchObject({ status: 200, graphsDropped: 1 });
});

test("removing a tenant drops its graphs and ends its tokens and quota, and no other's", async () => {
  const [api, other] = [await service.withGraph([node("a")]), await service.withGraph([node("a")])];
  await api.call("PUT", "/graphs/Second");
  await api.call("PUT", "/quota", { graphs: 2 });
  const holders = [await api.holder({ scope: "write" }), await tokenOfFirstRelease(api)];
  const unused = await api.holder({ scope: "write" });
  for (const holder of holders) await holder.rows("MATCH (n) RETURN n", { maxStaleness: 60 });
  expect(await api.call("GET", "")).toMatchObject({
    graphs: [
      { name: "g", nodeCount: 1, sizeBytes: (await api.call("GET", "/graphs/g")).sizeBytes },
      { name: "Second" },
    ],
    quota: { graphs: 2 },
  });

  expect(await api.call("DELETE", "")).toMatchObject({ status: 200, graphsDropped: 2 });
  for (const holder of [...holders, unused]) expect((await holder.query("RETURN 1")).status).toBe(401);
  expect((await api.query("MATCH (n) RETURN n", { maxStaleness: 60 })).status).toBe(404);
  expect(await clientOf(api).describeTenant()).toEqual({ name: api.tenant, graphs: [], quota: {} });
  expect(await clientOf(api).listTokens()).toEqual([]);
  expect(await clientOf(api).listTenants()).not.toContain(api.tenant);
  expect(await other.rows("MATCH (n) RETURN n._id")).toEqual([["a"]]);

  expect((await (await api.holder({ scope: "write" })).call("PUT", "/graphs/g")).status).toBe(200);
  expect((await unused.query("RETURN 1")).status).toBe(401);
  expect(await clientOf(api).listTenants()).toContain(api.tenant);
});

test("a token that a Worker still trusts cannot bring a removed tenant back", async () => {
  const api = service.newTenant();
  const holder = await api.holder({ scope: "write" });
  await holder.rows("RETURN 1");
  await plant(api, { generation: 1 });
  expect((await holder.call("PUT", "/graphs/g")).status).toBe(401);
  expect(await api.graphNames()).toEqual([]);
});

test("the quota on graphs holds for every way to make one, and for many at once", async () => {
  const api = service.newTenant();
  await plant(api, { "graph/died": { name: "died", listing: "unsettled" } });
  await api.call("PUT", "/quota", { graphs: 3 });
  const replies = await Promise.all(times(10, (at) => api.call("PUT", `/graphs/g${at}`)));
  expect(replies.filter(({ status }) => status === 200)).toHaveLength(3);
  for (const reply of [await api.query("CREATE GRAPH g"), await api.import([node("a")])])
    expect(reply).toMatchObject(overQuota("graphs"));
  const [first] = await api.graphNames();
  expect((await api.call("PUT", `/graphs/${first}`)).status).toBe(200);
  await api.call("DELETE", `/graphs/${first}`);
  expect((await api.import([node("a")])).status).toBe(200);
});

test("a graph over its quota refuses all growth, also after an eviction, and still reads and deletes", async () => {
  const api = await service.withGraph(bulky(500));
  await api.rows("CREATE INDEX old FOR (n:N) ON (n.k)");
  await api.call("PUT", "/quota", { graphBytes: 200_000 });
  await api.evict();
  const before = await api.export();
  for (const query of [
    "INSERT ()",
    "MATCH (n {_id: 'n1'}) SET n.k = 1",
    "MATCH (n {_id: 'n1'}) SET n:More",
    "MATCH (n {_id: 'n1'}) DELETE n INSERT ()",
    "CREATE INDEX FOR (n:N) ON (n.other)",
  ])
    expect(await api.query(query), query).toMatchObject(overQuota("graphBytes"));
  expect(await api.import([node("x")])).toMatchObject(overQuota("graphBytes"));
  expect(await api.export()).toBe(before);
  for (const query of ["MATCH (n {_id: 'n1'}) REMOVE n.text, n:N", "DROP INDEX old", "MATCH (n) DELETE n", "INSERT ()"])
    await api.rows(query);
});

test("a new graph has the quota from its first write, and loses it when the quota is lifted", async () => {
  const api = service.newTenant();
  await api.call("PUT", "/quota", { graphBytes: 200_000 });
  expect(await api.import(bulky(500))).toMatchObject(overQuota("graphBytes"));
  expect(await api.graphNames()).toEqual([]);
  expect((await api.import(bulky(10))).status).toBe(200);
  await api.evict();
  expect(await api.import(bulky(500, 10))).toMatchObject(overQuota("graphBytes"));
  await api.call("PUT", "/quota", {});
  expect((await api.import(bulky(500, 10))).status).toBe(200);
});

test("the limit graphBytes stops growth with no quota, and does not count a write's journal", async () => {
  const variables = { LIMIT_GRAPH_BYTES: "800000", LIMIT_TRANSACTION_BYTES: "50000" };
  await using small = await new Service({ variables }).restart();
  const api = await small.withGraph(bulky(500));
  await api.rows("MATCH (n) SET n.text = REVERSE(n.text)");
  expect(await api.import(bulky(500, 500))).toMatchObject({
    ...overQuota("graphBytes"),
    error: { hint: expect.stringContaining("LIMIT_GRAPH_BYTES") },
  });
});

test.each([{ graphs: -1 }, { graphBytes: "1" }, { graphs: 1.5 }, { bytes: 1 }])(
  "the quota %j is refused",
  async (quota) => {
    expect((await service.newTenant().call("PUT", "/quota", quota)).status).toBe(400);
  },
);

test("tokens are listed without their secrets, until they expire or are revoked", async () => {
  const api = service.newTenant();
  const [kept, revoked] = [await api.holder({ scope: "write", graph: "g" }), await api.holder({ scope: "read" })];
  await plant(api, { "token/z": { id: "z", scope: "read", expiresAt: "2020-01-01T00:00:00Z" } });
  await clientOf(api).revokeToken(revoked.id);
  expect(await clientOf(api).listTokens()).toEqual([
    { id: kept.id, scope: "write", graph: "g", expiresAt: expect.any(String) },
  ]);
  await api.holder({ scope: "read" });
  expect(await plant(api, {})).not.toContain("token/z");
});

test("a revocation under the wrong tenant says so, and one that is repeated succeeds", async () => {
  const [api, wrong] = [service.newTenant(), service.newTenant()];
  const holder = await api.holder({ scope: "read" });
  const revoke = (under: Api) => under.call("DELETE", `/tokens/${holder.id}`);
  expect(await revoke(wrong)).toMatchObject({ status: 404, error: { code: "not_found" } });
  await holder.rows("RETURN 1");
  expect([await revoke(api), await revoke(api)]).toMatchObject(times(2, () => ({ revoked: true, warnings: [] })));
});

test("a token of the first release works, and can be revoked with a warning", async () => {
  const api = service.newTenant();
  const holder = await tokenOfFirstRelease(api);
  await holder.rows("RETURN 1");
  expect(await api.call("DELETE", `/tokens/${holder.id}`)).toMatchObject({
    revoked: true,
    warnings: [expect.any(String)],
  });
  expect((await holder.query("RETURN 1")).status).toBe(401);
});

test("a tenant of the first release is listed once one of its graphs has been upgraded", async () => {
  const api = service.newTenant();
  await plant(api, { "graph/g": { name: "g", listing: "listed" } });
  const entries = Array.from(sample("format-1").entries, ([key, value]) => [key, [...value]]);
  await fetch(`${service.url}/graph/plant/${api.tenant}/g`, { method: "POST", body: JSON.stringify(entries) });
  await api.rows("MATCH (n) RETURN COUNT(*)");
  await eventually(async () => expect(await clientOf(api).listTenants()).toContain(api.tenant));
});

test("a graph over its quota does not grow by the replies that its receipts keep", async () => {
  const api = await service.withGraph([node("a")]);
  await api.call("PUT", "/quota", { graphBytes: 1 });
  const remove = () => api.query("MATCH (n) REMOVE n:N RETURN REPEAT('x', 400000)", {}, { "idempotency-key": "k" });
  expect([(await remove()).status, (await remove()).status]).toEqual([200, 409]);
  expect((await api.call("GET", "/graphs/g")).sizeBytes).toBeLessThan(100_000);
});
