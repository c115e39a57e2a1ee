// Requests that once ended workerd under its heap cap. The cap counts no array buffers, so the isolate is measured too.
import { afterEach, expect, test } from "vitest";
import { liveBytes, WITH_INSPECTOR } from "../../scripts/lib/memory-probe.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { linesOf, node, serviceForSuite, steeredWorker, times } from "./service.ts";

const service = serviceForSuite({ script: await steeredWorker(), worker: WITH_INSPECTOR });
const MB = 1_000_000;
const ENDLESS = "FOR a IN GENERATE_ARRAY(1, 1000) FOR b IN GENERATE_ARRAY(1, 1000)";
const NDJSON = { accept: "application/x-ndjson" };

const unread = [];
afterEach(closeUnread);

async function closeUnread() {
  await Promise.all(unread.splice(0).map((response) => response.body.cancel().catch(() => {})));
  await service.untilHolding("isolateBytes", 0);
}

/** Sends a query so many times in turn, and reads none of the replies. Gives their statuses. */
async function leaveUnread(count, apiOf, request, headers = NDJSON) {
  const body = JSON.stringify({ graph: "g", ...request });
  const statuses = [];
  for (let index = 0; index < count; index++) {
    const response = await (await apiOf(index)).fetch("POST", "/query", { body, headers });
    unread.push(response);
    statuses.push(response.status);
  }
  return statuses;
}

async function expectWithinLedger(api) {
  const bytes = await liveBytes(service.server);
  expect(bytes).toBeLessThan(DEFAULT_LIMITS.isolateBytes);
  expect(await api.rows("RETURN 1")).toEqual([[1]]);
}

async function withTexts() {
  const api = await service.withGraph();
  await api.rows(
    `FOR n IN GENERATE_ARRAY(1, 400)
    INSERT (:Doc {body: CONCAT(n, ' is the number of this text;', REPEAT(' €word of text', 15000))})`,
  );
  return api;
}

test("the parts that functions cut from 400 texts of 200 KB do not keep the texts", async () => {
  const api = await withTexts();
  for (const part of ["LEFT(d.body, 40)", "SPLIT(d.body, ';')[0]", "FORMAT('%.40s', d.body)"]) {
    const { rows, error } = await api.query(`MATCH (d:Doc) RETURN ${part} AS p ORDER BY p`, { dialect: "googlesql" });
    expect(error ?? rows.length, part).toBe(400);
  }
  await expectWithinLedger(api);
});

test.each([
  ["a text of 8 MB", "€".repeat(2_600_000)],
  ["a text of 8 MB with one wide character", "€".padEnd(8 * MB)],
  ["95,000 objects", times(95_000, () => ({}))],
])("unread streams whose parameter is %s are served or refused", async (_, value) => {
  const api = await service.withGraph();
  const query = `${ENDLESS} RETURN REPEAT('x', 1000), $p IS NULL`;
  const statuses = await leaveUnread(8, () => api, { query, params: { p: value } });
  expect(statuses[0]).toBe(200);
  for (const status of statuses) expect([200, 429]).toContain(status);
  await expectWithinLedger(api);
});

test.each([
  [
    "a large value in its row",
    `LET t = UPPER(REPEAT('a', 7000000 + SIZE([RAND()]))) ${ENDLESS} RETURN REPEAT('x', 1000), t IS NULL`,
  ],
  ["a large list to go through", "FOR n IN GENERATE_ARRAY(1, 900000 + SIZE([RAND()])) RETURN REPEAT('x', 1000)"],
  ["large rows", `${ENDLESS} RETURN REPEAT('€', 3000000), REPEAT('x', 4000000)`],
])("unread streams of many tenants, each with %s, are served or refused", async (_, query) => {
  const statuses = await leaveUnread(16, () => service.withGraph(), { query });
  expect(statuses[0]).toBe(200);
  for (const status of statuses) expect([200, 429]).toContain(status);
  await expectWithinLedger(await service.withGraph());
});

test.each([
  ["JSON", {}],
  ["msgpack", { accept: "application/msgpack" }],
])("large replies in %s that nobody reads are counted", async (_, headers) => {
  const api = await service.withGraph();
  const query = "FOR n IN GENERATE_ARRAY(1, 11000) RETURN REPEAT('x', 1000)";
  const statuses = await leaveUnread(14, () => api, { query }, headers);
  expect(statuses[0]).toBe(200);
  for (const status of statuses) expect([200, 429]).toContain(status);
  await expectWithinLedger(api);
});

test("unread streams that hold an algorithm's arrays or a search's matches are served or refused", async () => {
  const api = await service.withGraph();
  await api.rows("FOR a IN GENERATE_ARRAY(1, 500) FOR b IN GENERATE_ARRAY(1, 1000) INSERT (:N {text: 'word'})");
  await api.rows("CREATE SEARCH INDEX words ON N (text)");
  for (const call of ["PageRank()", "db.index.fulltext.queryNodes('words', 'word')"]) {
    const statuses = await leaveUnread(14, () => api, { query: `CALL ${call} YIELD score RETURN REPEAT('x', 1000)` });
    expect(statuses[0]).toBe(200);
    for (const status of statuses) expect([200, 429]).toContain(status);
    await expectWithinLedger(api);
    await closeUnread();
  }
});

test("an unread reply that is ended does not keep alive the one that took its memory", async () => {
  const api = await service.withGraph();
  const afterIdling = () => service.steer("skipTime", DEFAULT_LIMITS.idleHolderMs).then(() => api);
  const query = "FOR n IN GENERATE_ARRAY(1, 11000) RETURN REPEAT('x', 1000)";
  const statuses = await leaveUnread(11, afterIdling, { query }, { accept: "application/msgpack" });
  expect(statuses).toEqual(times(11, () => 200));
  await expectWithinLedger(api);
});

test("a large reply arrives whole, wherever its pieces are cut", async () => {
  const api = await service.withGraph();
  for (const padding of ["", "x"]) {
    const [[text]] = await api.rows(`RETURN CONCAT('${padding}', REPEAT('𝄞', 600000))`);
    expect(text === padding + "𝄞".repeat(600_000)).toBe(true);
  }
  const [, [text]] = linesOf(await (await api.stream("RETURN REPEAT('€', 600000)")).text());
  expect(text === "€".repeat(600_000)).toBe(true);
});

test.each([
  [
    "large values",
    `${times(30, (n) => `LET v${n} = UPPER(REPEAT('a', 7000000 + d.n + ${n}))`).join(" ")}
    RETURN ${times(30, (n) => `LENGTH(v${n})`)}`,
  ],
  ["reads of a large property", `RETURN SIZE([${times(500, () => "d.body")}])`],
])("a row of many %s is refused", async (_, rest) => {
  const api = await service.withGraph([node("d", ["Doc"], { n: 1, body: "€".padEnd(300_000) })]);
  await api.evict();
  const { status, error } = await api.query(`MATCH (d:Doc) ${rest}`);
  expect({ status, code: error?.code }).toEqual({ status: 422, code: "limit_exceeded" });
  await expectWithinLedger(api);
});

test.each([
  ["control characters", `LET t = REPEAT(CHR(1), 7900000) RETURN t AS a, t AS b, t AS c`],
  ["millions of numbers", "LET l = GENERATE_ARRAY(1000000, 1900000) RETURN l AS a, l AS b, l AS c"],
  [
    "a long name in every struct",
    `SELECT ARRAY(SELECT AS STRUCT n AS ${"n".repeat(100_000)}
    FROM UNNEST(GENERATE_ARRAY(1, 5000)) n)`,
  ],
  ["a long id in every element", "MATCH (n) FOR k IN GENERATE_ARRAY(1, 120000) RETURN COLLECT_LIST(n)"],
])("a row whose text is far larger than its values, by %s, is refused", async (_, query) => {
  const api = await service.withGraph([node("n".repeat(1000))]);
  expect((await api.query(query)).error).toMatchObject({ limit: "resultBytes" });
  await expectWithinLedger(api);
});

test("waking a graph of 500,000 nodes again and again keeps no more than the cache may", async () => {
  const api = await service.withGraph();
  await api.rows(`FOR a IN GENERATE_ARRAY(0, 499) FOR b IN GENERATE_ARRAY(0, 499)
    INSERT ({_id: CONCAT('n', a * 500 + b), n: b})-[:E]->({n: a})`);
  for (let wakes = 0; wakes < 750; wakes++) {
    await api.evict();
    expect(await api.rows("MATCH ({_id: 'n249999'})->(m) RETURN m.n")).toEqual([[499]]);
  }
  await expectWithinLedger(api);
});
