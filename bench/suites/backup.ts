import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { createReadStream, createWriteStream, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { ADMIN_TOKEN } from "../../scripts/lib/local-server.ts";
import { Client } from "../../src/client/index.ts";
import { nodeId, RandomGraph, seededRandom } from "../lib/random-graph.ts";
import type { Table } from "../lib/report.ts";
import { loadParts, Product } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";

const MOST_CPU_MS = 10_000;
const WRITES = [
  "MATCH (a {_id: $a}) SET a.age = a.age + 1",
  "MATCH (a {_id: $a}), (b {_id: $b}) INSERT (a)-[:KNOWS {weight: 1}]->(b)",
  "MATCH (a {_id: $a}) DETACH DELETE a",
  "INSERT (:Person {name: $a || $b || GENERATE_UUID()})",
];

/**
 * Backs a graph up while it is being written to, restores the backup and copies the result. A request's CPU time is all
 * that workerd spent meanwhile, on the writes too, so it is at least that of any one call to an object.
 */
export async function backupSuite({ checkout, size = 1_000_000 }: Settings): Promise<Table[]> {
  await using product = await Product.start(checkout);
  using folder = temporaryFolder();
  const file = join(folder.path, "graph.backup");
  const graph = new RandomGraph(size, size * 10);
  await loadParts(product, "graph", graph.parts());
  await product.query("graph", { query: "CREATE CONSTRAINT FOR (p:Person) REQUIRE p.name IS UNIQUE" });
  const { url } = product;
  const settings = { url: new URL(url).origin, token: ADMIN_TOKEN, tenant: "bench", graph: "graph" };
  const expected = await stateOf(new Client(settings), "graph");

  const measure = async (
    name: string,
    work: (client: Client) => Promise<unknown>,
  ): Promise<Record<string, string | number>> => {
    const times: number[] = [];
    const timedFetch = async (target: string, init: RequestInit): Promise<Response> => {
      const { cpuMs, result } = await product.cpu(async () => {
        const response = await fetch(target, init);
        return new Response(await response.arrayBuffer(), response);
      });
      times.push(cpuMs);
      return result;
    };
    await work(new Client({ ...settings, fetch: timedFetch }));
    const total = times.reduce((sum, time) => sum + time);
    return {
      Task: name,
      Requests: times.length,
      "CPU, s": total / 1000,
      "Longest request, s": Math.max(...times) / 1000,
    };
  };

  let writes = 0;
  const backup = await measure("Back up", async (client) => {
    const output = createWriteStream(file);
    const stream = client.backup();
    // The writes begin once the backup has its snapshot, so it must hold the state from before them.
    const reader = stream.getReader();
    output.write((await reader.read()).value);
    reader.releaseLock();
    writes = await writeUntil(pipeline(stream, output), new Client(settings), size);
  });
  const restore = await measure("Restore", (client) =>
    client.restore(ReadableStream.from(createReadStream(file)), { graph: "restored" }),
  );
  const copy = await measure("Copy", (client) => client.copyGraph("copied", { graph: "restored" }));

  assert.deepEqual(await stateOf(new Client(settings), "restored"), expected);
  assert.deepEqual((await product.integrity("restored")).problems, []);
  const sums = { query: "MATCH ()-[k:KNOWS]->() RETURN COUNT(*), SUM(k.weight)" };
  assert.deepEqual((await product.query("copied", sums)).rows, (await product.query("restored", sums)).rows);
  const sizes = await Promise.all(["graph", "restored"].map(async (name) => (await product.describe(name)).sizeBytes));
  const [original, restored, saved] = [...sizes, statSync(file).size].map((bytes) => Math.round(bytes / 1e6));
  const rows = [backup, restore, copy];
  const megabytes = `${original} MB stored, ${saved} MB as a backup, ${restored} MB restored`;
  const title = `${graph}, under ${writes} writes: ${megabytes}`;
  return [{ title, rows, failed: rows.some((row) => Number(row["Longest request, s"]) * 1000 > MOST_CPU_MS) }];
}

/** Gives the number of writes. */
async function writeUntil(work: Promise<unknown>, client: Client, nodeCount: number): Promise<number> {
  const random = seededRandom(1);
  let isDone = false;
  const write = async (): Promise<number> => {
    let count = 0;
    do {
      const params = { a: nodeId(random(nodeCount)), b: nodeId(random(nodeCount)) };
      await client.query(WRITES[count++ % WRITES.length], { params });
    } while (!isDone);
    return count;
  };
  const [count] = await Promise.all([write(), work.finally(() => (isDone = true))]);
  return count;
}

/** A graph's description and a digest of its export, which has every element with its id. */
async function stateOf(client: Client, graph: string): Promise<object> {
  const digest = createHash("sha256");
  for await (const chunk of await client.export({ graph })) digest.update(chunk);
  const { nodeCount, edgeCount, labels, properties, indexes, constraints } = await client.describeGraph(graph);
  return { nodeCount, edgeCount, labels, properties, indexes, constraints, elements: digest.digest("hex") };
}

function temporaryFolder(): Disposable & { path: string } {
  const path = mkdtempSync(join(tmpdir(), "durable-gql-bench-"));
  return { path, [Symbol.dispose]: () => rmSync(path, { recursive: true }) };
}
