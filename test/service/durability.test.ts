import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { edge, eventually, linesOf, ndjson, node, openBody, serviceForSuite, steeredWorker, times } from "./service.ts";

const persist = mkdtempSync(join(tmpdir(), "durable-gql-test-"));
afterAll(() => rmSync(persist, { recursive: true }));
// Small enough that the imports here write pages early, behind the undo journal.
const service = serviceForSuite({
  script: await steeredWorker(),
  persist,
  variables: { LIMIT_TRANSACTION_BYTES: String(256 * 1024) },
});

const COUNT = "MATCH (n) RETURN COUNT(*)";
const manyNodes = (prefix, count = 20_000) => times(count, (index) => node(`${prefix}${index}`, ["N"], { index }));

async function expectIntact(api, exported) {
  expect(await api.export()).toBe(exported);
  await api.evict();
  expect(await api.export()).toBe(exported);
  expect(await api.call("GET", "/graphs/g/integrity")).toMatchObject({ ok: true, problems: [] });
}

test("data, and the revocation of a token, outlive eviction and a restart", async () => {
  const api = await service.withGraph([node("a"), node("b")]);
  await api.rows("MATCH (a {_id: 'a'}), (b {_id: 'b'}) INSERT (a)-[:E {since: DATE '2020-01-02'}]->(b)");
  const revoked = await api.holder({ scope: "read" });
  await api.call("DELETE", `/tokens/${revoked.id}`);
  for (const forget of [() => api.evict(), () => service.restart()]) {
    await forget();
    const { rows, stats } = await api.query("MATCH ()-[e]->(b) RETURN e.since, b._id");
    expect(rows).toEqual([["2020-01-02", "b"]]);
    expect(stats.storageReads).toBeGreaterThan(0);
    expect((await revoked.query(COUNT)).status).toBe(401);
  }
  expect(await api.graphNames()).toEqual(["g"]);
});

test("a failed statement or batch leaves storage and cache unchanged", async () => {
  const api = await service.withGraph([node("a", ["N"], { n: 1 }), node("b", ["N"], { n: 0 }), edge("a", "b")]);
  const before = await api.export();
  const { bookmark } = await api.query(COUNT);
  expect((await api.query("MATCH (x:N) SET x.n = 10 / x.n")).error.code).toBe("runtime_error");
  expect((await api.query("INSERT (x:New {n: 0}) RETURN 1 / x.n")).error.code).toBe("runtime_error");
  const failed = await api.batch(["INSERT (:New)", "MATCH (x:N) SET x.n = 5", "MATCH (x {_id: 'a'}) DELETE x"]);
  expect(failed).toMatchObject({ status: 409, error: { message: expect.stringContaining("Statement 3") } });
  expect(await api.query("MATCH (x:New) RETURN x")).toMatchObject({
    rows: [],
    bookmark,
    warnings: [expect.any(String)],
  });
  await expectIntact(api, before);
});

test("a cold one-hop read takes at most 25 keys, and a hot one none", async () => {
  const edges = times(2000, (index) => edge(`n${1200 + (index % 200)}`, `n${(index * 7919 + (index >> 4)) % 20_000}`));
  const api = await service.withGraph([...manyNodes("n"), ...edges]);
  await api.evict();
  const read = () => api.query("MATCH ({_id: 'n1234'})-[:E]->(other:N) RETURN other.index");
  const [cold, hot] = [await read(), await read()];
  expect(cold.rows).toHaveLength(10);
  expect(cold.stats.storageReads).toBeLessThanOrEqual(25);
  expect(hot).toMatchObject({ rows: cold.rows, stats: { storageReads: 0 } });
});

test("a cross product of 400 million rows starts at once, and stops when the client leaves", async () => {
  const api = await service.withGraph(manyNodes("n"));
  const leaving = new AbortController();
  const response = await api.stream("MATCH (a), (b) RETURN a.index, b.index", { signal: leaving.signal });
  const { value } = await response.body.getReader().read();
  expect(Buffer.from(value).toString().split("\n")[1]).toBe("[0,0]");
  expect((await api.call("GET", "/graphs/g")).openStreams).toBe(1);
  leaving.abort();
  await eventually(async () => expect((await api.call("GET", "/graphs/g")).openStreams).toBe(0));
});

test("an open stream keeps its snapshot while others write", async () => {
  const api = await service.withGraph(manyNodes("n"));
  const response = await api.stream("MATCH (n) RETURN n.index, REPEAT('x', 2000)");
  await api.rows("MATCH (n) SET n.index = -1");
  expect((await api.call("GET", "/graphs/g")).openStreams).toBe(1);
  const rows = linesOf(await response.text()).slice(1, -1);
  expect(rows.map(([index]) => index)).toEqual(times(20_000, (index) => index));
});

test("an import that fails late names its line, and leaves nothing", async () => {
  const api = await service.withGraph([node("a")]);
  const before = await api.export();
  const reply = await api.import([...manyNodes("n"), edge("a", "nobody"), ...manyNodes("m")]);
  expect(reply).toMatchObject({ status: 400, error: { code: "bad_request", line: 20_001 } });
  await expectIntact(api, before);
  expect((await api.import([edge("x", "y")], "/graphs/never/import")).status).toBe(400);
  expect(await api.graphNames()).toEqual(["g"]);
});

/** Starts an import, and returns once a part of its body is in storage. */
async function uploadUnderWay(api, signal) {
  const size = await sizeOf(api);
  const body = openBody();
  const headers = { "content-type": "application/x-ndjson" };
  const response = api.fetch("POST", "/graphs/g/import", { body: body.readable, headers, signal });
  await body.write(`${ndjson(manyNodes("n"))}\n`);
  await eventually(async () => expect(await sizeOf(api)).toBeGreaterThan(size));
  return { body, response, size };
}

/** An import of 60,000 nodes that has read a good part of its body, and has written pages early. */
function importUnderWay(api) {
  return service.heldImport(api, manyNodes("n", 60_000), 2);
}

async function sizeOf(api) {
  return (await api.call("GET", "/graphs/g")).sizeBytes;
}

test("during an import, queries see the graph as it was and writes wait their turn", async () => {
  const api = await service.withGraph([node("a")]);
  const held = await importUnderWay(api);
  const write = api.rows("MATCH (n {_id: 'n7'}) SET n.seen = TRUE RETURN n.index");
  expect(await api.rows(COUNT)).toEqual([[1]]);
  expect((await held.finish()).status).toBe(200);
  expect(await write).toEqual([[7]]);
});

test("a slow upload holds no writer, and is applied after those that overtook it", async () => {
  const api = await service.withGraph([node("a")]);
  const { body, response } = await uploadUnderWay(api);
  await api.rows("INSERT ({_id: 'b'})");
  await body.write(ndjson([edge("n7", "b")]));
  await body.close();
  expect((await response).status).toBe(200);
  expect(await api.rows("MATCH (n)->({_id: 'b'}) RETURN n._id")).toEqual([["n7"]]);
});

test("an upload into a graph that is dropped meanwhile imports nothing", async () => {
  const api = await service.withGraph([node("a")]);
  const { body, response } = await uploadUnderWay(api);
  await api.call("DELETE", "/graphs/g");
  await body.close();
  expect((await response).status).toBe(503);
  expect(await api.graphNames()).toEqual([]);
});

test("a process that dies leaves no part of an upload in storage", async () => {
  const api = await service.withGraph([node("a")]);
  const { response, size } = await uploadUnderWay(api);
  response.catch(() => {});
  await service.restart();
  expect(await sizeOf(api)).toBe(size);
});

test("a client that disconnects leaves no part of its import", async () => {
  const api = await service.withGraph([node("a")]);
  const before = await api.export();
  const leaving = new AbortController();
  const { response, size } = await uploadUnderWay(api, leaving.signal);
  leaving.abort();
  await expect(response).rejects.toThrow();
  await eventually(async () => expect(await sizeOf(api)).toBe(size));
  await expectIntact(api, before);
});

test("a process that dies leaves no part of its import", async () => {
  const api = await service.withGraph([node("a")]);
  const before = await api.export();
  const held = await importUnderWay(api);
  await service.restart();
  expect((await held.finish()).status).not.toBe(200);
  await expectIntact(api, before);
});

test("an upsert can be run again", async () => {
  const elements = (n) => [
    node("a", ["N"], { n }),
    node("b"),
    edge("a", "b"),
    edge("a", "b"),
    { ...edge("b", "a"), id: "e" },
  ];
  const api = await service.withGraph(elements(1));
  expect((await api.import(elements(2))).status).toBe(409);
  expect((await api.import(elements(2), "/graphs/g/import?mode=upsert")).status).toBe(200);
  expect(await api.rows("MATCH (a {_id: 'a'})-[e]-() RETURN a.n, COUNT(e)")).toEqual([[2, 3]]);
});

test("a write with an Idempotency-Key applies once, across eviction too", async () => {
  const api = await service.withGraph();
  const insert = (key, query = "INSERT (n) RETURN n._id") => api.query(query, {}, { "idempotency-key": key });
  const [first, concurrent] = await Promise.all([insert("k"), insert("k")]);
  await api.evict();
  for (const repeat of [concurrent, await insert("k")])
    expect(repeat).toMatchObject({ rows: first.rows, bookmark: first.bookmark });
  expect((await insert("k", "INSERT (:Other)")).status).toBe(400);
  await insert("another");
  for (const _ of [1, 2]) await api.import([{ kind: "node" }], "/graphs/g/import", { "idempotency-key": "load" });
  expect(await api.rows(COUNT)).toEqual([[3]]);
});

test("the list of graphs is right when a creation or a drop stops halfway", async () => {
  const api = await service.withGraph();
  const tenants = await service.server.miniflare.getDurableObjectNamespace("TENANTS");
  const list = tenants.get(tenants.idFromName(api.tenant));
  // Each is what the list holds if the second call to it never comes.
  await list.setListing("g", "unsettled");
  await list.setListing("gone", "unsettled");
  expect(await api.graphNames()).toEqual(["g"]);
});

test("export, import and export again give the same elements, for every type", async () => {
  const properties =
    JSON.parse(`{"__proto__": true, "text": "\\ufeff𝄞\\n", "empty": "", "int": {"$int64": "9007199254740993"},
    "whole": {"$float64": 300}, "nan": {"$float64": "NaN"}, "half": 0.5, "numeric": {"$numeric": "1.25"},
    "bytes": {"$bytes": "YWJj"}, "date": {"$date": "2020-01-10"}, "time": {"$time": "06:22:20.5"},
    "datetime": {"$datetime": "2020-01-10T06:22:20.5"}, "timestamp": {"$timestamp": "2020-01-10T14:22:20.000012Z"},
    "interval": {"$interval": "P1DT2H"}, "json": {"$json": {"a": [1, null]}}, "list": [1, null, "x"], "struct": {"a": [1]}}`);
  const api = await service.withGraph([
    node("a", ["A", "B"], properties),
    { kind: "node" },
    edge("a", "a", [], properties),
  ]);
  const first = await api.export();
  expect(linesOf(first)[0].properties).toEqual(properties);
  await api.import(first, "/graphs/copy/import");
  expect(await api.export("copy")).toBe(first);
});
