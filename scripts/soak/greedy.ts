// A tenant that takes all the memory it can, and holds it for as long as it may. What it is told must still be right.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { random, type Target } from "./target.ts";

export const GREEDY = "greedy";

/** Their texts are more than the page cache holds. */
const DOCUMENTS = 12_000;
const TEXT_LENGTH = 5000;
/** Each has an edge to the next few, around a ring, so all are in a core of twice that many. */
const RING = { nodes: 50_000, edgesEach: 6 };
const LONGEST_HOLD_MS = 6000;
const NDJSON = { accept: "application/x-ndjson" };
const LARGE_TEXT = "x".repeat(4_000_000);
const LARGE_IMPORT = `{"kind":"node","properties":{"text":"${"y".repeat(200)}"}}\n`.repeat(12_000);
const RANKINGS = [
  "CALL PageRank() YIELD score",
  "CALL db.index.fulltext.queryNodes('words', 'any word*') YIELD score",
  "CALL db.index.vector.queryNodes('points', 20000, [1.0, 0.0, 0.0]) YIELD score",
];

/** Each row takes a little over 1 KB. */
function sortOf(thousands: number): string {
  return `FOR a IN GENERATE_ARRAY(1, ${thousands}) FOR b IN GENERATE_ARRAY(1, 1000)
    ORDER BY CONCAT(b, REPEAT('x', 1000))`;
}

export async function loadDocuments(target: Target): Promise<void> {
  const line = (index: number): string =>
    JSON.stringify({ kind: "node", properties: { text: `${index}`.padEnd(TEXT_LENGTH, `${index} `) } });
  const body = Array.from({ length: DOCUMENTS }, (_, index) => line(index)).join("\n");
  assert.ok(await target.send(GREEDY, "/graphs/documents/import", { body }));
}

export async function loadRing(target: Target): Promise<void> {
  for (const query of [
    "CREATE GRAPH ring",
    `FOR n IN GENERATE_ARRAY(0, ${RING.nodes - 1})
    INSERT (:N {_id: CAST(n AS STRING), n: n, text: CONCAT('any word', n), point: [SIN(n), COS(n), SIN(n / 7)]})`,
    `MATCH (a:N) FOR step IN GENERATE_ARRAY(1, ${RING.edgesEach})
    MATCH (b {_id: CAST(MOD(a.n + step, ${RING.nodes}) AS STRING)}) INSERT (a)-[:E]->(b)`,
    "CREATE SEARCH INDEX words ON N (text)",
    "CREATE VECTOR INDEX points ON N (point)",
  ]) {
    assert.ok(await target.query(GREEDY, "ring", query));
  }
}

/** Gives whether the query was answered. */
async function expectRows(target: Target, query: string, rows: unknown[][]): Promise<boolean> {
  const reply = await target.query(GREEDY, "documents", query);
  if (reply !== null) assert.deepEqual(reply.rows, rows, query);
  return reply !== null;
}

/** Reads a reply a little at a time, or not at all, and then leaves. */
async function dawdle(target: Target, query: string, params: object, headers = {}): Promise<boolean> {
  const body = JSON.stringify({ graph: "documents", query, params });
  const response = await target.fetch(GREEDY, "/query", { body, headers });
  if (response === null) return false;
  assert.ok([200, 429, 503].includes(response.status), `${query}: ${response.status}`);
  const reader = response.body?.getReader();
  const isRead = random(2) === 0;
  for (let waited = random(LONGEST_HOLD_MS); response.ok && waited < LONGEST_HOLD_MS; waited += 100) {
    await sleep(100);
    if (isRead) await reader?.read().catch(() => {});
  }
  await reader?.cancel().catch(() => {});
  return response.ok;
}

/** A body that stops for a while before its last bytes. */
function stalling(text: string): ReadableStream<Uint8Array> {
  const bytes = new TextEncoder().encode(text);
  return new ReadableStream({
    start: (controller) => controller.enqueue(bytes.subarray(0, -10)),
    async pull(controller) {
      await sleep(random(LONGEST_HOLD_MS));
      controller.enqueue(bytes.subarray(-10));
      controller.close();
    },
  });
}

/** Each gives whether it was served. */
export const GREEDY_ACTS: Readonly<Record<string, (target: Target) => Promise<boolean>>> = {
  "scans of more than the cache": (target) =>
    expectRows(target, "MATCH (d) RETURN SUM(LENGTH(d.text))", [[DOCUMENTS * TEXT_LENGTH]]),
  sorts: (target) => expectRows(target, `${sortOf(25)} RETURN SUM(b)`, [[25 * 500_500]]),
  "slow sorted streams": (target) => dawdle(target, `${sortOf(12)} RETURN a, b, REPEAT('x', 4000)`, {}, NDJSON),
  "slow streams with large parameters": (target) =>
    dawdle(target, "MATCH (d) RETURN d.text, $p IS NULL", { p: LARGE_TEXT }, NDJSON),
  "large replies": (target) => dawdle(target, "MATCH (d) RETURN d.text LIMIT 2000", {}),
  algorithms: (target) =>
    expectRows(target, "USE ring CALL KCore() YIELD core RETURN core, COUNT(*)", [[2 * RING.edgesEach, RING.nodes]]),
  "slow streams of algorithms and searches": (target) =>
    dawdle(target, `USE ring ${RANKINGS[random(RANKINGS.length)]} RETURN score, REPEAT('x', 1000)`, {}, NDJSON),
  "MCP calls with large parameters": async (target) => {
    const query = "MATCH (d) RETURN LENGTH($p), d.text";
    const result = await target.callTool(GREEDY, "read_query", {
      graph: "documents",
      query,
      params: { p: LARGE_TEXT },
    });
    if (result !== null) assert.equal(result.rows[0][0], LARGE_TEXT.length);
    return result !== null;
  },
  "stalled bodies": async (target) => {
    const body = stalling(JSON.stringify({ query: "RETURN LENGTH($p)", params: { p: LARGE_TEXT } }));
    const reply = await target.send(GREEDY, "/query", { body });
    if (reply !== null) assert.deepEqual(reply.rows, [[LARGE_TEXT.length]]);
    return reply !== null;
  },
  "slow large imports": async (target) => {
    const body = random(2) === 0 ? stalling(LARGE_IMPORT) : LARGE_IMPORT;
    return (await target.send(GREEDY, `/graphs/loads${random(4)}/import`, { body })) !== null;
  },
};
