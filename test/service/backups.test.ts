import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, expect, test, vi } from "vitest";
import { bundle } from "../../scripts/lib/local-server.ts";
import { Client } from "../../src/client/index.ts";
import { ADMIN_TOKEN, type Api, edge, eventually, node, openBody, Service, serviceForSuite, times } from "./service.ts";

const service = serviceForSuite({ script: await bundle("test/service/operator-worker.ts") });
const folder = mkdtempSync(join(tmpdir(), "durable-gql-backup-"));
afterAll(() => rmSync(folder, { recursive: true }));

const KEY = { "idempotency-key": "attempt" };
const ACCOUNTS = 200;

const clientOf = ({ service, tenant }: Api, fetch = undefined) =>
  new Client({ url: service.url, token: ADMIN_TOKEN, tenant, graph: "g", fetch });
const backupOf = async (api: Api, search = "") => (await api.fetch("GET", `/graphs/g/backup${search}`)).text();
const restore = (api: Api, body, search = "", headers = {}) =>
  api.call("POST", `/graphs/r/restore${search}`, body, headers);
const hook = async ({ tenant }: Api, method: string, graph = "g") =>
  (await fetch(`${service.url}/graph/${method}/${tenant}/${graph}`)).json();
const markOf = (line: string) => JSON.parse(line).mark;

async function shop() {
  const api = await service.withGraph([node("a", ["N"], { k: 1 }), node(null, ["N"], { k: 2 }), edge("a", "a")]);
  await api.rows("CREATE CONSTRAINT one_k FOR (n:N) REQUIRE n.k IS UNIQUE");
  return api;
}

/** 20 MB, which is more than one part of a backup, a restore or a copy. The balances sum to 0. */
function bank() {
  return service.withGraph(times(ACCOUNTS, (at) => node(`n${at}`, ["N"], { balance: 0, text: "x".repeat(100_000) })));
}

function transfer(api: Api) {
  return api.rows(
    `MATCH (a {_id: 'n0'}), (b {_id: 'n${ACCOUNTS - 1}'}) SET a.balance = a.balance - 1, b.balance = b.balance + 1`,
  );
}

function balances(api: Api, graph: string) {
  return api.rows("MATCH (n) RETURN COUNT(*), SUM(n.balance), MAX(n.balance)", { graph });
}

async function expectNoGraph(api: Api) {
  expect((await api.query("MATCH (n) RETURN n", { graph: "r" })).status).toBe(404);
  expect(await api.graphNames()).toEqual(["g"]);
}

function run(api: Api, ...args: string[]) {
  const env = { DURABLE_GQL_URL: service.url, DURABLE_GQL_TOKEN: ADMIN_TOKEN, DURABLE_GQL_TENANT: api.tenant };
  const main = join(import.meta.dirname, "../../src/cli/main.ts");
  return new Promise((resolve) => {
    execFile(process.execPath, [main, ...args], { env, cwd: folder }, (error, out, err) =>
      resolve({ code: error?.code ?? 0, out, err }),
    );
  });
}

test("a plain backup and restore, and a plain copy, make equal graphs that keep their constraints", async () => {
  const api = await shop();
  expect(await restore(api, await backupOf(api))).toMatchObject({ status: 200, name: "r", nodeCount: 2, edgeCount: 1 });
  expect(await api.call("POST", "/graphs/g/copy", { to: "C" })).toMatchObject({ status: 200, name: "C", nodeCount: 2 });
  for (const graph of ["r", "c"]) {
    await api.evict(graph);
    expect(await api.export(graph)).toBe(await api.export());
    expect((await api.query("INSERT (:N {k: 2})", { graph })).status).toBe(409);
    expect((await api.call("GET", `/graphs/${graph}/integrity`)).problems).toEqual([]);
    await api.rows("INSERT (:N {k: 3})", { graph });
  }
  expect(await api.graphNames()).toEqual(["C", "g", "r"]);
  expect(await api.call("GET", "/graphs/g")).toMatchObject({ nodeCount: 2, openStreams: 0 });
});

test("a graph that exists is never replaced, and one that is missing is named", async () => {
  const api = await shop();
  const backup = await backupOf(api);
  expect((await api.call("POST", "/graphs/G/restore", backup)).status).toBe(409);
  expect((await api.call("POST", "/graphs/g/copy", { to: "G" })).status).toBe(409);
  for (const reply of [
    await api.call("POST", "/graphs/lost/copy", { to: "r" }),
    await api.call("GET", "/graphs/lost/backup"),
  ])
    expect(reply).toMatchObject({ status: 404, error: { message: "There is no graph named lost" } });
  await expectNoGraph(api);
});

test("a backup that is cut, altered or something else is a 400, and leaves nothing stored", async () => {
  const api = await shop();
  const backup = await backupOf(api);
  const withoutEnd = backup.slice(0, backup.lastIndexOf("\n") + 1);
  const bodies = [
    "",
    backup.slice(0, -1),
    withoutEnd,
    backup.replace('"a"', '"b"'),
    await api.export(),
    "x".repeat(9e6),
  ];
  for (const body of bodies) {
    expect(await restore(api, body)).toMatchObject({ status: 400, error: { code: "bad_request" } });
    await expectNoGraph(api);
    expect(await hook(api, "storedKeys", "r")).toEqual([]);
  }
  expect((await restore(api, backup)).status).toBe(200);
});

test("a graph is hidden until its last part, through evictions and repeated parts, and keeps its name", async () => {
  const api = await shop();
  const lines = (await backupOf(api)).split("\n");
  const send = (part: number) => restore(api, lines[part], `?part=${part}&more=${part < lines.length - 1}`, KEY);
  for (let part = 0; part < lines.length - 1; part++) {
    expect([await send(part), await send(part)]).toMatchObject(times(2, () => ({ nextPart: part + 1 })));
    expect((await send(part + 2)).status).toBe(409);
    await api.evict("r");
    await expectNoGraph(api);
    expect((await api.call("PUT", "/graphs/r")).error.message).toContain("is being restored");
  }
  for (let again = 0; again < 2; again++) expect(await send(lines.length - 1)).toMatchObject({ nodeCount: 2 });
  expect(await api.export("r")).toBe(await api.export());
});

test.each([
  ["a drop", (api) => api.call("DELETE", "/graphs/r")],
  ["time", (api) => hook(api, "expire", "r")],
  ["the tenant's removal", (api) => api.call("DELETE", "")],
  ["a last part that is not the end", (api) => restore(api, "", "?part=1", KEY)],
])("an unfinished restore counts towards the quota until %s clears it away", async (_, clear) => {
  const api = await shop();
  await api.call("PUT", "/quota", { graphs: 2 });
  const backup = await backupOf(api);
  await restore(api, backup.slice(0, backup.lastIndexOf("\n")), "?more=true", KEY);
  expect((await api.call("PUT", "/graphs/third")).status).toBe(422);
  await clear(api);
  await eventually(async () => expect(await hook(api, "storedKeys", "r")).toEqual([]));
  expect((await api.call("PUT", "/graphs/third")).status).toBe(200);
});

test("a restore that dies in its upload leaves a name that is free and empty", async () => {
  const api = await shop();
  const body = openBody();
  const reply = restore(api, body.readable).catch(() => {});
  await body.write((await backupOf(api)).slice(0, -10));
  // Nothing shows when the body has begun to arrive, since a restore starts only once it is whole.
  await sleep(300);
  expect(await hook(api, "storedKeys", "r")).toEqual([]);
  await hook(api, "reset", "r");
  await body.close();
  await reply;
  await expectNoGraph(api);
  await api.import([node("only")], "/graphs/r/import");
  expect(await api.call("GET", "/graphs/r/integrity")).toMatchObject({ problems: [], nodeCount: 1 });
});

test("neither a restore nor a copy gets past a quota", async () => {
  const api = await service.withGraph(
    times(300, (at) => node(`n${at}`, ["N"], { text: times(25, () => crypto.randomUUID()) })),
  );
  const backup = await backupOf(api);
  for (const quota of [{ graphs: 1 }, { graphBytes: 100_000 }]) {
    await api.call("PUT", "/quota", quota);
    for (const reply of [await restore(api, backup), await api.call("POST", "/graphs/g/copy", { to: "r" })])
      expect(reply).toMatchObject({ status: 422, error: { limit: Object.keys(quota)[0] } });
    expect(await hook(api, "storedKeys", "r")).toEqual([]);
  }
  await api.call("PUT", "/quota", { graphBytes: 500_000 });
  expect((await restore(api, backup)).status).toBe(200);
  await api.evict("r");
  expect((await api.query("MATCH (n) SET n.again = n.text", { graph: "r" })).status).toBe(422);
});

test("a backup in parts is of one state, and goes on after a restart only if nothing was written", async () => {
  const api = await bank();
  const first = await backupOf(api, "?after=");
  const rest = `?after=${markOf(first.trimEnd().split("\n").at(-1))}`;
  await hook(api, "reset");
  const whole = await backupOf(api);
  expect(first + (await backupOf(api, rest)) === whole).toBe(true);

  await backupOf(api, "?after=");
  await transfer(api);
  expect(first + (await backupOf(api, rest)) === whole).toBe(true);
  await hook(api, "reset");
  expect(await api.call("GET", `/graphs/g/backup${rest}`)).toMatchObject({
    status: 404,
    error: { code: "not_found", hint: expect.stringContaining("Start the backup again") },
  });
});

test("the client hides writes, restarts and lost replies from a backup, a restore and a copy", async () => {
  const api = await bank();
  const requests = { backup: 0, restore: 0, copy: 0 };
  const client = clientOf(api, async (url, init) => {
    const route = new URL(url).pathname.split("/").at(-1);
    const count = ++requests[route];
    await transfer(api);
    if (count === 2) for (const graph of ["g", "r", "c"]) await hook(api, "reset", graph);
    const response = await fetch(url, init);
    if (count !== 3) return response;
    const text = await response.text();
    if (route === "backup") return new Response(text.slice(0, 3_000_000));
    throw new TypeError("The reply was lost");
  });
  const save = vi.fn((backup) => new Response(backup).blob());
  await client.restore(await client.saveBackup(save), { graph: "r" });
  expect(save).toHaveBeenCalledTimes(2);
  expect(await balances(api, "r")).toEqual([[ACCOUNTS, 0, 3]]);
  await client.copyGraph("c");
  expect(await balances(api, "c")).toEqual([[ACCOUNTS, 0, expect.any(Number)]]);
  expect(Math.min(...Object.values(requests))).toBeGreaterThan(3);
});

test("a copy that stalls until it loses its turn leaves alone the graph that is made meanwhile", async () => {
  const api = await service.withGraph(times(30, (at) => node(`n${at}`, ["N"], { text: "x".repeat(100_000) })));
  await hook(api, "stall");
  const copy = api.call("POST", "/graphs/g/copy", { to: "r" });
  await eventually(async () => expect(await hook(api, "hasStalled")).toBe(true));
  expect(await hook(api, "storedKeys", "r")).toContain("x/restore");
  expect((await api.import([node("only")], "/graphs/r/import")).status).toBe(200);
  await hook(api, "resume");
  expect((await copy).error.message).toContain("took its place");
  expect(await api.call("GET", "/graphs/r/integrity")).toMatchObject({ problems: [], nodeCount: 1 });
  expect(await api.graphNames()).toEqual(["g", "r"]);
});

test("a part that is too much work is sent again in smaller ones", async () => {
  await using slow = await new Service({ variables: { LIMIT_IMPORT_STEPS: "3000000" } }).restart();
  const api = await slow.withGraph();
  for (let part = 0; part < 4; part++)
    await api.rows("FOR k IN GENERATE_ARRAY(1, 30000) INSERT (:N {k: k, text: 'some text'})");
  const backup = await backupOf(api);
  expect(await restore(api, backup)).toMatchObject({ status: 422, error: { limit: "importSteps" } });
  await expectNoGraph(api);
  expect(await clientOf(api).restore(backup, { graph: "r" })).toMatchObject({ nodeCount: 120_000 });
  expect(await api.call("POST", "/graphs/g/copy", { to: "c" })).toMatchObject({ nodeCount: 120_000 });
});

test("the command backs up, restores and copies, and manages tenants and tokens", async () => {
  const api = await shop();
  expect(await run(api, "backup", "-g", "g", "-o", "g.backup.gz")).toEqual({ code: 0, out: "", err: "" });
  expect(await run(api, "restore", "g.backup.gz", "-g", "r")).toMatchObject({ code: 0, out: "r: 2 nodes, 1 edge\n" });
  writeFileSync(join(folder, "cut.gz"), readFileSync(join(folder, "g.backup.gz")).subarray(0, -20));
  expect(await run(api, "restore", "cut.gz", "-g", "x")).toMatchObject({
    code: 1,
    err: expect.stringContaining("cut short"),
  });
  expect(await run(api, "copy", "-g", "r", "--to", "c")).toMatchObject({ code: 0 });
  expect(await api.export("c")).toBe(await api.export());

  await api.call("PUT", "/quota", { graphs: 9, graphBytes: 9e6 });
  await run(api, "tenants", "quota", api.tenant, "--graphs", "none");
  expect((await api.call("GET", "")).quota).toEqual({ graphBytes: 9e6 });
  const holder = await api.holder({ scope: "read" });
  expect((await run(api, "token", "list")).out).toMatch(`${holder.id}\tread\t*\t`);
  await run(api, "token", "revoke", holder.id);
  expect((await holder.query("RETURN 1")).status).toBe(401);
  await run(api, "tenants", "drop", api.tenant, "--yes");
  expect(await api.graphNames()).toEqual([]);
});

test("recovery is unsupported where the platform lacks it, and changes nothing", async () => {
  const api = await shop();
  const before = await api.export();
  const recover = (body) => api.call("POST", "/graphs/g/recover", body);
  expect(await recover({ at: new Date() })).toMatchObject({ status: 400, error: { code: "unsupported" } });
  for (const body of [{}, { at: "yesterday" }, { at: new Date(), undo: "1" }])
    expect((await recover(body)).error.code).toBe("bad_request");
  expect(await api.export()).toBe(before);
});

test("a recovery goes back with the same ids, starts a new history, keeps the quota and can be undone", async () => {
  const api = await shop();
  const client = clientOf(api);
  const [at, then] = [await hook(api, "remember"), await api.export()];
  const ids = (more = {}) => api.rows("MATCH (n:Later) RETURN n._id", more);
  await api.rows("INSERT (:Later)");
  const [lost, now] = [await ids({ maxStaleness: 60 }), await api.export()];
  await api.call("PUT", "/quota", { graphBytes: 1e6 });

  const { undo, bookmark } = await client.recoverGraph({ at });
  expect(await api.export()).toBe(then);
  expect(await ids({ maxStaleness: 60, bookmark })).toEqual([]);
  await api.rows("INSERT (:Later)");
  expect(await ids()).not.toEqual(lost);
  expect(await hook(api, "storedKeys")).toContain("x/quota");
  expect((await api.call("GET", "/graphs/g/integrity")).problems).toEqual([]);

  await client.recoverGraph({ undo });
  expect(await api.export()).toBe(now);
  for (const time of [new Date(0), new Date(Date.now() + 60_000)])
    await expect(client.recoverGraph({ at: time })).rejects.toMatchObject({ code: "bad_request" });
});

test("a recovery mends the tenant's list, whether it brings a graph back or takes one away", async () => {
  const api = service.newTenant();
  const before = await hook(api, "remember");
  await api.import([node("a")]);
  const during = await hook(api, "remember");
  await api.call("DELETE", "/graphs/g");
  expect(await clientOf(api).recoverGraph({ at: during })).toMatchObject({ exists: true });
  expect(await api.graphNames()).toEqual(["g"]);
  expect(await clientOf(api).recoverGraph({ at: before })).toMatchObject({ exists: false });
  expect(await api.graphNames()).toEqual([]);
});
