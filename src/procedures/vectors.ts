// Neo4j's procedures for searching a vector index.
import TinyQueue from "tinyqueue";
import type { Budget } from "../common/budget.ts";
import { runtimeError } from "../common/errors.ts";
import type { GraphReader, IndexDefinition } from "../storage/graph.ts";
import { metricOf } from "../storage/indexes/vector/options.ts";
import { idsOf } from "../storage/read/id-cursors.ts";
import { ANY, EDGE, FLOAT64, INT64, NODE, STRING } from "../values/type.ts";
import { EdgeRef, type ElementKind, float64, NodeRef } from "../values/value.ts";
import { denseVector, isMeasurable, isSimilarity, MEASURES, SCORES, vectorSteps } from "../values/vectors.ts";
import { indexNamed } from "./index-named.ts";
import type { Memory, Procedure } from "./procedure.ts";

export const VECTOR_PROCEDURES: readonly Procedure[] = [
  vectorProcedure("db.index.vector.queryNodes", "node"),
  vectorProcedure("db.index.vector.queryRelationships", "edge"),
];

interface Neighbour {
  readonly id: number;
  readonly measure: number;
}

const NEIGHBOUR_BYTES = 56;

function vectorProcedure(name: string, kind: ElementKind): Procedure {
  return {
    name,
    summary: `The ${kind}s of a vector index that are nearest to a vector, nearest first.`,
    parameters: [
      { name: "indexname", type: STRING },
      { name: "numberofnearestneighbours", type: INT64 },
      { name: "query", type: ANY },
    ],
    columns: [
      kind === "node" ? { name: "node", type: NODE } : { name: "relationship", type: EDGE },
      { name: "score", type: FLOAT64 },
    ],
    *run(args, graph, budget, site) {
      const [indexName, count, query] = args;
      const index = indexNamed(indexName, "vector", kind, graph.catalog);
      const metric = metricOf(index);
      if (count === null || Number(count) < 1) throw runtimeError("The number of neighbours must be 1 or more");
      if (query === null) return;
      const vector = denseVector(query);
      if (vector === null) throw runtimeError("The vector to search for must be a list of numbers");
      if (!isMeasurable(vector, metric)) return;
      const search = (memory: Memory): Neighbour[] => nearest(index, vector, Number(count), graph, budget, memory);
      for (const { id, measure } of site.reuse(args, search)) {
        yield [kind === "node" ? new NodeRef(id) : new EdgeRef(id), float64(SCORES[metric](measure))];
      }
    },
  };
}

function nearest(
  index: IndexDefinition,
  vector: Float64Array,
  count: number,
  graph: GraphReader,
  budget: Budget,
  memory: Memory,
): Neighbour[] {
  const metric = metricOf(index);
  const sign = isSimilarity(metric) ? -1 : 1;
  const nearerFirst = (a: Neighbour, b: Neighbour): number => sign * (a.measure - b.measure) || a.id - b.id;
  const best = new TinyQueue<Neighbour>([], (a, b) => nearerFirst(b, a));
  const cutoff = (): number | null => (best.length < count ? null : (best.peek() as Neighbour).measure);
  const reader = graph.propertyReader(index.kind, index.properties[0]);
  for (const id of idsOf(graph.nearest(index.name, { vector, leastPartitions: 0, cutoff }))) {
    budget.step(4 + vectorSteps(vector.length));
    const stored = reader.packedFloats(id) ?? denseVector(reader.get(id));
    if (stored === null) continue;
    if (stored.length !== vector.length)
      throw runtimeError(`The index ${index.name} has vectors of length ${stored.length}, not ${vector.length}`);
    const measure = MEASURES[metric](stored, vector);
    if (!Number.isFinite(measure)) continue;
    best.push({ id, measure });
    if (best.length > count) best.pop();
    else memory.add(NEIGHBOUR_BYTES);
  }
  return best.data.sort(nearerFirst);
}
