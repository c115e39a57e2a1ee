import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Budget } from "../src/common/budget.ts";
import { ledger } from "../src/common/ledger.ts";
import { DEFAULT_LIMITS as LIMITS } from "../src/common/limits.ts";
import { IsolateLru } from "../src/common/lru.ts";
import { CpuRenewal } from "../src/objects/cpu-renewal.ts";
import { LargeImport } from "../src/objects/large-imports.ts";
import { WriterQueue } from "../src/objects/writer-queue.ts";
import { pulledStream } from "../src/protocol/pulled-stream.ts";

const MIB = 1024 * 1024;
const revoked = [];

beforeEach(() => void vi.useFakeTimers());
afterEach(() => {
  vi.advanceTimersByTime(LIMITS.streamIdleMs + LIMITS.writerWaitMs + 1);
  ledger.beginRequest(LIMITS);
  expect(ledger.leasedBytes, "Every lease ends by itself").toBe(0);
  revoked.length = 0;
});

function stream(tenant, mebibytes) {
  const budget = new Budget(LIMITS, { tenant, spansAwaits: true, onRevoked: () => revoked.push(tenant) });
  budget.hold(mebibytes * MIB);
  return budget;
}

const query = (tenant) => new Budget(LIMITS, { tenant });

test("queries that were never closed use up nothing", () => {
  for (let killed = 0; killed < 100; killed++) query("a").hold(30 * MIB);
  expect(ledger.leasedBytes).toBe(30 * MIB);
});

test("a cache gives way to working memory, and has the room again afterwards", () => {
  const cache = new IsolateLru(70 * MIB);
  const fill = () => {
    for (let key = 0; key < 70; key++) cache.set(key, key, MIB);
  };
  fill();
  const budget = query("a");
  budget.hold(30 * MIB);
  fill();
  expect(ledger.capacity - 30 * MIB - cache.bytes).toSatisfy((left) => left >= 0 && left < MIB);
  budget.close();
  fill();
  expect(cache.bytes).toBe(70 * MIB);
  cache.shrinkTo(0);
});

test("a tenant borrows past its share, is refused when it has filled the pool, and gives way to another", () => {
  for (const _ of [1, 2, 3, 4]) stream("a", 11);
  expect(() => stream("a", 11)).toThrow("isolateMemoryBytes");
  expect(revoked).toEqual([]);
  query("b").hold(20 * MIB);
  expect(revoked).toEqual(["a", "a"]);
});

test("holders within their shares keep their memory until they are idle", () => {
  const [a, b] = ["a", "b", "c"].map((tenant) => stream(tenant, 15));
  expect(() => query("d").hold(10 * MIB)).toThrow("isolateMemoryBytes");
  vi.advanceTimersByTime(LIMITS.idleHolderMs);
  for (const active of [a, b]) active.touch();
  query("d").hold(10 * MIB);
  expect(revoked).toEqual(["c"]);
});

test("nobody loses memory to a request that would be refused all the same", () => {
  stream("a", 5);
  vi.advanceTimersByTime(LIMITS.idleHolderMs);
  for (const tenant of ["b", "c"]) stream(tenant, 15);
  expect(() => query("d").hold(30 * MIB)).toThrow("isolateMemoryBytes");
  expect(revoked).toEqual([]);
});

test("a small request is never refused", () => {
  for (const tenant of ["a", "b", "c"]) stream(tenant, 16);
  const budget = query("d");
  budget.hold(60_000);
  budget.carry(60_000);
  expect(budget.tryReserve(MIB)).toBe(false);
  expect(budget.heldBytes).toBe(60_000);
});

test("tryReserve keeps to the query's limit and the tenant's share, and revokes nothing", () => {
  expect(query("a").tryReserve(33 * MIB)).toBe(false);
  expect(stream("a", 0).tryReserve(30 * MIB)).toBe(true);
  expect(stream("a", 0).tryReserve(MIB)).toBe(false);
  expect(stream("b", 0).tryReserve(20 * MIB)).toBe(false);
  expect(stream("b", 0).tryReserve(10 * MIB)).toBe(true);
  expect(revoked).toEqual([]);
});

test("the totals count what is carried, and grow with a limit that is raised", () => {
  expect(() => query("a").carry(73 * MIB)).toThrow("requestBytes");
  stream("a", 0).carry(50 * MIB);
  expect(() => query("a").carry(30 * MIB)).toThrow("isolateBytes");
  new Budget({ ...LIMITS, queryMemoryBytes: 500 * MIB, isolateMemoryBytes: 500 * MIB }).hold(400 * MIB);
});

test("the statements of a batch do not add up what they carry", () => {
  const budget = query("a");
  budget.carryForRequest(10 * MIB);
  for (let statement = 0; statement < 100; statement++) {
    budget.carry(10 * MIB);
    budget.endStatement();
  }
  expect(ledger.leasedBytes).toBe(10 * MIB);
});

test("a stream that is revoked ends with the reason, and is released in its own turn", async () => {
  const release = vi.fn();
  const body = pulledStream(LIMITS, "a", (budget) => {
    budget.hold(30 * MIB);
    return { chunks: ["1\n", "2\n"].values(), release };
  });
  query("b").hold(30 * MIB);
  expect(release).not.toHaveBeenCalled();
  expect(JSON.parse(await new Response(body).text()).error.limit).toBe("isolateMemoryBytes");
  expect(release).toHaveBeenCalledOnce();
});

test("long work waits for a request to its own object after each step", async () => {
  const events = [];
  const body = pulledStream(LIMITS, "a", (budget) => {
    const renewal = new CpuRenewal(budget, 400, async () => events.push("renewed"));
    const chunks = [1, 2, 3, 4, 5].values().map((chunk) => {
      budget.step(100);
      events.push(chunk);
      return String(chunk);
    });
    return { chunks, pause: () => renewal.pause() };
  });
  expect(await new Response(body).text()).toBe("12345");
  expect(events).toEqual([1, 2, "renewed", 3, 4, "renewed", 5]);
});

test("a writer that never ends loses its turn, and one that gets on keeps it", async () => {
  const writers = new WriterQueue(LIMITS.writerWaitMs);
  const write = () => writers.inTurn(() => "written").catch((error) => error.code);
  writers.inTurn(() => new Promise(() => {}));
  await vi.advanceTimersByTimeAsync(50_000);
  writers.touch();
  for (const outcome of ["unavailable", "unavailable", "written"]) {
    const writing = write();
    await vi.advanceTimersByTimeAsync(LIMITS.writerWaitMs);
    expect(await writing).toBe(outcome);
  }
});

test("a tenant's large imports keep no other tenant's out, and one that never ends loses its place", async () => {
  vi.stubGlobal("scheduler", { wait: (ms) => new Promise((resume) => setTimeout(resume, ms)) });
  const started = [];
  const start = (tenant) => {
    const place = new LargeImport(LIMITS, tenant);
    place.start().then(
      () => started.push(tenant),
      () => place.end(),
    );
    return place;
  };
  const [, , , b] = ["a", "a", "a", "b", "c"].map(start);
  await vi.advanceTimersByTimeAsync(100);
  expect(started).toEqual(["a", "a", "b"]);
  b.end();
  await vi.advanceTimersByTimeAsync(LIMITS.streamIdleMs + LIMITS.writerWaitMs + 1000);
  expect(started).toEqual(["a", "a", "b", "c"]);
  ledger.beginRequest(LIMITS);
  ["d", "e"].forEach(start);
  await vi.advanceTimersByTimeAsync(100);
  expect(started.slice(4)).toEqual(["d", "e"]);
});
