import { RandomGraph } from "../lib/random-graph.ts";
import type { Table } from "../lib/report.ts";
import { Baseline, loadParts, Product } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";
import { median } from "../lib/timing.ts";
import { ours, theirs, type Workload, workloadsOn } from "../lib/workloads.ts";

/** A round covers a short list of questions a whole number of times. */
const EVICTIONS_PER_ROUND = 8;
/** Short queries need the most samples, and can afford them. */
const FEWEST_ROUNDS = 3;
const MOST_ROUNDS = 40;
const MS_PER_WORKLOAD = 8000;
const RESTARTS = 3;

/** Reads that find nothing in memory, beside indexed SQLite tables in a Durable Object. */
export async function coldSuite({ checkout, size = 100_000 }: Settings): Promise<Table[]> {
  await using product = await Product.start(checkout);
  await using baseline = await Baseline.start();
  const graph = new RandomGraph(size, size * 10);
  await loadParts(product, "large", graph.parts());
  await loadParts(baseline, "large", graph.parts());
  const workloads = workloadsOn(graph);
  return [await evicted(product, baseline, workloads), await restarted(product, baseline, workloads)];
}

/** Each time is the request that wakes the graph's object, in a process that has been running. */
async function evicted(product: Product, baseline: Baseline, workloads: readonly Workload[]): Promise<Table> {
  const rows = [];
  for (const { name, questions } of workloads) {
    const [us, sqlite]: number[][] = [[], []];
    const deadline = performance.now() + MS_PER_WORKLOAD;
    for (let round = 0; round <= MOST_ROUNDS; round++) {
      for (let eviction = 0; eviction < EVICTIONS_PER_ROUND; eviction++) {
        const question = questions[us.length % questions.length];
        us.push(await ours(product, "large", [question])(1));
        await product.evict("large");
        sqlite.push(await theirs(baseline, "large", [question], "sqlite")(1));
        await baseline.evict("large");
      }
      if (round >= FEWEST_ROUNDS && performance.now() > deadline) break;
    }
    // The first round compiles the code, and may have found its object awake.
    rows.push(compared(name, us.slice(EVICTIONS_PER_ROUND), sqlite.slice(EVICTIONS_PER_ROUND)));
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
      await product.restart();
      await baseline.restart();
      await ours(product, "small", warmUps[index].questions)(40);
      await theirs(baseline, "small", warmUps[index].questions, "sqlite")(8);
      us.push(await ours(product, "large", [question])(1));
      sqlite.push(await theirs(baseline, "large", [question], "sqlite")(1));
    }
    rows.push(compared(name, us, sqlite));
  }
  return { title: "Cold in a new process, ms over HTTP", rows };
}

function compared(name: string, ourTimes: readonly number[], sqliteTimes: readonly number[]): Table["rows"][number] {
  const [us, sqlite] = [median(ourTimes), median(sqliteTimes)];
  return { Query: name, "durable-gql": us, SQLite: sqlite, "Ours ÷ SQLite": us / sqlite, Samples: ourTimes.length };
}
