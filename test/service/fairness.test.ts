// What one tenant holds, and however slowly it goes, another's requests are answered.
import { expect, test } from "vitest";
import {
  eventually,
  linesOf,
  ndjson,
  node,
  openBody,
  Service,
  serviceForSuite,
  steeredWorker,
  times,
} from "./service.ts";

const BODY_BYTES = 100_000;
const THREE_BODIES = { LIMIT_ISOLATE_BODY_BYTES: String(3 * BODY_BYTES) };

const script = await steeredWorker();
// Nothing here counts as idle, so each case is decided by the tenants' shares alone.
const service = serviceForSuite({ script, variables: { ...THREE_BODIES, LIMIT_IDLE_HOLDER_MS: "600000" } });
const impatient = serviceForSuite({ script, variables: { ...THREE_BODIES, LIMIT_IDLE_HOLDER_MS: "100" } });

const padded = (size) => '{"query":"RETURN 1"}'.padEnd(size);
/** Each row takes a little over 1 KB. */
const sortOf = (thousands) =>
  `FOR a IN GENERATE_ARRAY(1, ${thousands}) FOR b IN GENERATE_ARRAY(1, 1000) ORDER BY CONCAT(b, REPEAT('x', 1000))`;

async function stalledBody(api, path, text) {
  const body = openBody();
  const reply = api.call("POST", path, body.readable);
  await body.write(text);
  return async () => {
    await body.close();
    return reply;
  };
}

test("three stalled bodies give way to another tenant's, and the first to lose its place is told so", async () => {
  const [greedy, other] = [service.newTenant(), service.newTenant()];
  const finishers = await Promise.all(times(3, () => stalledBody(greedy, "/query", padded(BODY_BYTES))));
  await service.untilHolding("isolateBodyBytes", 3 * BODY_BYTES);
  expect((await greedy.call("POST", "/query", padded(BODY_BYTES))).status).toBe(429);
  expect((await other.call("POST", "/query", padded(BODY_BYTES))).rows).toEqual([[1]]);
  const outcomes = [];
  for (const finish of finishers) outcomes.push((await finish()).error?.limit ?? "answered");
  expect(outcomes.sort()).toEqual(["answered", "answered", "isolateBodyBytes"]);
});

test("an idle body gives way to a waiting one, even within its share", async () => {
  const finishers = await Promise.all(times(3, () => stalledBody(impatient.newTenant(), "/query", padded(BODY_BYTES))));
  await impatient.untilHolding("isolateBodyBytes", 3 * BODY_BYTES);
  await impatient.steer("skipTime", 100);
  expect((await impatient.newTenant().call("POST", "/query", padded(BODY_BYTES))).rows).toEqual([[1]]);
  const statuses = [];
  for (const finish of finishers) statuses.push((await finish()).status);
  expect(statuses.sort()).toEqual([200, 200, 429]);
});

test("trickling imports take no place among the large ones", async () => {
  const [greedy, other] = [service.newTenant(), service.newTenant()];
  const large = `${ndjson(times(30, () => node(null, [], { text: "x".repeat(100_000) })))}\n`;
  const finishers = await Promise.all(times(4, (index) => stalledBody(greedy, `/graphs/g${index}/import`, large)));
  await eventually(async () => expect(await service.steer("heldBytes", "isolateBytes")).toBeGreaterThan(4 * 2 ** 20));
  expect((await other.import(large)).stats.nodesCreated).toBe(30);
  for (const finish of finishers) expect((await finish()).stats.nodesCreated).toBe(30);
});

test.each([
  ["on a graph", () => service.withGraph(), "g"],
  ["with no graph", () => service.newTenant(), undefined],
])("four unread sorted streams %s leave another tenant room for a large query", async (_, newTenant, graph) => {
  const [greedy, other] = [await newTenant(), await newTenant()];
  const body = JSON.stringify({ graph, query: `${sortOf(10)} RETURN a, b, REPEAT('x', 4000)` });
  const streams = [];
  for (const _ of times(4, Number)) {
    streams.push(await greedy.fetch("POST", "/query", { body, headers: { accept: "application/x-ndjson" } }));
  }
  expect(streams.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
  expect(await other.rows(`${sortOf(25)} RETURN SUM(b)`, { graph })).toEqual([[25 * 500_500]]);
  // Each stream is whole, or ends by saying why it is not.
  for (const stream of streams) {
    const [last] = linesOf((await stream.text()).trimEnd().split("\n").at(-1));
    expect(last.stats?.rows ?? last.error.limit).toBeOneOf([10_000, "isolateMemoryBytes"]);
  }
});

test("an export and an integrity check go on past the steps of one query", async () => {
  await using strict = await new Service({ variables: { LIMIT_STEPS: "20000" } }).restart();
  const api = await strict.withGraph(times(30_000, (index) => node(`n${index}`, ["N"], { index })));
  expect((await api.query("MATCH (n) RETURN n")).error.limit).toBe("steps");
  expect(linesOf(await api.export())).toHaveLength(30_000);
  expect(await api.call("GET", "/graphs/g/integrity")).toMatchObject({ ok: true, nodeCount: 30_000 });
});
