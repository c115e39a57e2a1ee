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
const WARM_UP_ROUNDS = 8;
const ROUNDS = 7;

/** Median milliseconds for one query. The contenders take turns, so that drift in the machine's speed hits them alike. */
export async function race(contenders: readonly Contender[]): Promise<number[]> {
  const counts = contenders.map(() => 1);
  const samples = contenders.map((): number[] => []);
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const [index, contender] of contenders.entries()) {
      const each = (await contender(counts[index])) / counts[index];
      if (round >= 0) samples[index].push(each);
      else counts[index] = Math.min(LARGEST_BATCH, Math.ceil(BATCH_MS / each));
    }
  }
  return samples.map(median);
}
