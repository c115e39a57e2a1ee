/** Past this a replica might as well start again. */
const MOST_KEYS = 16_384;
/** The share that the catalogue carries. */
const MOST_RECENT_KEYS = 64;

function weightOf(keys: readonly number[]): number {
  return 1 + keys.length;
}

/** The catalogue's part of the log, after one more commit. */
export function recentWith(recent: readonly number[][], keys: number[]): number[][] {
  const all = [...recent, keys];
  let weight = 0;
  const tooOld = all.findLastIndex((commit) => {
    weight += weightOf(commit);
    return weight > MOST_RECENT_KEYS;
  });
  return all.slice(tooOld + 1);
}

/** The pages that each of the latest commits changed. */
export class ChangeLog {
  readonly #commits: (readonly number[])[] = [];
  #weight = 0;

  add(keys: readonly number[]): void {
    this.#commits.push(keys);
    this.#weight += weightOf(keys);
    while (this.#weight > MOST_KEYS) this.#weight -= weightOf(this.#commits.shift() as number[]);
  }

  /** Null if the log does not reach that far back. */
  changedByLast(commits: number): Set<number> | null {
    if (commits < 0 || commits > this.#commits.length) return null;
    return new Set(this.#commits.slice(this.#commits.length - commits).flat());
  }
}
