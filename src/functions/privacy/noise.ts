/*
 * Laplace noise without floating point. The textbook `value + scale × ln(random)` leaks the value through which doubles
 * it can and cannot give (Mironov, 2012). Here values are integers, and the noise is an exact sample of the discrete
 * Laplace distribution, drawn with integer arithmetic alone (Canonne, Kamath and Steinke, 2020).
 */

import type { Budget } from "../../common/budget.ts";
import { exactFraction } from "../../values/numbers.ts";

const POOL_WORDS = 512;
const WORD_STEPS = 2;

/** Web Crypto is slow to call, so its words are drawn many at a time. Each is used once. */
let pool: Uint32Array | undefined;
let unused = 0;

function randomWord(): number {
  if (pool === undefined || unused === 0) {
    pool = crypto.getRandomValues(pool ?? new Uint32Array(POOL_WORDS));
    unused = POOL_WORDS;
  }
  return pool[--unused];
}

/** A uniform integer below 2^53. */
export function randomKey(): number {
  return (randomWord() >>> 11) * 2 ** 32 + randomWord();
}

/** A uniform integer from 0 to `bound - 1`, by rejection. */
export function randomBelow(bound: bigint, budget: Budget): bigint {
  if (bound === 1n) return 0n;
  const bits = (bound - 1n).toString(2).length;
  for (;;) {
    let drawn = 0n;
    for (let have = 0; have < bits; have += 32) drawn = (drawn << 32n) | BigInt(randomWord());
    budget.step(WORD_STEPS * (1 + (bits >> 5)));
    drawn = BigInt.asUintN(bits, drawn);
    if (drawn < bound) return drawn;
  }
}

/** True with the probability exp(-numerator / denominator), for a fraction from 0 to 1. */
function bernoulliExp(numerator: bigint, denominator: bigint, budget: Budget): boolean {
  let trials = 1n;
  while (randomBelow(denominator * trials, budget) < numerator) trials++;
  return trials % 2n === 1n;
}

/** An integer x with a probability in proportion to exp(-|x| × epsilon / sensitivity). */
export function laplaceNoise(sensitivity: bigint, epsilon: number, budget: Budget): bigint {
  if (sensitivity === 0n) return 0n;
  const [divisor, denominator] = exactFraction(epsilon);
  const scale = sensitivity * denominator;
  for (;;) {
    const remainder = randomBelow(scale, budget);
    if (!bernoulliExp(remainder, scale, budget)) continue;
    let quotient = 0n;
    while (bernoulliExp(1n, 1n, budget)) quotient++;
    const size = (remainder + scale * quotient) / divisor;
    const isNegative = randomWord() % 2 === 1;
    // Zero would otherwise come up under both signs.
    if (!(isNegative && size === 0n)) return isNegative ? -size : size;
  }
}

/** The part of epsilon that one statistic of one group may spend, and what a privacy unit can do to it. */
export class Mechanism {
  readonly epsilon: number;
  /** How many values one unit may add. */
  readonly contributions: bigint;
  readonly budget: Budget;

  constructor(epsilon: number, contributions: bigint, budget: Budget) {
    this.epsilon = epsilon;
    this.contributions = contributions;
    this.budget = budget;
  }

  /** One of so many equal parts. */
  part(parts: number): Mechanism {
    return new Mechanism(this.epsilon / parts, this.contributions, this.budget);
  }

  /** `bound` is the most that one value can change the total by. */
  noisy(total: bigint, bound: bigint): bigint {
    return total + laplaceNoise(bound * this.contributions, this.epsilon, this.budget);
  }
}
