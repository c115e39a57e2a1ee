import { expect, test, vi } from "vitest";
import { bundle } from "../../scripts/lib/local-server.ts";
import { sample } from "../storage/support.ts";
import { type Api, node, serviceForSuite, times } from "./service.ts";

const service = serviceForSuite({
  script: await bundle("test/service/raw-storage-worker.ts"),
  variables: { LIMIT_UPGRADE_STEPS: "10000", LIMIT_IMPORT_STEPS: "500000" },
});

/** The object is evicted afterwards, so that it next sees only what is stored. */
async function raw(api: Api, request = {}) {
  const reply = await fetch(`${service.url}/raw/${api.tenant}/g`, { method: "POST", body: JSON.stringify(request) });
  const result = await reply.json();
  await api.evict();
  return result;
}

const DAMAGE = {
  status: 500,
  error: {
    code: "internal",
    message: expect.stringMatching(/^The graph g is damaged.*restored from a backup/),
    hint: expect.stringMatching(/Recover the graph.*restore a backup/),
  },
};

test("a graph of format 1 upgrades itself once it is used, and answers meanwhile", async () => {
  const api = service.newTenant();
  const plant = Array.from(sample("format-1-groups").entries, ([key, value]) => [
    key,
    Buffer.from(value).toString("base64"),
  ]);
  await raw(api, { plant });
  const question = "MATCH ({_id: 'n1'})-[e]->(n) RETURN COUNT(*), SUM(e.w), MAX(n.text)";
  const answer = await api.rows(question);
  expect(await api.call("GET", "/graphs/g")).toMatchObject({ formatVersion: 2, upgrading: true });
  expect(await api.rows(question, { maxStaleness: 60 })).toEqual(answer);
  await api.rows("MATCH (n {_id: 'n12400'}) SET n.written = 'meanwhile'");
  const before = await api.export();
  await vi.waitUntil(async () => !(await api.call("GET", "/graphs/g")).upgrading, { timeout: 100_000, interval: 200 });
  expect((await api.export()) === before).toBe(true);
  expect(await api.rows(question)).toEqual(answer);
  expect((await api.call("GET", "/graphs/g/integrity")).problems).toEqual([]);
  expect((await raw(api)).textKeys).toEqual(["catalog"]);
});

test.each([
  ["a page of values is deleted", "DELETE FROM pages WHERE key >> 40 = 4"],
  [
    "a page of values is changed",
    "UPDATE pages SET value = CAST(x'90' || substr(value, 2) AS BLOB) WHERE key >> 40 = 4",
  ],
  ["the catalogue is deleted", "DELETE FROM pages WHERE key = 0"],
  ["every page is gone", "DROP TABLE pages"],
])("when %s, queries say so, and the graph can be dropped and restored", async (_, sql) => {
  const api = await service.withGraph(times(1000, (at) => node(`n${at}`, ["N"], { one: 1 })));
  const backup = await (await api.fetch("GET", "/graphs/g/backup")).text();
  await raw(api, { sql });
  const sum = "MATCH (n) RETURN SUM(n.one)";
  expect(await api.query(sum)).toMatchObject(DAMAGE);
  expect(await api.query(sum, { maxStaleness: 60 })).toMatchObject(DAMAGE);
  expect(await api.call("GET", "/graphs/g/integrity")).toMatchObject({ status: 200, ok: false });
  expect(await api.graphNames()).toEqual(["g"]);
  expect((await api.call("DELETE", "/graphs/g")).status).toBe(200);
  await api.call("POST", "/graphs/g/restore", backup);
  expect(await api.rows(sum)).toEqual([[1000]]);
});

test("a retry is not given a reply that has changed in storage", async () => {
  const api = await service.withGraph();
  const insert = () => api.query("INSERT (n {k: 'first'}) RETURN n.k", {}, { "idempotency-key": "once" });
  expect([(await insert()).rows, (await insert()).rows]).toEqual([[["first"]], [["first"]]]);
  await raw(api, { garble: "first" });
  expect(await insert()).toMatchObject(DAMAGE);
});

test("an export that meets damage ends with the error", async () => {
  const api = await service.withGraph(times(1000, (at) => node(`n${at}`, ["N"], { one: 1 })));
  await raw(api, { sql: "DELETE FROM pages WHERE key >> 40 = 4" });
  expect(JSON.parse((await api.export()).trim().split("\n").at(-1))).toMatchObject({ error: DAMAGE.error });
});

test("asking about a missing graph makes no table", async () => {
  const api = service.newTenant();
  expect((await api.query("MATCH (n) RETURN n")).status).toBe(404);
  expect(await raw(api, { sql: "SELECT name FROM sqlite_master WHERE name = 'pages'" })).toEqual({
    rows: [],
    textKeys: [],
  });
});

test("importSteps refuses a large import by name, changes nothing, and allows it in parts", async () => {
  const api = await service.withGraph();
  const nodes = times(16_000, (at) => node(`n${at}`));
  expect(await api.import(nodes)).toMatchObject({
    status: 422,
    error: { code: "limit_exceeded", limit: "importSteps" },
  });
  expect((await api.call("GET", "/graphs/g")).nodeCount).toBe(0);
  for (let start = 0; start < nodes.length; start += 4000) await api.import(nodes.slice(start, start + 4000));
  expect((await api.call("GET", "/graphs/g")).nodeCount).toBe(16_000);
});
