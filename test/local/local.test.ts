import { createLocalClient, createLocalService } from "durable-gql/local";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { Table, UndoLog } from "../../src/local/table.ts";

const ENDLESS = "FOR a IN GENERATE_ARRAY(1, 9000) FOR b IN GENERATE_ARRAY(1, 9000) MATCH (n) RETURN a, b";

async function withName(name: string, options = {}) {
  const db = createLocalClient({ graph: "g", ...options });
  await db.createGraph("g");
  await db.query("INSERT ({name: $name})", { params: { name } });
  return db;
}

test("two clients share no data, even in the cache of stale reads", async () => {
  const clients = [await withName("Ada"), await withName("Bo")];
  const fresh = createLocalService();
  const read = "MATCH (n) RETURN n.name AS name";
  for (const [at, name] of ["Ada", "Bo"].entries()) {
    const { rows, stats } = await clients[at].query(read, { maxStaleness: 60 });
    expect([rows, stats.servedBy]).toEqual([[{ name }], "edge"]);
  }
  await expect(fresh.client().query(read, { graph: "g", maxStaleness: 60 })).rejects.toThrow("no graph named g");
});

test("two services share no tokens", async () => {
  const [first, second] = [createLocalService(), createLocalService()];
  const { token } = await second.client().createToken({ scope: "read" });
  await first.client().deleteTenant();
  expect(await second.client({ token }).listGraphs()).toEqual([]);
  await expect(first.client({ token }).listGraphs()).rejects.toMatchObject({ status: 401 });
});

test("a client's limits hold for a query that another has run", async () => {
  const query = "RETURN 1 + 2 + 3 + 4 AS sum";
  await createLocalClient().query(query);
  const strict = createLocalClient({ limits: { queryTokens: 5 } });
  await expect(strict.query(query)).rejects.toMatchObject({ code: "limit_exceeded", limit: "queryTokens" });
  expect(() => createLocalClient({ limits: { step: 5 } })).toThrow("no limit named step. Did you mean steps?");
  expect(() => createLocalClient({ limits: { steps: 0.5 } })).toThrow("limits.steps must be a whole number");
});

test("calls made at once each apply whole", async () => {
  const db = await withName("Ada");
  const add = () => db.query("MATCH (n {name: 'Ada'}) SET n.count = COALESCE(n.count, 0) + 1");
  const load = (at) => db.import(`{"kind":"node","id":"n${at}"}`);
  await Promise.all(Array.from({ length: 60 }, (_, at) => (at % 2 === 0 ? add() : load(at))));
  const { rows } = await db.query("MATCH (n) RETURN count(*) AS nodes, max(n.count) AS count");
  expect(rows).toEqual([{ nodes: 31, count: 30 }]);
});

test("a signal ends a call, and ends a stream in the service too", async () => {
  const db = await withName("Ada");
  await expect(db.query("INSERT ()", { signal: AbortSignal.abort("no") })).rejects.toBe("no");
  const controller = new AbortController();
  const read = async () => {
    for await (const _ of db.stream(ENDLESS, { signal: controller.signal })) setTimeout(() => controller.abort("stop"));
  };
  await expect(read()).rejects.toBe("stop");
  expect(await db.describeGraph()).toMatchObject({ nodeCount: 1, openStreams: 0 });
});

test("a stream or a backup that is left half read keeps no process alive", async () => {
  const db = await withName("Ada");
  await db.query("FOR k IN GENERATE_ARRAY(1, 4000) INSERT ({text: REPEAT('x', 1000)})");
  const timers = vi.spyOn(globalThis, "setTimeout");
  const cleared = vi.spyOn(globalThis, "clearTimeout");
  onTestFinished(() => void vi.restoreAllMocks());
  await db.stream(ENDLESS)[Symbol.asyncIterator]().next();
  await db.backup().getReader().read();
  expect((await db.describeGraph()).openStreams).toBe(2);
  const waiting = timers.mock.results.filter(({ value }) => !cleared.mock.calls.flat().includes(value));
  expect(new Set(waiting.map(({ value }) => value.hasRef()))).toEqual(new Set([false]));
});

test("it works under fake timers, and logs no refusal", async () => {
  const log = vi.spyOn(console, "log");
  vi.useFakeTimers({ now: new Date("2030-01-02T03:04:05Z") });
  onTestFinished(() => void vi.useRealTimers().restoreAllMocks());
  const db = await withName("Ada");
  expect((await db.query("RETURN CURRENT_DATE() AS day", { raw: true })).rows).toEqual([["2030-01-02"]]);
  await expect(db.query("RETURN")).rejects.toMatchObject({ status: 400 });
  expect(log).not.toHaveBeenCalled();
});

test("a table is an ordered map whose failed transactions leave no trace", () => {
  const writes = fc.array(fc.tuple(fc.nat(20), fc.option(fc.uint8Array({ maxLength: 5 }))));
  const property = fc.property(writes, writes, writes, (before, undone, after) => {
    const log = new UndoLog();
    const table = new Table<number>(log);
    const apply = (list) => {
      for (const [key, value] of list) value === null ? table.delete(key) : table.put(key, value);
    };
    const fail = () => {
      log.transaction(() => apply(undone));
      throw new Error("undone");
    };
    log.transaction(() => {
      apply(before);
      expect(() => log.transaction(fail)).toThrow("undone");
      apply(after);
    });
    const kept = [...new Map([...before, ...after])].filter(([, value]) => value !== null).sort(([a], [b]) => a - b);
    expect(table.keysFrom(() => true).map((key) => [key, table.get(key)])).toEqual(kept);
    expect(table.bytes).toBe(kept.reduce((sum, [, value]) => sum + value.length, 0));
  });
  fc.assert(property, { seed: 1 });
});

test("the old pages that a write sets aside do not count against a quota", async () => {
  const db = createLocalClient({ graph: "g", limits: { transactionBytes: 64 * 1024 } });
  await db.createGraph("g");
  const text = (word) => `REPEAT('${word}' || CAST(i AS STRING), 50)`;
  await db.query(`FOR i IN GENERATE_ARRAY(1000, 4000) INSERT (:N {i: i, text: ${text("a")}})`);
  const { graphs } = await db.describeTenant();
  await db.setQuota({ graphBytes: Math.round(1.3 * graphs[0].sizeBytes) });
  const { stats } = await db.query(`MATCH (n:N) LET i = n.i SET n.text = ${text("b")}`);
  expect(stats.propertiesSet).toBe(3001);
});

test("an import's setting may be a number or a boolean, and is left out if it is undefined", async () => {
  const db = createLocalClient({ graph: "g" });
  await db.import("a\n", { format: "csv", settings: { label: "P", id: 1, header: false, idPrefix: undefined } });
  expect((await db.query("MATCH (p:P) RETURN p._id AS id")).rows).toEqual([{ id: "a" }]);
});
