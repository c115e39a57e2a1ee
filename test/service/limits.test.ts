import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS as LIMITS } from "../../src/common/limits.ts";
import { eventually, linesOf, ndjson, node, openBody, serviceForSuite, steeredWorker, times } from "./service.ts";

/** `attempt(size)` must succeed at `under` and name the limit at `over`, and the server must then answer as usual. */
function boundary(service, limit, status, [under, over], attempt) {
  test(limit, async () => {
    const api = await service.withGraph([node("a")]);
    expect((await attempt(api, under)).error).toBeUndefined();
    const refused = await attempt(api, over);
    expect(refused).toMatchObject({ status, error: { code: "limit_exceeded", limit, hint: expect.any(String) } });
    expect(refused.error.message).toContain(limit);
    expect(await api.rows("MATCH (n {_id: 'a'}) RETURN 1")).toEqual([[1]]);
  });
}

const exactly = (limit) => [limit, limit + 1];
const about = (limit, share = 0.1) => [Math.floor(limit * (1 - share)), Math.ceil(limit * (1 + share))];
const numbers = (count) => `FOR a IN GENERATE_ARRAY(1, ${Math.ceil(count / 1000)}) FOR b IN GENERATE_ARRAY(1, 1000)`;
/** Each row takes a little over 1 KB. */
const sortOf = (count) => `${numbers(count)} ORDER BY CONCAT(b, REPEAT('x', 1000))`;

describe("at the default limits", () => {
  const service = serviceForSuite();
  const check = (...rest) => boundary(service, ...rest);

  check("bodyBytes", 413, exactly(LIMITS.bodyBytes), (api, size) =>
    api.call("POST", "/query", '{"query":"RETURN 1"}'.padEnd(size)),
  );
  check("queryBytes", 413, exactly(LIMITS.queryBytes), (api, size) => api.query("RETURN 1".padEnd(size)));
  check("queryTokens", 422, exactly(LIMITS.queryTokens / 2 - 1), (api, count) =>
    api.query(`RETURN [${times(count, () => "0")}]`),
  );
  check("nesting", 422, exactly(LIMITS.nesting), (api, depth) =>
    api.query(`RETURN ${"(".repeat(depth)}1${")".repeat(depth)}`),
  );
  check("parameterValues", 413, about(LIMITS.parameterValues / 5, 0.001), (api, count) =>
    api.query("RETURN SIZE($a)", { params: { a: times(count, () => ({})) } }),
  );
  check("batchStatements", 413, exactly(LIMITS.batchStatements), (api, count) =>
    api.batch(times(count, () => "RETURN 1")),
  );
  check("valueBytes", 422, about(LIMITS.valueBytes), (api, size) => api.query(`RETURN LENGTH(REPEAT('x', ${size}))`));
  check("elementBytes", 422, about(LIMITS.elementBytes, 0.001), (api, size) =>
    api.query(`INSERT ({a: REPEAT('x', ${size})})`),
  );
  check("resultBytes", 422, about(LIMITS.resultBytes / 1005), (api, count) =>
    api.query(`FOR n IN GENERATE_ARRAY(1, ${count}) RETURN REPEAT('€', 1000)`),
  );
  check("steps", 422, about(LIMITS.steps / 2), (api, count) => api.query(`${numbers(count)} RETURN COUNT(*)`));
  // With no graph, a sort has nowhere to spill.
  check("queryMemoryBytes", 422, about(LIMITS.queryMemoryBytes / 1080, 0.2), (api, count) =>
    api.query(`${sortOf(count)} RETURN SUM(a + b)`, { graph: undefined }),
  );
  check("importLineBytes", 413, exactly(LIMITS.importLineBytes), (api, size) =>
    api.import('{"kind":"node"}'.padEnd(size)),
  );

  test.each([
    ["a long chain of statements", `LET x0 = 0 ${times(2000, (n) => `LET x${n + 1} = x${n}`).join(" ")} RETURN 1`],
    ["a long chain of operators", `RETURN ${times(5000, () => "1").join("+")}`],
    ["a run of NOTs", `RETURN ${"NOT ".repeat(9000)}TRUE`],
    ["a long pattern", `MATCH ()${"->()".repeat(3000)} RETURN 1`],
    ["many nested CASEs", `RETURN ${"CASE WHEN TRUE THEN ".repeat(1900)}1${" END".repeat(1900)}`],
    ["a list that doubles", `LET x0 = [1] ${times(60, (n) => `LET x${n + 1} = [x${n}, x${n}]`).join(" ")} RETURN x60`],
    ["endless recursion", "WITH RECURSIVE t AS (SELECT 1 AS n UNION ALL SELECT n + 1 FROM t) SELECT COUNT(*) FROM t"],
    ["a huge group", `${numbers(20_000_000)} RETURN a, b, COLLECT_LIST(a)`],
    ["a huge insert", `${numbers(20_000_000)} INSERT ({a: a, b: REPEAT('x', b)})`],
  ])("%s is answered or refused, and the server lives", async (_, query) => {
    const api = await service.withGraph([node("a")]);
    expect([200, 422]).toContain((await api.query(query)).status);
    expect(await api.rows("MATCH (n) RETURN COUNT(*)")).toEqual([[1]]);
  });

  test("eight large imports at once take turns, and the server lives", async () => {
    const body = ndjson(times(25_000, (index) => node(`n${index}`, ["N"], { text: `€${index}`.padEnd(300) })));
    const replies = await Promise.all(times(8, () => service.newTenant().import(body)));
    expect(replies.map(({ stats, error }) => stats?.nodesCreated ?? error)).toEqual(times(8, () => 25_000));
  });

  test("every trail through a dense graph is stopped by the step budget", async () => {
    const api = await service.withGraph(times(12, (index) => node(`n${index}`)));
    await api.rows("MATCH (a), (b) INSERT (a)-[:E]->(b)");
    expect((await api.query("MATCH TRAIL ()-[]->+() RETURN COUNT(*)")).error.limit).toBe("steps");
  });
});

const ENDLESS = `${numbers(1_000_000)} RETURN REPEAT('x', 1000)`;
const untilNoStreams = (api) =>
  eventually(async () => expect((await api.call("GET", "/graphs/g")).openStreams).toBe(0));

describe("with limits set by Worker variables", async () => {
  const variables = {
    LIMIT_OPEN_STREAMS: "2",
    LIMIT_WRITER_WAIT_MS: "100",
    LIMIT_ISOLATE_MEMORY_BYTES: String(5_000_000),
    LIMIT_ISOLATE_BODY_BYTES: String(300_000),
    LIMIT_LARGE_IMPORTS: "1",
    LIMIT_IDLE_HOLDER_MS: "60000",
  };
  const service = serviceForSuite({ script: await steeredWorker(), variables });

  test("openStreams", async () => {
    const api = await service.withGraph();
    const streams = [await api.stream(ENDLESS), await api.stream(ENDLESS), await api.stream(ENDLESS)];
    expect(streams.map(({ status }) => status)).toEqual([200, 200, 429]);
    expect(streams[2].headers.get("retry-after")).toBe("1");
    for (const stream of streams) await stream.body.cancel();
    await untilNoStreams(api);
    expect((await api.stream("RETURN 1")).status).toBe(200);
  });

  test("isolateMemoryBytes counts open streams, and refuses a tenant whose own ones fill it", async () => {
    const api = service.newTenant();
    const sorted = `${sortOf(3000)} RETURN a`;
    const stream = await api.stream("", { body: JSON.stringify({ query: `${sorted}, b, REPEAT('x', 100000)` }) });
    const sort = () => api.query(sorted, { graph: undefined });
    expect(await sort()).toMatchObject({ status: 429, error: { limit: "isolateMemoryBytes" } });
    await stream.body.cancel();
    await eventually(async () => expect((await sort()).status).toBe(200));
  });

  test("isolateBodyBytes counts the bodies under way, but never turns a small one away", async () => {
    const api = await service.withGraph();
    const padded = (size) => '{"query":"RETURN 1"}'.padEnd(size);
    const send = (size) => api.call("POST", "/query", padded(size));
    const body = openBody();
    const held = api.call("POST", "/query", body.readable);
    await body.write(padded(200_000));
    await service.untilHolding("isolateBodyBytes", 200_000);
    expect(await send(100_001)).toMatchObject({ status: 429, error: { limit: "isolateBodyBytes" } });
    expect((await send(100_000)).status).toBe(200);
    await body.write(" ".repeat(100_000));
    await service.untilHolding("isolateBodyBytes", 300_000);
    expect((await send(60_000)).status).toBe(200);
    await body.close();
    expect((await held).rows).toEqual([[1]]);
    expect((await send(300_000)).status).toBe(200);
  });

  test("largeImports and writerWaitMs turn others away from an import, but not a small one elsewhere", async () => {
    const [holder, other] = [await service.withGraph(), await service.withGraph()];
    const large = ndjson(times(12, () => node(null, [], { text: "x".repeat(100_000) })));
    const held = await service.heldImport(holder, large, 0);
    expect((await holder.query("MATCH (n:None) DELETE n")).status).toBe(503);
    expect(await other.import(large)).toMatchObject({ status: 429, error: { limit: "largeImports" } });
    expect((await other.import([node("a")])).status).toBe(200);
    expect((await held.finish()).stats.nodesCreated).toBe(12);
    expect((await other.import(large)).status).toBe(200);
    expect((await holder.query("INSERT ()")).status).toBe(200);
  });
});

describe("streamIdleMs", () => {
  const service = serviceForSuite({ variables: { LIMIT_STREAM_IDLE_MS: "300" } });

  /** Not by an import, whose body could itself stand still for that long. */
  async function withEmptyGraph() {
    const api = service.newTenant();
    await api.call("PUT", "/graphs/g");
    return api;
  }

  test("ends a stream that is not read", async () => {
    const api = await withEmptyGraph();
    const stream = await api.stream(ENDLESS);
    await untilNoStreams(api);
    expect(linesOf(await stream.text()).at(-1).error.limit).toBe("streamIdleMs");
  });

  test.each(["/query", "/graphs/g/import"])("ends a body for %s that stands still", async (path) => {
    const api = await withEmptyGraph();
    const body = openBody();
    const reply = api.call("POST", path, body.readable);
    await body.write(`${JSON.stringify(node("a"))}\n`);
    expect((await reply).error.limit).toBe("streamIdleMs");
    expect(await api.rows("MATCH (n) RETURN COUNT(*)")).toEqual([[0]]);
  });
});
