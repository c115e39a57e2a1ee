import { expect, test } from "vitest";
import { seededRandom } from "../../bench/lib/random-graph.ts";
import { edge, eventually, node, serviceForSuite, times } from "./service.ts";

const service = serviceForSuite({ variables: { LIMIT_EDGE_STEPS: "200000" } });

const STALE = { maxStaleness: 600 };
const COUNT = "MATCH (n) RETURN COUNT(*)";

test("a read pulls its pages once, and is then answered without the object", async () => {
  const edges = times(5000, (index) => edge(`n${index}`, `n${(index * 37 + 1) % 5000}`));
  const api = await service.withGraph([...times(5000, (index) => node(`n${index}`, ["N"], { index })), ...edges]);
  const query = "MATCH ({_id: 'n1'})-[:E]->{2}(far) RETURN far.index";
  const [first, second] = [await api.query(query, STALE), await api.query(query, STALE)];
  expect(first).toMatchObject({ rows: [[1407]], stats: { servedBy: "edge" } });
  expect(first.stats.storageReads).toBeGreaterThan(0);
  expect(second).toMatchObject({ rows: [[1407]], stats: { servedBy: "edge", storageReads: 0 } });
  expect((await api.query(query)).stats.servedBy).toBe("object");

  const { bookmark } = await api.query("MATCH (n {_id: 'n1407'}) SET n.index = -1");
  expect(await api.query(query, { ...STALE, bookmark })).toMatchObject({
    rows: [[-1]],
    stats: { servedBy: "edge", storageReads: 1 },
  });
});

test("a look-up by a property at the edge follows the writes that its bookmark covers", async () => {
  const api = await service.withGraph(times(300, (index) => node(`n${index}`, ["N"], { index })));
  const find = async (index: number, bookmark?: string) => {
    const reply = await api.query("MATCH (n:N {index: $index}) RETURN n._id", {
      ...STALE,
      bookmark,
      params: { index },
    });
    expect(reply.stats.servedBy).toBe("edge");
    return reply.rows.flat().sort();
  };
  expect(await find(7)).toEqual(["n7"]);
  const changed = await api.query("MATCH (n {_id: 'n7'}) SET n.index = 8");
  expect([await find(7, changed.bookmark), await find(8, changed.bookmark)]).toEqual([[], ["n7", "n8"]]);
  const inserted = await api.query("INSERT (:N {_id: 'new', index: 7})");
  expect(await find(7, inserted.bookmark)).toEqual(["new"]);
});

test("concurrent misses share their pulls", async () => {
  const elements = times(5000, (index) => node(`n${index}`, ["N"], { index }));
  const read = (api) => api.query("MATCH (n) RETURN SUM(n.index)", STALE);
  const alone = await read(await service.withGraph(elements));
  const api = await service.withGraph(elements);
  const replies = await Promise.all(times(10, () => read(api)));
  for (const reply of replies) expect(reply).toMatchObject({ rows: alone.rows, stats: { servedBy: "edge" } });
  expect(replies.reduce((sum, { stats }) => sum + stats.storageReads, 0)).toBe(alone.stats.storageReads);
});

test("a heavy read, a write and an error go to the object", async () => {
  const api = await service.withGraph(times(1000, (index) => node(`n${index}`, ["N"], { index })));
  const heavy = await api.query("MATCH (a), (b) WHERE a.index < b.index RETURN COUNT(*)", STALE);
  expect(heavy).toMatchObject({ rows: [[499_500]], stats: { servedBy: "object" } });
  expect((await api.query("INSERT ()", STALE)).stats.servedBy).toBe("object");
  expect((await api.query("MATCH (n) RETURN 1 / n.index", STALE)).error.code).toBe("runtime_error");
  expect((await api.query(COUNT, { ...STALE, graph: "missing" })).status).toBe(404);
});

test("a stale answer lasts no longer than maxStaleness", async () => {
  const api = await service.withGraph([node("a")]);
  await api.rows(COUNT, STALE);
  await api.rows("INSERT ()");
  expect(await api.rows(COUNT, STALE)).toEqual([[1]]);
  await new Promise((resume) => setTimeout(resume, 60));
  expect(await api.rows(COUNT, { maxStaleness: 0.05 })).toEqual([[2]]);
});

test("a graph dropped and created again through another isolate does not serve its old data", async () => {
  const api = await service.withGraph([node("old")]);
  const ids = (settings) => api.rows("MATCH (n) RETURN n._id", settings);
  await ids(STALE);
  const graphs = await service.server.miniflare.getDurableObjectNamespace("GRAPHS");
  const dropBehindTheWorker = () =>
    graphs.get(graphs.idFromName(`${api.tenant}/g`)).drop({ tenant: api.tenant, graph: "g" });
  await dropBehindTheWorker();
  const { bookmark } = await api.import([node("new")]);
  expect(await ids({ ...STALE, bookmark })).toEqual([["new"]]);
  await dropBehindTheWorker();
  await eventually(async () => expect((await api.query(COUNT, { maxStaleness: 0.05 })).status).toBe(404));
});

test("under transfers and evictions the total is always right, and a bookmark never goes back in time", async () => {
  const ACCOUNTS = 3000;
  const accounts = times(ACCOUNTS, (index) => node(`a${index}`, ["Account"], { balance: 100, transfers: 0 }));
  const api = await service.withGraph(accounts);
  const random = seededRandom(6);
  const written = { count: 0, bookmark: undefined };
  let atEdge = 0;
  const transfer = async () => {
    const from = random(ACCOUNTS);
    const params = { from: `a${from}`, to: `a${(from + 1 + random(ACCOUNTS - 1)) % ACCOUNTS}`, amount: random(50) };
    const { bookmark } = await api.query(
      `MATCH (a {_id: $from}), (b {_id: $to})
       SET a.balance = a.balance - $amount, b.balance = b.balance + $amount, a.transfers = a.transfers + 1`,
      { params },
    );
    Object.assign(written, { count: written.count + 1, bookmark });
  };
  const audit = async () => {
    const { count, bookmark } = random(2) === 0 ? written : { count: 0 };
    const settings = { maxStaleness: [0.001, 0.02, 600][random(3)], bookmark };
    const { rows, stats } = await api.query("MATCH (a:Account) RETURN SUM(a.balance), SUM(a.transfers)", settings);
    expect(rows[0][0]).toBe(100 * ACCOUNTS);
    expect(rows[0][1]).toBeGreaterThanOrEqual(count);
    atEdge += Number(stats.servedBy === "edge");
  };
  const repeat = async (count, work) => {
    for (let done = 0; done < count; done++) await work();
  };
  for (let round = 0; round < 10; round++) {
    await Promise.all([repeat(10, transfer), ...times(3, () => repeat(10, audit))]);
    await api.evict();
  }
  expect(atEdge).toBeGreaterThan(200);
});
