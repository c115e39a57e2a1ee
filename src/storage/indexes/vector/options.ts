import { invalidQuery } from "../../../common/errors.ts";
import { didYouMean } from "../../../common/suggest.ts";
import { METRICS, type Metric } from "../../../values/vectors.ts";
import type { IndexDefinition, IndexOptions } from "../../graph.ts";
import type { GivenOption } from "../method.ts";

/** The kernels' memory and their 32-bit sums have room for no more. */
export const MOST_DIMENSIONS = 8192;

/** By each name that it goes by, here and in Neo4j. */
const SETTINGS: ReadonlyMap<string, "distance_type" | "dimensions"> = new Map([
  ["distance_type", "distance_type"],
  ["vector.similarity_function", "distance_type"],
  ["dimensions", "dimensions"],
  ["vector.dimensions", "dimensions"],
]);

/** These tune Spanner's and Neo4j's structures. This index finds its own shape, so they are read and dropped. */
const IGNORED = [
  "tree_depth",
  "num_leaves",
  "num_branches",
  "indexprovider",
  "vector.hnsw.m",
  "vector.hnsw.ef_construction",
  "vector.quantization.enabled",
];

export function vectorOptions(given: readonly GivenOption[]): IndexOptions {
  const options: Record<string, string | number> = { distance_type: "COSINE" };
  for (const option of given.filter(({ name }) => !IGNORED.includes(name))) {
    const setting = SETTINGS.get(option.name);
    if (setting === undefined) {
      const hint = didYouMean(option.name, SETTINGS.keys()) ?? "It takes distance_type and dimensions.";
      throw invalidQuery(`A vector index has no option ${option.name}`, option.place, hint);
    }
    options[setting] = setting === "dimensions" ? dimensionsIn(option) : metricIn(option);
  }
  return options;
}

export function metricOf({ options }: IndexDefinition): Metric {
  return options?.distance_type as Metric;
}

function metricIn({ name, value, place }: GivenOption): Metric {
  const metric = METRICS.find((each) => typeof value === "string" && each === value.toUpperCase());
  if (metric !== undefined) return metric;
  throw invalidQuery(`The option ${name} must be 'COSINE', 'EUCLIDEAN' or 'DOT_PRODUCT'`, place);
}

function dimensionsIn({ name, value, place }: GivenOption): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= 1 && value <= MOST_DIMENSIONS) return value;
  throw invalidQuery(`The option ${name} must be an integer from 1 to ${MOST_DIMENSIONS}`, place);
}
