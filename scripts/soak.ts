// Many clients write to many tenants on a loopback server that is killed again and again. It stops by itself.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ADMIN_TOKEN, bundle, type LocalServer, startServer } from "./lib/local-server.ts";

const CLIENTS = 32;
const TENANTS = 50;
const KILLS = 20;
const ACCOUNTS = 20;
const OPENING_BALANCE = 100;
const IMPORTED_NODES = 3000;
const CALM_SAMPLES = 12;
const SAMPLE_MS = 5000;
/** Memory is level if the last third of the calm spell is no further than this above the middle third. */
const ALLOWED_GROWTH = 1.15;

const TRANSFER = `MATCH (a {_id: $from}), (b {_id: $to})
  SET a.balance = a.balance - $amount, b.balance = b.balance + $amount
  INSERT (a)-[:Paid {key: $key, amount: $amount}]->(b)`;
const UNBALANCED = `MATCH (a:Account)
  LET paid = VALUE { MATCH (a)-[p:Paid]->() RETURN COALESCE(SUM(p.amount), 0) }
  LET received = VALUE { MATCH (a)<-[p:Paid]-() RETURN COALESCE(SUM(p.amount), 0) }
  FILTER a.balance <> ${OPENING_BALANCE} - paid + received
  RETURN a._id`;

const persist = mkdtempSync(join(tmpdir(), "durable-gql-soak-"));
// Small enough that imports write pages early, so that kills also land on the undo journal.
const variables = { LIMIT_TRANSACTION_BYTES: String(128 * 1024) };
const options = { script: await bundle(), persist, variables, capHeap: true };
const ledgers = Array.from({ length: TENANTS }, () => ({ transfers: new Set<string>(), imports: new Set<string>() }));
const random = (below: number): number => Math.floor(Math.random() * below);
let server: LocalServer = await startServer(options);
let phase: "kills" | "calm" | "over" = "kills";
let interrupted = 0;

/** Null if the server was down or went down, in which case nobody knows whether a write was applied. */
async function send(
  tenant: number,
  path: string,
  body?: string,
  headers = {},
): Promise<{ rows: unknown[][]; ok: boolean } | null> {
  const all = { authorization: `Bearer ${ADMIN_TOKEN}`, "content-type": "application/json", ...headers };
  const init = { method: body === undefined ? "GET" : "POST", body, headers: all, signal: AbortSignal.timeout(60_000) };
  const reply = await fetch(`${server.url}/v1/tenants/t${tenant}${path}`, init)
    .then(async (response) => ({ status: response.status, text: await response.text() }))
    .catch(() => null);
  if (reply === null || reply.status === 503) return null;
  assert.equal(reply.status, 200, reply.text);
  return JSON.parse(reply.text);
}

function query(tenant: number, text: string, params = {}, headers = {}): ReturnType<typeof send> {
  return send(tenant, "/query", JSON.stringify({ graph: "bank", query: text, params }), headers);
}

function importNodes(tenant: number, nodes: readonly object[]): ReturnType<typeof send> {
  const body = nodes.map((node) => JSON.stringify({ kind: "node", ...node })).join("\n");
  return send(tenant, "/graphs/bank/import", body, { "content-type": "application/x-ndjson" });
}

async function transfer(tenant: number, key: string): Promise<void> {
  const from = random(ACCOUNTS);
  const params = { key, from: `a${from}`, to: `a${(from + 1 + random(ACCOUNTS - 1)) % ACCOUNTS}`, amount: random(10) };
  // The key makes it safe to send again until it is acknowledged.
  while ((await query(tenant, TRANSFER, params, { "idempotency-key": key })) === null) {
    if (phase === "over") return;
    interrupted++;
    await sleep(100);
  }
  ledgers[tenant].transfers.add(key);
}

async function client(): Promise<void> {
  while (phase !== "over") {
    const [tenant, key] = [random(TENANTS), crypto.randomUUID()];
    if (phase === "calm" && random(4) > 0) {
      assert.deepEqual((await query(tenant, UNBALANCED))?.rows ?? [], []);
    } else if (phase === "kills" && random(100) === 0) {
      const nodes = Array.from({ length: IMPORTED_NODES }, () => ({ labels: ["Loaded"], properties: { key } }));
      if ((await importNodes(tenant, nodes)) !== null) ledgers[tenant].imports.add(key);
    } else {
      await transfer(tenant, key);
    }
  }
}

/** The workerd that this process started. */
function runtime(): { pid: number; megabytes: number } {
  const processes = execFileSync("ps", ["-A", "-o", "pid=,ppid=,rss=,comm="], { encoding: "utf8" }).trim().split("\n");
  const own = processes
    .map((line) => line.trim().split(/\s+/))
    .find(([, parent, , name]) => Number(parent) === process.pid && name.includes("workerd"));
  assert.ok(own, "workerd has died by itself");
  return { pid: Number(own[0]), megabytes: Math.round(Number(own[2]) / 1024) };
}

async function disturb(): Promise<number[]> {
  for (let kill = 0; kill < KILLS; kill++) {
    await sleep(1000 + random(2000));
    process.kill(runtime().pid, "SIGKILL");
    await server.stop();
    server = await startServer(options);
  }
  phase = "calm";
  const memory: number[] = [];
  for (let sample = 0; sample < CALM_SAMPLES; sample++) {
    await sleep(SAMPLE_MS);
    memory.push(runtime().megabytes);
  }
  return memory;
}

async function audit(tenant: number): Promise<void> {
  const countsOf = async (pattern: string): Promise<Map<unknown, unknown>> =>
    new Map((await query(tenant, `MATCH ${pattern} RETURN x.key, COUNT(*)`))?.rows as [unknown, unknown][]);
  const [transfers, imports] = [await countsOf("()-[x:Paid]->()"), await countsOf("(x:Loaded)")];
  for (const key of ledgers[tenant].transfers) assert.ok(transfers.has(key), "An acknowledged transfer was lost");
  for (const key of ledgers[tenant].imports) assert.ok(imports.has(key), "An acknowledged import was lost");
  for (const count of transfers.values()) assert.equal(count, 1, "A transfer was applied twice");
  for (const count of imports.values()) assert.equal(count, IMPORTED_NODES, "An import was half applied");
  assert.deepEqual((await query(tenant, UNBALANCED))?.rows, [], "A transfer was half applied");
  assert.equal((await send(tenant, "/graphs/bank/integrity"))?.ok, true, "The integrity check failed");
}

try {
  const accounts = Array.from({ length: ACCOUNTS }, (_, index) => ({
    id: `a${index}`,
    labels: ["Account"],
    properties: { balance: OPENING_BALANCE },
  }));
  for (let tenant = 0; tenant < TENANTS; tenant++) assert.ok(await importNodes(tenant, accounts));
  const disturbance = disturb().finally(() => {
    phase = "over";
  });
  const [memory] = await Promise.all([disturbance, ...Array.from({ length: CLIENTS }, client)]);
  for (let tenant = 0; tenant < TENANTS; tenant++) await audit(tenant);

  const total = (kind: "transfers" | "imports"): number => ledgers.reduce((sum, ledger) => sum + ledger[kind].size, 0);
  console.log(
    `${KILLS} kills and ${interrupted} retries; ${total("transfers")} transfers and ${total("imports")} imports acknowledged, all intact.`,
  );
  console.log(`workerd's resident memory over the last minute, MB: ${memory.join(" ")}`);
  const peakOfThird = (third: number): number =>
    Math.max(...memory.slice((third * CALM_SAMPLES) / 3, ((third + 1) * CALM_SAMPLES) / 3));
  assert.ok(peakOfThird(2) <= peakOfThird(1) * ALLOWED_GROWTH, "Memory is still growing");
} finally {
  phase = "over";
  await server.stop();
  rmSync(persist, { recursive: true, force: true });
}
