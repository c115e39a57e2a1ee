import assert from "node:assert/strict";
import { RandomGraph } from "../lib/random-graph.ts";
import type { Table } from "../lib/report.ts";
import { Baseline, loadParts, Product } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";
import { median, race } from "../lib/timing.ts";
import { ours, theirs, type Workload, workloadsOn } from "../lib/workloads.ts";

const ROUND_TRIPS = 3000;

/** A hot graph with ten edges for each node, beside indexed SQLite tables in a Durable Object. */
export async function graphSuite({ checkout, size = 100_000 }: Settings): Promise<Table[]> {
  await using product = await Product.start(checkout);
  await using baseline = await Baseline.start();
  const graph = new RandomGraph(size, size * 10);
  const workloads = workloadsOn(graph);
  const [us, sqlite] = [
    await loadParts(product, "large", graph.parts()),
    await loadParts(baseline, "large", graph.parts()),
  ];
  const imports = [
    { Import: "Seconds", "durable-gql": us.ms / 1000, SQLite: sqlite.ms / 1000 },
    { Import: "Billed rows written", "durable-gql": us.keysWritten, SQLite: sqlite.keysWritten },
  ];
  return [
    { title: `Import of ${graph}`, rows: imports },
    await hot(product, baseline, workloads),
    await walks(product, graph),
    await roundTrips(product, baseline, workloads[0]),
  ];
}

async function hot(product: Product, baseline: Baseline, workloads: readonly Workload[]): Promise<Table> {
  const rows = [];
  for (const { name, questions } of workloads) {
    const byHand = questions[0].loop === undefined ? [] : [theirs(baseline, "large", questions, "loop")];
    const [us, sqlite, loop = null] = await race([
      ours(product, "large", questions),
      theirs(baseline, "large", questions, "sqlite"),
      ...byHand,
    ]);
    rows.push({
      Query: name,
      "durable-gql": us,
      SQLite: sqlite,
      "SQLite ÷ ours": sqlite / us,
      "Hand-written loop": loop,
      "Ours ÷ loop": loop && us / loop,
    });
  }
  return { title: "Hot, ms for each query", rows };
}

async function walks(product: Product, graph: RandomGraph): Promise<Table> {
  const query = "MATCH WALK (:Person)-[:KNOWS]->{3}(:Person) RETURN COUNT(*)";
  await product.query("large", { query });
  const { ms, rows, stats } = await product.query("large", { query });
  assert.deepEqual(rows, [[graph.walkCount(3)]]);
  return { title: "Counting every walk of 3 hops", rows: [{ Walks: graph.walkCount(3), ms, Steps: stats.steps }] };
}

async function roundTrips(product: Product, baseline: Baseline, { questions }: Workload): Promise<Table> {
  const [queries, empties]: number[][] = [[], []];
  for (let trip = 0; trip < 2 * ROUND_TRIPS; trip++) {
    const { statement, answer } = questions[trip % questions.length];
    const { ms, rows } = await product.query("large", statement);
    assert.deepEqual(rows, [[answer]]);
    queries.push(ms);
    empties.push(await baseline.empty(statement));
  }
  const [query, empty] = [queries, empties].map((times) => median(times.slice(ROUND_TRIPS)));
  return {
    title: "One request over HTTP, ms",
    rows: [{ "Hot point query": query, "Empty round trip": empty, Ratio: query / empty }],
  };
}
