import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { LdbcWorkload } from "../lib/ldbc/workload.ts";
import { RandomGraph } from "../lib/random-graph.ts";
import type { Table } from "../lib/report.ts";
import { Baseline, bundleFrom, loadParts, Product } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";
import { median, timed } from "../lib/timing.ts";
import { pointReads } from "../lib/workloads.ts";

const STARTS = 5;
const EMPTY_WORKER =
  "export class GraphObject {}; export class TenantObject {}; export default { fetch: () => new Response() };";

type Row = Table["rows"][number];

interface StartUp {
  /** With Miniflare's own work on the bundle. */
  readonly ms: number;
  readonly workerdMs: number;
  readonly cpuMs: number;
}

/** What a new process costs: until it is ready, and then for its very first request. */
export async function startupSuite({ checkout, release, ldbcFolder }: Settings): Promise<Table[]> {
  const graph = new RandomGraph(10_000, 100_000);
  const ldbc = ldbcFolder === undefined ? null : await LdbcWorkload.open(ldbcFolder);
  const rows = [await measure("durable-gql", checkout, graph, ldbc)];
  if (release) rows.push(await measure("The release", release, graph, ldbc));
  const floor = { ...Object.fromEntries(Object.keys(rows[0]).map((key) => [key, null])), ...(await sqliteRow(graph)) };
  return [{ title: "A new process: start-up, and the CPU time of its first request", rows: [...rows, floor] }];
}

async function measure(name: string, checkout: string, graph: RandomGraph, ldbc: LdbcWorkload | null): Promise<Row> {
  const script = await bundleFrom(checkout);
  await using product = await Product.start(checkout);
  await loadParts(product, "graph", graph.parts());
  const [{ statement, answer }] = pointReads(graph, 1).questions;
  const row: Row = {
    Worker: name,
    "Bundle, KiB gzipped": Math.round(gzipSync(script).length / 1024),
    ...(await startUp(product, script)),
    "First point read, ms": await firstRequest(product, async () => {
      assert.deepEqual((await product.query("graph", statement)).rows, [[answer]]);
    }),
    "First write, ms": await firstRequest(product, () =>
      product.query("graph", { query: "INSERT (:Person {name: 'New'})" }),
    ),
  };
  if (ldbc === null) return row;
  await ldbc.loadOriginal(product, "snb");
  const ic1 = ldbc.queries.get("IC1")?.slice(0, 1) ?? [];
  return { ...row, "First IC1, ms": await firstRequest(product, () => ldbc.runRecorded(product, "snb", ic1)) };
}

/** Start-up is what the bundle adds to the time that workerd takes to be ready: compiling it, and running its top level. */
async function startUp(product: Product, script: string): Promise<Row> {
  const restart = async (code: string): Promise<StartUp> => {
    const { ms } = await timed(() => product.restart(code));
    return { ms, workerdMs: product.readyMs, cpuMs: product.cpuSinceStart() };
  };
  const [empty, ours]: StartUp[][] = [[], []];
  for (let start = 0; start < STARTS; start++) {
    empty.push(await restart(EMPTY_WORKER));
    ours.push(await restart(script));
  }
  const added = (clock: keyof StartUp): number =>
    median(ours.map((each) => each[clock])) - median(empty.map((each) => each[clock]));
  return { "Start-up, ms": added("ms"), "Of that in workerd": added("workerdMs"), "Its CPU, ms": added("cpuMs") };
}

/**
 * A ping goes first, so that Miniflare's own first request is left out. Workerd's first object and first use of SQLite
 * are not, and the last row shows about what they cost.
 */
async function firstRequest(server: Product | Baseline, send: () => Promise<unknown>): Promise<number> {
  const times = [];
  for (let start = 0; start < STARTS; start++) {
    await server.restart();
    await server.ping();
    times.push((await server.cpu(send)).cpuMs);
  }
  return median(times);
}

async function sqliteRow(graph: RandomGraph): Promise<Row> {
  await using baseline = await Baseline.start();
  await loadParts(baseline, "graph", graph.parts());
  const [{ sqlite }] = pointReads(graph, 1).questions;
  return {
    Worker: "One SQLite statement",
    "First point read, ms": await firstRequest(baseline, () => baseline.run("graph", [sqlite])),
  };
}
