import type { Mechanism } from "./noise.ts";

export interface Bounds {
  readonly lower: number | bigint;
  readonly upper: number | bigint;
}

/** The chance that noise alone makes an empty bin look occupied, and so the bounds far too wide. */
const FALSE_BOUND_CHANCE = 1e-9;

function powersOfTwo(first: number, last: number, step = 1): number[] {
  return Array.from({ length: (last - first) / step + 1 }, (_, index) => 2 ** (first + index * step));
}

/** Each bin reaches from one edge to the next. Doubles beyond the range of INT64 are rare, and get wider bins. */
function edgesFor(domain: "count" | "integer" | "float"): number[] {
  const positive = domain === "float" ? [...powersOfTwo(-32, 63), ...powersOfTwo(79, 1023, 16)] : powersOfTwo(0, 63);
  return domain === "count" ? [0, ...positive] : [...positive.map((edge) => -edge).reverse(), 0, ...positive];
}

/**
 * Bounds for values that the query gave none for: the outer edges of the outermost bins, in a histogram by powers of
 * two, whose noisy counts stand clear of the noise. Null if no bin does, as in a small group.
 */
export function estimateBounds(
  values: readonly (number | bigint)[],
  domain: Parameters<typeof edgesFor>[0],
  mechanism: Mechanism,
): Bounds | null {
  const edges = edgesFor(domain);
  const counts = new Array<number>(edges.length - 1).fill(0);
  for (const value of values) counts[binOf(value, edges)]++;
  const scale = Number(mechanism.contributions) / mechanism.epsilon;
  const threshold = scale * Math.log(counts.length / FALSE_BOUND_CHANCE);
  const known: boolean[] = [];
  const isOccupied = (count: number, bin: number): boolean => {
    known[bin] ??= mechanism.noisy(BigInt(count), 1n) > threshold;
    return known[bin];
  };
  const first = counts.findIndex(isOccupied);
  return first < 0 ? null : { lower: edges[first], upper: edges[counts.findLastIndex(isOccupied) + 1] };
}

function binOf(value: number | bigint, edges: readonly number[]): number {
  let [low, high] = [0, edges.length - 2];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    // A value on an edge goes to the bin nearer to zero, and zero itself upwards.
    if (value > 0 ? value > edges[middle] : value >= edges[middle]) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function clamped<Item extends number | bigint>(value: Item, lower: Item, upper: Item): Item {
  return value < lower ? lower : value > upper ? upper : value;
}
