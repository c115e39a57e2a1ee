import assert from "node:assert/strict";
import { RandomGraph } from "../lib/random-graph.ts";
import type { Table } from "../lib/report.ts";
import { Baseline, loadParts, Product } from "../lib/servers.ts";
import { median, race } from "../lib/timing.ts";
import { ours, pointReads, reaches, shortestPaths, theirs, type Workload } from "../lib/workloads.ts";

const EVICTIONS = 16;
const RESTARTS = 3;
const ROUND_TRIPS = 3000;

function workloadsOn(graph: RandomGraph): Workload[] {
  return [pointReads(graph), ...[1, 2, 3, 4, 5].map((hops) => reaches(graph, hops)), shortestPaths(graph)];
}

/** 100,000 nodes and 1,000,000 edges, beside indexed SQLite tables in a Durable Object. */
export async function graphSuite(): Promise<Table[]> {
  await using product = await Product.start();
  await using baseline = await Baseline.start();
  const graph = new RandomGraph(100_000, 1_000_000);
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
    { title: "Import of 100,000 nodes and 1,000,000 edges", rows: imports },
    await hot(product, baseline, workloads),
    await walks(product, graph),
    await roundTrips(product, baseline, workloads[0]),
    await evicted(product, baseline, workloads),
    await restarted(product, baseline, workloads),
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
    rows.push({ ...compared(name, us, sqlite), "Hand-written loop": loop, "Ours ÷ loop": loop && us / loop });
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

/** Each time is the request that wakes the graph's object, in a process that has been running. */
async function evicted(product: Product, baseline: Baseline, workloads: readonly Workload[]): Promise<Table> {
  const rows = [];
  for (const { name, questions } of workloads) {
    const [us, sqlite]: number[][] = [[], []];
    for (let eviction = 0; eviction <= EVICTIONS; eviction++) {
      const question = questions[eviction % questions.length];
      us.push(await ours(product, "large", [question])(1));
      await product.evict("large");
      sqlite.push(await theirs(baseline, "large", [question], "sqlite")(1));
      await baseline.evict("large");
    }
    // The first run may have found its object awake.
    rows.push(compared(name, median(us.slice(1)), median(sqlite.slice(1))));
  }
  return { title: "Cold after eviction, ms over HTTP", rows };
}

/** Each time is the first request to the graph's object in a new process, whose code has been warmed on another graph. */
async function restarted(product: Product, baseline: Baseline, workloads: readonly Workload[]): Promise<Table> {
  const small = new RandomGraph(5000, 50_000);
  const warmUps = workloadsOn(small);
  await Promise.all([loadParts(product, "small", small.parts()), loadParts(baseline, "small", small.parts())]);
  const rows = [];
  for (const [index, { name, questions }] of workloads.entries()) {
    const [us, sqlite]: number[][] = [[], []];
    for (const question of questions.slice(0, RESTARTS)) {
      await Promise.all([product.restart(), baseline.restart()]);
      await ours(product, "small", warmUps[index].questions)(40);
      await theirs(baseline, "small", warmUps[index].questions, "sqlite")(8);
      us.push(await ours(product, "large", [question])(1));
      sqlite.push(await theirs(baseline, "large", [question], "sqlite")(1));
    }
    rows.push(compared(name, median(us), median(sqlite)));
  }
  return { title: "Cold in a new process, ms over HTTP", rows };
}

function compared(name: string, us: number, sqlite: number): Table["rows"][number] {
  return { Query: name, "durable-gql": us, SQLite: sqlite, "SQLite ÷ ours": sqlite / us };
}
