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
const PAIRED_ROUNDS = 21;
/** An idle object is evicted after about ten seconds. */
const LONGEST_HOT_PAUSE_MS = 5000;

/** Median milliseconds for one query. The contenders take turns, so that drift in the machine's speed hits them alike. */
export async function race(contenders: readonly Contender[]): Promise<number[]> {
  const lanes = [];
  for (const run of contenders)
    lanes.push({ run, count: await warmUp(run), ranAt: performance.now(), samples: [] as number[] });
  for (let round = 0; round < ROUNDS; round++) {
    for (const lane of lanes) {
      if (performance.now() - lane.ranAt > LONGEST_HOT_PAUSE_MS) await lane.run(lane.count);
      lane.samples.push((await lane.run(lane.count)) / lane.count);
      lane.ranAt = performance.now();
    }
  }
  return lanes.map((lane) => median(lane.samples));
}

/**
 * For two contenders of nearly the same speed. Both run the same batch back to back, going first in turn, and `ratio`
 * is the median over those pairs, which drift moves far less than it moves either time.
 */
export async function pairedRace(a: Contender, b: Contender): Promise<{ aMs: number; bMs: number; ratio: number }> {
  const count = Math.min(await warmUp(a), await warmUp(b));
  const [aTimes, bTimes]: number[][] = [[], []];
  for (let round = 0; round < PAIRED_ROUNDS; round++) {
    if (round % 2 === 0) aTimes.push(await a(count));
    bTimes.push(await b(count));
    if (round % 2 === 1) aTimes.push(await a(count));
  }
  const ratio = median(aTimes.map((ms, round) => ms / bTimes[round]));
  return { aMs: median(aTimes) / count, bMs: median(bTimes) / count, ratio };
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
