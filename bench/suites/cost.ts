import { nodeId, RandomGraph } from "../lib/random-graph.ts";
import type { Table } from "../lib/report.ts";
import { loadParts, Product } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";

const NODES = 100_000;
const HUB_EDGES = 1_000_000;
const EDGES_PER_PART = 500_000;
const INSERTS = 200;

/** The keys that common statements read and write, which is what the platform bills. */
export async function costSuite({ checkout }: Settings): Promise<Table[]> {
  await using product = await Product.start(checkout);
  await loadParts(product, "graph", new RandomGraph(NODES, NODES * 10).parts());
  const hubEdge = (edge: number): string =>
    JSON.stringify({ kind: "edge", labels: ["FOLLOWS"], source: nodeId(edge % NODES), target: nodeId(0) });
  for (let start = 0; start < HUB_EDGES; start += EDGES_PER_PART) {
    await product.load("graph", Array.from({ length: EDGES_PER_PART }, (_, edge) => hubEdge(start + edge)).join("\n"));
  }
  const link = (label: string, to: string): string =>
    `MATCH (a {_id: $id}), (b {_id: '${to}'}) INSERT (a)-[:${label} {weight: 1}]->(b)`;
  const statements = {
    "Read one node": "MATCH (p:Person {_id: $id}) RETURN p.name",
    "Read its neighbours": "MATCH (:Person {_id: $id})-[:KNOWS]->(other) RETURN other.name",
    "Insert a node": "INSERT (:Person {_id: 'new ' || $id, name: 'New', age: 30})",
    "Set a property": "MATCH (p:Person {_id: $id}) SET p.age = p.age + 1",
    "Insert an edge": link("KNOWS", nodeId(7)),
    "Insert an edge on a hub of a million": link("FOLLOWS", nodeId(0)),
  };
  const rows = [];
  for (const [name, query] of Object.entries(statements)) {
    await product.restart();
    const stats = [];
    for (let node = 1; node <= INSERTS; node++) {
      stats.push((await product.query("graph", { query, params: { id: nodeId(node * 499) } })).stats);
    }
    const mostWritten = Math.max(...stats.map(({ storageWrites }) => storageWrites));
    rows.push({ Statement: name, "Keys read, cold": stats[0].storageReads, "Most keys written": mostWritten });
  }
  return [{ title: "Keys for each statement", rows }];
}
