/*
 * Two ways to read the edges of a subgraph. The adjacency lists are the quicker, and only those of the selected nodes
 * are read. But they give edges in no order of id, and reading a weight for each would then jump from page to page. So
 * weighted edges are read from the columns of their ends and their weights, with one visit to each page.
 */

import { ABSENT, type GraphReader, type LabelSetFilter, type PropertyReader } from "../../storage/graph.ts";
import { BATCH_SIZE, IdBatch, isNumber, NumberBatch } from "../../values/number-batch.ts";
import type { EdgeWeights } from "./edge-weights.ts";
import type { NodeIndexes } from "./node-indexes.ts";
import type { Workspace } from "./workspace.ts";

/** Some edges, with the indexes of their nodes. The arrays are reused for the next batch. */
export interface EdgeBatch {
  readonly size: number;
  readonly sources: Int32Array;
  readonly targets: Int32Array;
  /** Null when each is 1. */
  readonly weights: Float64Array | null;
}

/** What to read. An edge is left out unless both of its ends are among the nodes. */
export interface EdgeSelection {
  readonly graph: GraphReader;
  readonly filter: LabelSetFilter | null;
  readonly nodeIds: Int32Array;
  readonly indexes: NodeIndexes;
  readonly space: Workspace;
}

/** Three lists of ids, and a `NumberBatch` for the ends and one for the weights. */
export const BATCH_BYTES = BATCH_SIZE * (3 * 4 + 2 * 9);

export function* unweightedBatches({ graph, filter, nodeIds, indexes, space }: EdgeSelection): Generator<EdgeBatch> {
  const cursor = graph.adjacency("out", filter);
  const [sources, targets] = [new Int32Array(BATCH_SIZE), new Int32Array(BATCH_SIZE)];
  let size = 0;
  const takeBatch = (): EdgeBatch => {
    space.budget.step(size >> 3);
    const kept = indexes.replace(targets, size) ? size : keepSelected(size, sources, targets, null);
    size = 0;
    return { size: kept, sources, targets, weights: null };
  };
  space.budget.step(nodeIds.length);
  cursor.expect(nodeIds, 0, nodeIds.length);
  for (let node = 0; node < nodeIds.length; node++) {
    for (cursor.seek(nodeIds[node]); cursor.nextRun(); ) {
      for (let at = cursor.start; at < cursor.end; ) {
        const count = Math.min(cursor.end - at, BATCH_SIZE - size);
        copyRun(node, cursor.neighbours, at, count, sources, targets, size);
        at += count;
        size += count;
        if (size === BATCH_SIZE) yield takeBatch();
      }
    }
  }
  yield takeBatch();
}

export function* weightedBatches(
  { graph, filter, indexes, space }: EdgeSelection,
  weights: EdgeWeights,
): Generator<EdgeBatch> {
  const [sourceReader, targetReader] = [graph.endReader("source"), graph.endReader("target")];
  const [edges, ends] = [new IdBatch(), new NumberBatch()];
  const [sources, targets] = [new Int32Array(BATCH_SIZE), new Int32Array(BATCH_SIZE)];
  weights.restart();
  for (const scan = graph.scan("edge", filter); scan.nextBatch(edges); ) {
    space.budget.step(edges.size >> 2);
    const hasAllSources = indexes.replace(readEnds(sourceReader, edges, ends, sources), edges.size);
    const hasAllTargets = indexes.replace(readEnds(targetReader, edges, ends, targets), edges.size);
    if (!hasAllSources || !hasAllTargets) edges.size = keepSelected(edges.size, sources, targets, edges.ids);
    if (edges.size > 0) yield { size: edges.size, sources, targets, weights: weights.read(edges) };
  }
}

function copyRun(
  node: number,
  neighbours: Int32Array,
  start: number,
  count: number,
  sources: Int32Array,
  targets: Int32Array,
  firstRow: number,
): void {
  for (let offset = 0; offset < count; offset++) {
    sources[firstRow + offset] = node;
    targets[firstRow + offset] = neighbours[start + offset];
  }
}

function readEnds(reader: PropertyReader, edges: IdBatch, ends: NumberBatch, into: Int32Array): Int32Array {
  const { tags, numbers } = ends;
  reader.readNumbers(edges, ends);
  for (let row = 0, size = edges.size; row < size; row++) {
    if (!isNumber(tags[row])) numbers[row] = reader.get(edges.ids[row]) as number;
    into[row] = numbers[row];
  }
  return into;
}

/** Drops the edges with an ABSENT end, in place, and gives how many are left. */
function keepSelected(size: number, sources: Int32Array, targets: Int32Array, ids: Int32Array | null): number {
  let kept = 0;
  for (let row = 0; row < size; row++) {
    if (sources[row] === ABSENT || targets[row] === ABSENT) continue;
    if (ids !== null) ids[kept] = ids[row];
    sources[kept] = sources[row];
    targets[kept++] = targets[row];
  }
  return kept;
}
