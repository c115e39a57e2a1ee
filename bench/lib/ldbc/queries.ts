import { ownCpu } from "../cpu.ts";
import { Refusal, reasonFor } from "../http.ts";
import type { Table } from "../report.ts";
import type { Product } from "../servers.ts";
import { geometricMean } from "../timing.ts";
import type { Ladybug } from "./ladybug.ts";
import { type Case, expecting, type LdbcWorkload } from "./workload.ts";

/** A batch is long enough to spread a request's cost on the faster engine, unless it would keep the slower too long. */
const FASTER_BATCH_MS = 50;
const SLOWER_BATCH_MS = 400;
const LARGEST_BATCH = 1000;
/** Start nodes differ widely in cost, so a few cheap ones must not size a huge batch. */
const MOST_GROWTH = 5;
const WARM_UP = { batches: 8, ms: 1000 };
const MEASURING = { batches: 10, ms: 2000 };

export interface Contest {
  readonly product: Product;
  readonly graph: string;
  readonly ladybug: Ladybug;
  readonly workload: LdbcWorkload;
  readonly scale: number;
}

/** Totals over some runs of one query. */
interface Runs {
  readonly count: number;
  readonly rows: number;
  readonly ourMs: number;
  readonly theirMs: number;
}

class WrongAnswer extends Error {}
class PeerFailure extends Error {}

/** Every query on both engines, from the same varying start nodes. A failure takes its query out of the mean. */
export async function queriesBeside(contest: Contest): Promise<Table> {
  const { queries } = contest.workload;
  const rows = [];
  const means = [];
  let failed = false;
  for (const [name, cases] of queries) {
    try {
      const runs = await measureAllowingReopening(contest, name, cases);
      const mean = { ours: runs.ourMs / runs.count, theirs: runs.theirMs / runs.count };
      means.push(mean);
      rows.push({ ...compared(name, mean.ours, mean.theirs), Runs: runs.count, "Rows compared": runs.rows });
    } catch (error) {
      failed ||= error instanceof WrongAnswer;
      const isOfAnswer = error instanceof WrongAnswer || error instanceof PeerFailure;
      rows.push({ ...compared(name, null, null), Failure: isOfAnswer ? error.message : reasonFor(error) });
      // With no reply at all, workerd has probably ended at its heap cap.
      if (!isOfAnswer && !(error instanceof Refusal)) await contest.product.restart();
    }
  }
  const summary = compared(
    `Geometric mean of ${means.length} out of ${queries.size}`,
    geometricMean(means.map((mean) => mean.ours)),
    geometricMean(means.map((mean) => mean.theirs)),
  );
  return { title: "CPU ms for each query", rows: [...rows, summary], failed };
}

function compared(name: string, ours: number | null, theirs: number | null): Table["rows"][number] {
  const ratio = ours && theirs && ours / theirs;
  return {
    Query: name,
    "durable-gql": ours,
    Ladybug: theirs,
    Ratio: ratio,
    Runs: null,
    "Rows compared": null,
    Failure: null,
  };
}

/** If Ladybug fails, it gets a second chance with nothing left over from earlier queries. */
async function measureAllowingReopening(contest: Contest, name: string, cases: readonly Case[]): Promise<Runs> {
  try {
    return await measure(batchRunner(contest, name, cases));
  } catch (error) {
    if (!(error instanceof PeerFailure)) throw error;
    contest.ladybug.reopen();
    return measure(batchRunner(contest, name, cases));
  }
}

/** Sizes the batch while warming up, and then adds up the batches that count. */
async function measure(runBatch: (count: number) => Promise<Runs>): Promise<Runs> {
  let count = 1;
  await repeat(WARM_UP, async () => {
    const { ourMs, theirMs } = await runBatch(count);
    const growth = Math.min(
      FASTER_BATCH_MS / Math.min(ourMs, theirMs),
      SLOWER_BATCH_MS / Math.max(ourMs, theirMs),
      MOST_GROWTH,
    );
    count = Math.min(LARGEST_BATCH, Math.ceil(count * growth));
  });
  const total = { count: 0, rows: 0, ourMs: 0, theirMs: 0 };
  await repeat(MEASURING, async () => {
    const runs = await runBatch(count);
    total.count += runs.count;
    total.rows += runs.rows;
    total.ourMs += runs.ourMs;
    total.theirMs += runs.theirMs;
  });
  return total;
}

/** At least once, and then until the batches or the time run out. */
async function repeat(allowance: { batches: number; ms: number }, work: () => Promise<void>): Promise<void> {
  const deadline = performance.now() + allowance.ms;
  for (let batch = 0; batch < allowance.batches && performance.now() < deadline; batch++) await work();
}

/** Each call draws new start nodes, runs them on one engine and then the other, and compares every answer. */
function batchRunner(
  { product, graph, ladybug, workload, scale }: Contest,
  name: string,
  cases: readonly Case[],
): (count: number) => Promise<Runs> {
  // With one seed for all, a query would find the pages of its start nodes cached by the query before it.
  const vary = workload.varier(scale, 1 + workload.cases.indexOf(cases[0]));
  let drawn = 0;
  return async (count) => {
    const statements = Array.from({ length: count }, () => {
      const { query, params } = cases[drawn++ % cases.length];
      return { query, params: vary(params) };
    });
    const ours = await product.cpu(() => product.batch(graph, statements));
    const theirs = ownCpu(() => statements.map(({ params }) => askLadybug(ladybug, name, params)));
    for (const [index, rows] of theirs.result.entries()) {
      const fault = workload.fault(expecting(rows, cases), ours.result.results[index]);
      if (fault === undefined) continue;
      throw new WrongAnswer(
        `Answers differ for ${JSON.stringify(statements[index].params)}: ${fault.replace(/\s+/g, " ")}`,
      );
    }
    return { count, rows: theirs.result.flat().length, ourMs: ours.cpuMs, theirMs: theirs.cpuMs };
  };
}

function askLadybug(ladybug: Ladybug, name: string, params: object): unknown[][] {
  try {
    return ladybug.run(name, params);
  } catch (error) {
    throw new PeerFailure(`Ladybug: ${reasonFor(error)}`);
  }
}
