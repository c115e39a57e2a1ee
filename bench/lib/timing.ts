export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export async function timed<Result>(work: () => Result | Promise<Result>): Promise<{ ms: number; result: Result }> {
  const start = performance.now();
  const result = await work();
  return { ms: performance.now() - start, result };
}

/** Runs a query `count` times, checks the answers, and gives the milliseconds that running them took. */
export type Contender = (count: number) => Promise<number>;

const BATCH_MS = 60;
const LARGEST_BATCH = 1000;
const MOST_WARM_UPS = 12;
const LONGEST_WARM_UP_MS = 1500;
const ROUNDS = 5;
/** An idle object is evicted after about ten seconds. */
const LONGEST_HOT_PAUSE_MS = 5000;

/** Median milliseconds for one query. The contenders take turns, so that drift in the machine's speed hits them alike. */
export async function race(contenders: readonly Contender[], rounds = ROUNDS): Promise<number[]> {
  const lanes = [];
  for (const run of contenders)
    lanes.push({ run, count: await warmUp(run), ranAt: performance.now(), samples: [] as number[] });
  for (let round = 0; round < rounds; round++) {
    for (const lane of lanes) {
      if (performance.now() - lane.ranAt > LONGEST_HOT_PAUSE_MS) await lane.run(lane.count);
      lane.samples.push((await lane.run(lane.count)) / lane.count);
      lane.ranAt = performance.now();
    }
  }
  return lanes.map((lane) => median(lane.samples));
}

/** Gives how many queries fill a batch. */
async function warmUp(run: Contender): Promise<number> {
  const start = performance.now();
  let count = 1;
  for (let round = 0; round < MOST_WARM_UPS && performance.now() - start < LONGEST_WARM_UP_MS; round++) {
    count = Math.min(LARGEST_BATCH, Math.ceil((BATCH_MS * count) / (await run(count))));
  }
  return count;
}
