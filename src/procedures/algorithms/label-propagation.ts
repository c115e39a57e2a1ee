/*
 * Synchronous label propagation: in each round, every node takes the label that had the most weight among its
 * neighbours in the round before. A label is the rank of an `_id` among all of them, so that the smallest wins a tie
 * without any string being compared again.
 */

import { sizeOf } from "../../values/size.ts";
import { compareStrings } from "../../values/strings.ts";
import { type Adjacency, adjacencyOf } from "./adjacency.ts";
import { CLUSTER, MAX_ITERATIONS, nodeAlgorithm } from "./algorithm.ts";
import type { Subgraph } from "./subgraph.ts";
import { Tally } from "./tally.ts";

export const LABEL_PROPAGATION = nodeAlgorithm({
  name: "LabelPropagation",
  summary: "Finds communities quickly: each node repeatedly joins the one that most of its neighbours are in.",
  parameters: [MAX_ITERATIONS],
  unsupportedParameters: ["seed_label_property"],
  columns: [CLUSTER],
  compute(graph, args, space) {
    const rounds = args.count("max_iterations");
    let [labels, next] = [ranksOfIds(graph), space.integers(graph.nodeCount)];
    const adjacency = adjacencyOf(graph, { direction: "both", weighted: true });
    const votes = new Tally(graph.nodeCount, space);
    for (let round = 0, changed = true; round < rounds && changed; round++) {
      space.visit(4 * graph.nodeCount + 2 * adjacency.neighbours.length);
      changed = false;
      for (let node = 0; node < graph.nodeCount; node++) {
        next[node] = electLabel(node, adjacency, labels, votes);
        changed ||= next[node] !== labels[node];
      }
      [labels, next] = [next, labels];
    }
    return [labels];
  },
});

function ranksOfIds(graph: Subgraph): Int32Array {
  const { nodeCount, space } = graph;
  let bytes = 0;
  const ids = Array.from({ length: nodeCount }, (_, node) => {
    const id = graph.externalId(node);
    bytes += sizeOf(id);
    space.memory.add(sizeOf(id));
    return id;
  });
  space.visit(4 * nodeCount * Math.ceil(Math.log2(nodeCount + 1)));
  const sorted = space.sequence(nodeCount).sort((a, b) => compareStrings(ids[a], ids[b]));
  const ranks = space.integers(nodeCount);
  for (let rank = 0; rank < nodeCount; rank++) ranks[sorted[rank]] = rank;
  space.free(sorted);
  space.memory.remove(bytes);
  return ranks;
}

function electLabel(
  node: number,
  { starts, neighbours, weights }: Adjacency,
  labels: Int32Array,
  votes: Tally,
): number {
  for (let at = starts[node], end = starts[node + 1]; at < end; at++) {
    if (neighbours[at] !== node) votes.add(labels[neighbours[at]], weights === null ? 1 : weights[at]);
  }
  let winner = labels[node];
  let most = 0;
  for (let at = 0; at < votes.size; at++) {
    const label = votes.clusters[at];
    const total = votes.totals[label];
    if (total > most || (total === most && label < winner)) {
      winner = label;
      most = total;
    }
  }
  votes.clear();
  return winner;
}
