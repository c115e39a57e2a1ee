// The functions that the binder's rewrite of a differentially private query calls. No query can name them.
import { toNumber } from "../../values/numbers.ts";
import { arrayOf, BOOL, FLOAT64, INT64, type Type } from "../../values/type.ts";
import { float64, isList, type Value } from "../../values/value.ts";
import { BufferingAccumulator } from "../aggregate/accumulators.ts";
import type { Accumulator, CallContext, ResolvedAggregate, ResolvedScalar } from "../callable.ts";
import { aggregateOnDemand, scalarOnDemand } from "../on-demand.ts";
import { type Bounds, estimateBounds } from "./bounds.ts";
import { Mechanism, randomBelow, randomKey } from "./noise.ts";
import { QuantileTree } from "./quantiles.ts";
import { floatSum, integerSum, mean, variance } from "./statistics.ts";

export type Statistic = "COUNT" | "SUM" | "AVG" | "VAR_POP" | "STDDEV_POP" | "PERCENTILE_CONT" | "QUANTILES";

/** One differentially private aggregate. */
export interface Release {
  readonly statistic: Statistic;
  /** Of each value that a unit contributes: INT64 or FLOAT64. */
  readonly valueType: Type;
  /** Null if they are to be estimated, with half of the epsilon. */
  readonly bounds: Bounds | null;
  /** The percentile, or the number of quantiles. */
  readonly setting: number;
}

/** Where a statistic reads rows rather than one total for each unit, this many of a unit's rows count in a group. */
const ROWS_PER_UNIT = 5;
/** A count that decides on a group is kept to this many parts of one, so that its noise is all but continuous. */
const COUNT_PARTS = 2 ** 40;
const VALUE_STEPS = 4;

export function readsRows(statistic: Statistic): boolean {
  return statistic !== "COUNT" && statistic !== "SUM" && statistic !== "AVG";
}

export function releaseType({ statistic, valueType }: Release): Type {
  if (statistic === "QUANTILES") return arrayOf(FLOAT64);
  return statistic === "COUNT" || statistic === "SUM" ? valueType : FLOAT64;
}

export const RANDOM_KEY: ResolvedScalar = {
  ...scalarOnDemand("$random", null, INT64, () => randomKey),
  volatile: true,
};

/** A uniform sample of one unit's values, by reservoir sampling. */
export const SAMPLE_OF_ROWS = aggregateOnDemand("SAMPLE", arrayOf(FLOAT64), ({ budget }) => {
  const sample: Value[] = [];
  let seen = 0;
  return {
    add(value) {
      const position = seen < ROWS_PER_UNIT ? seen : Number(randomBelow(BigInt(seen + 1), budget));
      if (position < ROWS_PER_UNIT) sample[position] = value;
      seen++;
    },
    result: () => sample,
  };
});

/** Takes one contribution for each unit. `epsilon` is what it may spend on each group. */
export function noisyAggregate(release: Release, epsilon: number): ResolvedAggregate {
  const accumulator = ({ budget }: CallContext): Accumulator =>
    new BufferingAccumulator(budget, (contributions) => {
      const values = contributions.flatMap((each) => (isList(each) ? each.map(primitive) : primitive(each)));
      const perUnit = readsRows(release.statistic) ? ROWS_PER_UNIT : 1;
      budget.step(values.length * VALUE_STEPS);
      const numbers = values.filter((value) => !Number.isNaN(value));
      return released(release, numbers, new Mechanism(epsilon, BigInt(perUnit), budget));
    });
  return aggregateOnDemand(`NOISY_${release.statistic}`, releaseType(release), accumulator);
}

function primitive(value: Value): number | bigint {
  return typeof value === "bigint" ? value : toNumber(value);
}

function released(release: Release, values: readonly (number | bigint)[], whole: Mechanism): Value {
  const { statistic, setting, valueType } = release;
  const mechanism = release.bounds === null ? whole.part(2) : whole;
  const domain = statistic === "COUNT" ? "count" : valueType.kind === "INT64" ? "integer" : "float";
  const bounds = release.bounds ?? estimateBounds(values, domain, mechanism);
  if (bounds === null) return null;
  switch (statistic) {
    case "COUNT":
      return integerSum(values, bounds, mechanism, 0n);
    case "SUM":
      return domain === "integer"
        ? integerSum(values, bounds, mechanism)
        : float64(floatSum(values, bounds, mechanism));
    case "AVG":
      return float64(mean(values, bounds, mechanism));
    case "VAR_POP":
      return float64(variance(values, bounds, mechanism));
    case "STDDEV_POP":
      return float64(Math.sqrt(variance(values, bounds, mechanism)));
    case "PERCENTILE_CONT":
      return float64(new QuantileTree(values, bounds, mechanism).quantile(setting));
    case "QUANTILES": {
      const tree = new QuantileTree(values, bounds, mechanism);
      return Array.from({ length: setting + 1 }, (_, index) => float64(tree.quantile(index / setting)));
    }
  }
}

/**
 * The noisy count that a group needs, so that a unit who is alone in all of its groups shows in any of them with a
 * chance of at most `delta`. `epsilon` is for each group.
 */
export function thresholdFor(delta: number, epsilon: number, groups: number): number {
  const chance = -Math.expm1(Math.log1p(-delta) / groups);
  return 1 + (chance <= 0.5 ? -Math.log(2 * chance) : Math.log(2 * (1 - chance))) / epsilon;
}

/** Whether to show a group, given a row for each of its units. One with fewer than `least` units is never shown. */
export function groupSelection(epsilon: number, threshold: number, least: number): ResolvedAggregate {
  return aggregateOnDemand("IS_LARGE_ENOUGH", BOOL, ({ budget }) => {
    let units = 0;
    return {
      add: () => void units++,
      result() {
        if (units < least) return false;
        // The group that has just reached `least` must be as unlikely to show as a group of one.
        const excess = BigInt(units - Math.max(0, least - 1)) * BigInt(COUNT_PARTS);
        return new Mechanism(epsilon, 1n, budget).noisy(excess, BigInt(COUNT_PARTS)) >= threshold * COUNT_PARTS;
      },
    };
  });
}
