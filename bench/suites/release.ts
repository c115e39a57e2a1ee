import assert from "node:assert/strict";
import { LdbcWorkload } from "../lib/ldbc/workload.ts";
import { ageOf, RandomGraph, weightOf } from "../lib/random-graph.ts";
import type { Table } from "../lib/report.ts";
import { loadParts, Product } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";
import { type Contender, geometricMean, pairedRace } from "../lib/timing.ts";
import { ours, workloadsOn } from "../lib/workloads.ts";

const WARM_UP_PASSES = 10;

type Entry = [name: string, contenderFor: (product: Product) => Contender];

/** Hot queries on this Worker and on an earlier release's, taking turns: separate runs drift too much to compare. */
export async function releaseSuite(release: string, settings: Settings): Promise<Table[]> {
  const { checkout, ldbcFolder, size = 100_000 } = settings;
  await using current = await Product.start(checkout);
  await using earlier = await Product.start(release);
  const products = [current, earlier];
  const graph = new RandomGraph(size, size * 10);
  const tables = [await compare(String(graph), products, await randomGraphEntries(products, graph))];
  if (ldbcFolder) tables.push(await compare("LDBC", products, await ldbcEntries(products, ldbcFolder)));
  return tables;
}

async function compare(
  subject: string,
  [current, earlier]: readonly Product[],
  entries: readonly Entry[],
): Promise<Table> {
  const rows = [];
  for (const [name, contenderFor] of entries) {
    const { aMs, bMs, ratio } = await pairedRace(contenderFor(current), contenderFor(earlier));
    rows.push({ Query: name, Now: aMs, Release: bMs, "Now ÷ release": ratio });
  }
  const mean = geometricMean(rows.map((row) => row["Now ÷ release"]));
  const summary = { Query: "Geometric mean", Now: null, Release: null, "Now ÷ release": mean };
  return { title: `Hot beside the release, ms for each query: ${subject}`, rows: [...rows, summary] };
}

async function randomGraphEntries(products: readonly Product[], graph: RandomGraph): Promise<Entry[]> {
  for (const product of products) await loadParts(product, "graph", graph.parts());
  const sum = (count: number, valueAt: (index: number) => number): number =>
    Array.from({ length: count }, (_, index) => valueAt(index)).reduce((total, value) => total + value);
  return [
    ...workloadsOn(graph).map(({ name, questions }): Entry => [name, (product) => ours(product, "graph", questions)]),
    wholeGraph("Walks of 3 hops", "MATCH WALK (:Person)-[:KNOWS]->{3}(:Person) RETURN COUNT(*)", graph.walkCount(3)),
    wholeGraph("Sum over every node", "MATCH (p:Person) RETURN SUM(p.age)", sum(graph.nodeCount, ageOf)),
    wholeGraph(
      "Sum over every edge",
      "MATCH ()-[k:KNOWS]->() RETURN SUM(k.weight)",
      sum(graph.sources.length, weightOf),
    ),
  ];
}

function wholeGraph(name: string, query: string, answer: number): Entry {
  const contenderFor =
    (product: Product): Contender =>
    async (count) => {
      const { ms, results } = await product.batch("graph", new Array(count).fill({ query }));
      for (const { rows } of results) assert.deepEqual(rows, [[answer]], name);
      return ms;
    };
  return [name, contenderFor];
}

/** The original data with its recorded parameters, which stays in the cache. */
async function ldbcEntries(products: readonly Product[], folder: string): Promise<Entry[]> {
  const workload = await LdbcWorkload.open(folder);
  for (const product of products) {
    await product.drop("graph");
    await workload.loadOriginal(product, "snb");
    for (let pass = 0; pass < WARM_UP_PASSES; pass++) await workload.runRecorded(product, "snb", workload.cases);
  }
  return [...workload.queries].map(([name, cases]): Entry => {
    const contenderFor =
      (product: Product): Contender =>
      async (count) => {
        // Whole rounds of the cases, so that both are timed on the same mix.
        const asked = Array.from({ length: Math.max(1, Math.floor(count / cases.length)) }, () => cases).flat();
        return ((await workload.runRecorded(product, "snb", asked)) / asked.length) * count;
      };
    return [name, contenderFor];
  });
}
