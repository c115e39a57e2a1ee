import assert from "node:assert/strict";
import { ageOf, RandomGraph, weightOf } from "../lib/random-graph.ts";
import type { Table } from "../lib/report.ts";
import { loadParts, Product } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";
import { median, race } from "../lib/timing.ts";
import { ours, pointReads, reaches } from "../lib/workloads.ts";

const MIB = 1024 * 1024;
const BATCH = 1000;
const SCATTERED_BATCHES = 15;

/** A graph ten times the size, with the heap capped at 128 MB. */
export async function scaleSuite({ checkout }: Settings): Promise<Table[]> {
  const [small, large] = [await measure(checkout, 100_000), await measure(checkout, 1_000_000)];
  const rows = Object.keys(small).map((figure) => ({
    Figure: figure,
    "1,100,000 elements": small[figure],
    "11,000,000 elements": large[figure],
    Growth: large[figure] / small[figure],
  }));
  return [{ title: "Scale, with the heap capped at 128 MB", rows }];
}

/** Each batch asks for other nodes, so on a graph larger than the cache most reads go to storage. */
async function scatteredReads(product: Product, graph: RandomGraph): Promise<number> {
  const { questions } = pointReads(graph, SCATTERED_BATCHES * BATCH);
  const times = [];
  for (let start = 0; start < questions.length; start += BATCH) {
    times.push((await ours(product, "graph", questions.slice(start, start + BATCH))(BATCH)) / BATCH);
  }
  return median(times);
}

async function measure(checkout: string, nodeCount: number): Promise<Record<string, number>> {
  await using product = await Product.start(checkout);
  const graph = new RandomGraph(nodeCount, nodeCount * 10);
  const { ms, keysWritten } = await loadParts(product, "graph", graph.parts());
  const [point] = await race([ours(product, "graph", pointReads(graph).questions)]);
  const scattered = await scatteredReads(product, graph);
  const [reach] = await race([ours(product, "graph", reaches(graph, 3).questions)]);
  const aggregate = async (query: string, count: number, valueAt: (index: number) => number): Promise<number> => {
    let sum = 0;
    for (let index = 0; index < count; index++) sum += valueAt(index);
    const reply = await product.query("graph", { query });
    assert.deepEqual(reply.rows, [[count, sum]]);
    return reply.ms;
  };
  const overNodes = await aggregate("MATCH (p:Person) RETURN COUNT(*), SUM(p.age)", nodeCount, ageOf);
  const overEdges = await aggregate("MATCH ()-[k:KNOWS]->() RETURN COUNT(*), SUM(k.weight)", nodeCount * 10, weightOf);
  const { ok, cacheBytes } = await product.integrity("graph");
  assert.ok(ok);
  return {
    "Import, µs for each element": (ms * 1000) / graph.elementCount,
    "Import, keys for each 1,000 elements": (keysWritten * 1000) / graph.elementCount,
    "Point read among 1,000 nodes, ms": point,
    "Point read of any node, ms": scattered,
    "Reach in 3 hops, ms": reach,
    "Sum over every node, ms": overNodes,
    "Sum over every edge, ms": overEdges,
    "Cache afterwards, MiB": cacheBytes / MIB,
  };
}
