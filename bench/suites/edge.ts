import assert from "node:assert/strict";
import { nodeId, RandomGraph, seededRandom } from "../lib/random-graph.ts";
import type { Table } from "../lib/report.ts";
import { loadParts, Product } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";
import { median } from "../lib/timing.ts";

const NODES = 20_000;
const WRITE_EVERY = 100;
const READ = "MATCH (:Person {_id: $id})-[:KNOWS]->(other) RETURN COUNT(DISTINCT other), MAX(other.age)";
const WRITE = "MATCH (p:Person {_id: $id}) SET p.age = p.age + 1";

/** Skewed reads with 1% writes, from one client and a cold start, with 50 ms added to every call to the object. */
export async function edgeSuite({ checkout }: Settings): Promise<Table[]> {
  await using product = await Product.start(checkout, "bench/lib/distant-worker.ts");
  const graph = new RandomGraph(NODES, NODES * 10);
  await loadParts(product, "graph", graph.parts());
  const rows = [await run(product, graph, 0, 200), await run(product, graph, 5, 10_000)];
  return [{ title: "Reads at the edge, with 50 ms to the object", rows }];
}

async function run(
  product: Product,
  graph: RandomGraph,
  maxStaleness: number,
  requests: number,
): Promise<Record<string, number>> {
  const random = seededRandom(2);
  // Zipf's law, over nodes that are spread across the pages.
  const popularNode = (): number => (Math.floor(NODES ** (random(2 ** 30) / 2 ** 30)) * 7919) % NODES;
  const callsSoFar = async (): Promise<number> => Number(await (await fetch(`${product.url}/calls`)).text());
  const times: number[] = [];
  let withoutCall = 0;
  for (let request = 1; request <= requests; request++) {
    const node = popularNode();
    const params = { id: nodeId(node) };
    if (request % WRITE_EVERY === 0) {
      await product.query("graph", { query: WRITE, params });
      continue;
    }
    const before = await callsSoFar();
    const { ms, rows } = await product.query("graph", { query: READ, params }, { maxStaleness });
    assert.equal(rows[0][0], graph.reach(node, 1));
    withoutCall += Number((await callsSoFar()) === before);
    times.push(ms);
  }
  return {
    maxStaleness,
    Reads: times.length,
    "With no call to the object, %": (100 * withoutCall) / times.length,
    "Median ms": median(times),
    "99th percentile ms": times.toSorted((a, b) => a - b)[Math.floor(times.length * 0.99)],
  };
}
