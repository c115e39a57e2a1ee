// Ordinary tenants, a greedy one and a quiet one share a loopback server with its heap capped, which is killed again
// and again. It stops by itself. `npm run soak -- 10` kills it 10 times instead of 100.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { DEFAULT_LIMITS } from "../src/common/limits.ts";
import { bundle } from "./lib/local-server.ts";
import { Bank } from "./soak/bank.ts";
import { GREEDY_ACTS, loadDocuments, loadRing } from "./soak/greedy.ts";
import { Library } from "./soak/library.ts";
import { random, Target } from "./soak/target.ts";

const KILLS = Number(process.argv[2] ?? 100);
/** With the greedy one and the quiet one, 50 tenants. */
const BANKS = 46;
const LIBRARIES = 2;
const BANK_CLIENTS = 16;
const CLIENTS_PER_GREEDY_ACT = 2;
/** Most lives are short. Every so often one is long enough for the cache and the ledger to fill. */
const KILLS_PER_LONG_LIFE = 25;
const LONG_LIFE_SAMPLES = 5;
const LONGEST_GREEDY_REST_MS = 6000;
const LONGEST_LIBRARY_REST_MS = 600;
const SAMPLE_MS = 2000;
/** Small enough that imports write pages early, so that kills also land on the undo journal. */
const SMALL_TRANSACTIONS = { LIMIT_TRANSACTION_BYTES: String(128 * 1024) };

assert.ok(Number.isSafeInteger(KILLS) && KILLS > 0, "The argument is the number of kills");
const persist = mkdtempSync(join(tmpdir(), "durable-gql-soak-"));
const target = await Target.start(await bundle(), persist);
const banks = Array.from({ length: BANKS }, (_, index) => new Bank(target, `t${index}`));
const libraries = Array.from({ length: LIBRARIES }, (_, index) => new Library(target, `library${index}`));
const tenants = [...banks, ...libraries];
const done = new Map<string, number>();
const samples: number[] = [];
let isOver = false;

/** Counts the times that `act` was served, and waits a moment after each time that it was not. */
async function repeat(name: string, act: () => Promise<boolean>): Promise<void> {
  done.set(name, done.get(name) ?? 0);
  while (!isOver) {
    if (await act()) done.set(name, (done.get(name) ?? 0) + 1);
    else await sleep(200);
  }
}

async function useBank(): Promise<boolean> {
  const bank = banks[random(BANKS)];
  if (random(30) === 0) await bank.load();
  else if (random(10) === 0) await bank.checkBalances();
  else await bank.transfer(() => isOver);
  return target.life % 2 === 0;
}

const LIBRARY_ACTS: Readonly<Record<string, (library: Library) => Promise<boolean>>> = {
  "indexed inserts": (library) => library.shelve(),
  "indexed updates through MCP": (library) => library.revise(),
  "checks of a text search": (library) => library.checkSearch(),
  "checks of a vector search": (library) => library.checkNearest(),
  "checks of components": (library) => library.checkComponents(),
};

async function useLibrary(act: (library: Library) => Promise<boolean>): Promise<boolean> {
  await sleep(random(LONGEST_LIBRARY_REST_MS));
  return act(libraries[random(LIBRARIES)]);
}

/** A read may fail only if the server was killed while it was under way. */
async function readQuietly(): Promise<boolean> {
  const { life } = target;
  const reply = await target.query("quiet", "g", "MATCH (n {_id: 'a'}) RETURN n.name");
  if (reply === null && target.life === life && life % 2 === 0) {
    target.checkAlive();
    assert.fail("A point read of the quiet tenant failed");
  }
  if (reply !== null) assert.deepEqual(reply.rows, [["Ada"]]);
  await sleep(20);
  return reply !== null;
}

/** One thread serves everybody, so with no rest the greedy tenant would leave few writes for the kills to land on. */
async function beGreedy(act: (target: Target) => Promise<boolean>): Promise<boolean> {
  const start = performance.now();
  const isServed = await act(target);
  await sleep(random(LONGEST_GREEDY_REST_MS) + Math.min(performance.now() - start, LONGEST_GREEDY_REST_MS));
  return isServed;
}

async function evictAny(): Promise<boolean> {
  await sleep(100);
  // An eviction that the kill overtakes may never be answered.
  return Promise.race([tenants[random(tenants.length)].evict(), sleep(5000, false)]);
}

async function disturb(): Promise<void> {
  for (let kill = 0; kill < KILLS && !isOver; kill++) {
    const isLong = kill % KILLS_PER_LONG_LIFE === 0;
    for (let sample = 0; sample < (isLong ? LONG_LIFE_SAMPLES : 0); sample++) {
      await sleep(SAMPLE_MS);
      samples.push(await target.liveBytes());
    }
    await sleep(1000 + random(2000));
    await target.killAndRestart(kill % 2 === 0 ? SMALL_TRANSACTIONS : {});
  }
}

function report(): void {
  const total = (kind: "transfers" | "imports"): number => banks.reduce((sum, bank) => sum + bank[kind].size, 0);
  const listed = (counts: Map<string, number>): string => [...counts].map(([name, n]) => `${name} ${n}`).join(", ");
  const megabytes = samples.map((bytes) => Math.round(bytes / 1e6));
  console.log(
    `${KILLS} kills; ${total("transfers")} transfers and ${total("imports")} imports acknowledged, all intact.`,
  );
  console.log(`Served: ${listed(done)}.`);
  console.log(`Refused: ${listed(target.refusals) || "none"}.`);
  console.log(
    `Heap and array buffers after a collection, MB: ${megabytes.join(" ")} (most: ${Math.max(...megabytes)})`,
  );
}

try {
  for (const tenant of tenants) await tenant.open();
  await loadDocuments(target);
  await loadRing(target);
  const body = JSON.stringify({ kind: "node", id: "a", properties: { name: "Ada" } });
  assert.ok(await target.send("quiet", "/graphs/g/import", { body }));

  const clients = [
    disturb(),
    repeat("quiet point reads", readQuietly),
    repeat("evictions", evictAny),
    ...Array.from({ length: BANK_CLIENTS }, () => repeat("bank requests", useBank)),
    ...Object.entries(LIBRARY_ACTS).map(([name, act]) => repeat(name, () => useLibrary(act))),
    ...Object.entries(GREEDY_ACTS).flatMap(([name, act]) =>
      Array.from({ length: CLIENTS_PER_GREEDY_ACT }, () => repeat(name, () => beGreedy(act))),
    ),
  ];
  // The first to end is either `disturb` or a failure. All must have stopped before the server is.
  await Promise.race(clients).catch(() => {});
  isOver = true;
  await Promise.allSettled(clients);
  await Promise.all(clients);

  for (const tenant of tenants) await tenant.audit();
  target.checkAlive();
  report();
  assert.ok(Math.max(...samples) <= DEFAULT_LIMITS.isolateBytes, "The isolate held more than the ledger allows");
  for (const [name, count] of done) assert.ok(count > 0, `There were no ${name}`);
} finally {
  isOver = true;
  await target.stop();
  rmSync(persist, { recursive: true, force: true });
}
