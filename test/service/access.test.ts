import { expect, test } from "vitest";
import { ADMIN_TOKEN, Api, eventually, node, Service, serviceForSuite, steeredWorker } from "./service.ts";

const service = serviceForSuite({ script: await steeredWorker() });

const READS = [
  (api) => api.query("MATCH (n) RETURN n"),
  (api) => api.query("MATCH (n) RETURN n", { maxStaleness: 60 }),
  (api) => api.query("CALL PageRank() YIELD score RETURN score"),
  (api) => api.query("CALL KCore() YIELD core RETURN core", { maxStaleness: 60 }),
  (api) => api.query("ASSERT EXISTS { MATCH (n) }"),
  (api) => api.query("EXPLAIN USE g MATCH (n) RETURN n", { graph: "mine" }),
  (api) => api.query("RETURN EXISTS { USE g MATCH (n) }", { graph: "mine" }),
  (api) => api.query("SELECT * FROM GRAPH_TABLE(g MATCH (n) RETURN n._id AS id)", { graph: "mine" }),
  (api) => api.batch(["USE g MATCH (n) RETURN n"], { graph: "mine" }),
  (api) => api.call("GET", "/graphs/g"),
  (api) => api.fetch("GET", "/graphs/g/export"),
  (api) => api.fetch("GET", "/graphs/g/backup"),
];

const WRITES = [
  (api) => api.query("INSERT ()"),
  (api) => api.query("PROFILE MATCH (n) DELETE n"),
  (api) => api.query("MATCH (n) CALL (n) { SET n.a = 1 } RETURN 1"),
  (api) => api.query("RETURN VALUE { MERGE (n:X) RETURN 1 }"),
  (api) => api.query("CALL KCore() YIELD node, core SET node.core = core"),
  (api) => api.query("CREATE INDEX FOR (n:N) ON (n.a)"),
  (api) => api.query("DROP GRAPH g", { graph: "mine" }),
  (api) => api.batch(["MATCH (n) RETURN n", "INSERT ()"]),
  (api) => api.import([node("b")]),
  (api) => api.call("PUT", "/graphs/g"),
  (api) => api.call("POST", "/graphs/g/restore", ""),
  (api) => api.call("POST", "/graphs/g/copy", { to: "mine" }),
  (api) => api.call("POST", "/graphs/mine/copy", { to: "g" }),
  (api) => api.call("DELETE", "/graphs/g"),
];

const ADMIN_ONLY = [
  (api) => api.call("POST", "/tokens", { scope: "write" }),
  (api) => api.call("DELETE", `/tokens/${crypto.randomUUID()}`),
  (api) => api.call("GET", "/graphs/g/integrity"),
  (api) => api.call("POST", "/graphs/g/recover", { at: new Date() }),
  (api) => api.call("GET", "/tokens"),
  (api) => api.call("PUT", "/quota", {}),
  (api) => api.call("DELETE", ""),
  (api) => fetch(`${service.url}/v1/tenants`, { headers: { authorization: `Bearer ${api.token}` } }),
];

async function expectStatus(status, api, attempts) {
  for (const attempt of attempts) expect((await attempt(api)).status, String(attempt)).toBe(status);
}

test.each(["", "wrong", `${ADMIN_TOKEN}x`, ADMIN_TOKEN.slice(0, -1), "a.b.c"])(
  "the token %j opens nothing",
  async (token) => {
    const { tenant } = await service.withGraph();
    await expectStatus(401, new Api(service, tenant, token), [...READS, ...WRITES, ...ADMIN_ONLY]);
  },
);

test("a tenant's token reaches no other tenant, whose graph of the same name stays its own", async () => {
  const [mine, theirs] = [await service.withGraph([node("mine")]), await service.withGraph([node("theirs")])];
  const holder = await mine.holder({ scope: "write" });
  await expectStatus(403, new Api(service, theirs.tenant, holder.token), [
    ...READS,
    ...WRITES,
    (api) => api.call("GET", "/graphs"),
    (api) => api.call("GET", ""),
  ]);
  await expectStatus(403, holder, ADMIN_ONLY);
  for (const maxStaleness of [0, 60]) {
    expect(await theirs.rows("MATCH (n) RETURN n._id", { maxStaleness })).toEqual([["theirs"]]);
    expect(await holder.rows("MATCH (n) RETURN n._id", { maxStaleness })).toEqual([["mine"]]);
  }
});

test("a read token reads, and cannot write", async () => {
  const api = await service.withGraph([node("a")]);
  const before = await api.export();
  const reader = await api.holder({ scope: "read" });
  await expectStatus(200, reader, READS);
  await expectStatus(403, reader, WRITES);
  expect(await api.export()).toBe(before);
});

test("a graph's token reaches and lists no other graph", async () => {
  const api = await service.withGraph([node("a")]);
  const holder = await api.holder({ scope: "write", graph: "Mine" });
  await holder.call("PUT", "/graphs/mine");
  await expectStatus(403, holder, [...READS, ...WRITES]);
  expect(await holder.graphNames()).toEqual(["mine"]);
  expect((await holder.call("GET", "")).graphs).toMatchObject([{ name: "mine" }]);
});

test("a token whose claims were changed is refused", async () => {
  const api = await service.withGraph();
  const [header, claims, signature] = (await api.holder({ scope: "read" })).token.split(".");
  const raised = Buffer.from(Buffer.from(claims, "base64url").toString().replace("read", "write")).toString(
    "base64url",
  );
  await expectStatus(401, new Api(service, api.tenant, [header, raised, signature].join(".")), [WRITES[0]]);
});

test("tokens expire, and can be revoked", async () => {
  const api = await service.withGraph();
  const [brief, revoked, other] = [
    await api.holder({ scope: "read", expiresIn: 600 }),
    await api.holder({ scope: "read" }),
    await api.holder({ scope: "read" }),
  ];
  for (const holder of [brief, revoked]) await expectStatus(200, holder, [READS[0]]);
  await api.call("DELETE", `/tokens/${revoked.id}`);
  await expectStatus(401, revoked, [READS[0]]);
  await service.steer("skipTime", 601_000);
  await expectStatus(401, brief, [READS[0]]);
  await expectStatus(200, other, [READS[0]]);
});

test.each(["", "fifteen-letters"])("with the admin token %j, the deployment is closed", async (token) => {
  await using closed = await new Service({ variables: { ADMIN_TOKEN: token } }).restart();
  expect(await new Api(closed, "t", token).query("RETURN 1")).toMatchObject({
    status: 401,
    error: { message: expect.stringContaining("ADMIN_TOKEN") },
  });
});

test.each(["an admin token with spaces", "my-PUBLIC-admin-token", "my-PRIVATE-admin-token", "pasted-with-a-newline\n"])(
  "the admin token %j works, and signs tokens",
  async (token) => {
    await using odd = await new Service({ variables: { ADMIN_TOKEN: token } }).restart();
    const holder = await new Api(odd, "t", token.trim()).holder({ scope: "read" });
    expect(await holder.rows("RETURN 1")).toEqual([[1]]);
  },
);

test("a name cannot reach into another tenant's object", async () => {
  await expectStatus(400, new Api(service, "t0%2Fg", ADMIN_TOKEN), [READS[0]]);
  expect((await service.newTenant().call("GET", "/graphs/..%2Ft0%2Fg")).status).toBe(400);
});

test("CORS is off unless origins are configured", async () => {
  const allowed = async ({ url }, origin) => {
    const headers = { origin, "access-control-request-method": "POST" };
    return (await fetch(`${url}/v1/tenants/t/query`, { method: "OPTIONS", headers })).headers.get(
      "access-control-allow-origin",
    );
  };
  await using open = await new Service({ variables: { CORS_ORIGINS: "https://app.example" } }).restart();
  expect(await allowed(service, "https://app.example")).toBeNull();
  expect(await allowed(open, "https://app.example")).toBe("https://app.example");
  expect(await allowed(open, "https://other.example")).toBeNull();
  const reply = await open.newTenant().query("RETURN 1", {}, { origin: "https://app.example" });
  expect(reply.rows).toEqual([[1]]);
  expect(reply.headers.get("access-control-allow-origin")).toBe("https://app.example");
});

test("logs carry the request's id, and neither tokens nor values", async () => {
  await using logged = await new Service({ variables: { LOG_REQUESTS: "all" } }).restart();
  const api = logged.newTenant();
  await api.query("RETURN $a", { params: { a: "hunter2" } });
  const failed = await api.query("RETURN CAST($a AS INT64)", { params: { a: "hunter2" } });
  await eventually(() => expect(logged.server.logs).toHaveLength(2));
  expect(JSON.parse(logged.server.logs[1])).toMatchObject({
    requestId: failed.headers.get("x-request-id"),
    status: 400,
  });
  expect(logged.server.logs.join()).not.toMatch(new RegExp(`hunter2|${ADMIN_TOKEN}`));
});

test("the optional rate limit is for each tenant", async () => {
  const ratelimits = { RATE_LIMITER: { namespace_id: "1", simple: { limit: 2, period: 60 } } };
  await using limited = await new Service({ worker: { ratelimits } }).restart();
  const api = limited.newTenant();
  const statuses = [];
  // Five, in case the limiter's period ends in between.
  for (let count = 0; count < 5; count++) statuses.push((await api.query("RETURN 1")).status);
  expect(statuses.slice(0, 2)).toEqual([200, 200]);
  expect(statuses).toContain(429);
  expect((await limited.newTenant().query("RETURN 1")).status).toBe(200);
});
