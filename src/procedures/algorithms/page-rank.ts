/*
 * PageRank by power iteration. In each round a node hands its score to its neighbours, in proportion to the edges'
 * weights. What is damped, and the scores of nodes with no way out, go back to the sources in equal parts.
 *
 * A round needs the edges in no order. So if a copy of them would not fit in memory, each round reads the stored ones.
 */

import { runtimeError } from "../../common/errors.ts";
import { arrayOf, FLOAT64, NODE } from "../../values/type.ts";
import { type Adjacency, adjacencyOf } from "./adjacency.ts";
import { DIRECTED, MAX_ITERATIONS, nodeAlgorithm } from "./algorithm.ts";
import type { Subgraph } from "./subgraph.ts";

export const PAGE_RANK = nodeAlgorithm({
  name: "PageRank",
  summary: "How likely a random walk is to be at each node. The scores add up to 1.",
  parameters: [
    { name: "source_nodes", type: arrayOf(NODE), fallback: null },
    { name: "damping_factor", type: FLOAT64, fallback: 0.85 },
    MAX_ITERATIONS,
    { name: "approx_precision", type: FLOAT64, fallback: 0.01 },
    DIRECTED,
  ],
  columns: [{ name: "score", type: FLOAT64 }],
  compute(graph, args, space) {
    const damping = args.fraction("damping_factor");
    const rounds = args.count("max_iterations");
    const precision = args.nonNegative("approx_precision");
    const given = args.nodes("source_nodes");
    if (given?.length === 0) throw runtimeError("source_nodes is empty", "Leave it out to start from every node.");
    const sources = given === null ? space.sequence(graph.nodeCount) : graph.indexesOf(given, "source_nodes");
    const directed = args.flag("directed");
    const handOn = (copyFits(graph, directed) ? overCopiedEdges : overStoredEdges)(graph, directed, damping);

    let [scores, next] = [space.floats(graph.nodeCount), space.floats(graph.nodeCount)];
    shareAmong(sources, 1, scores);
    for (let round = 0; round < rounds && graph.nodeCount > 0; round++) {
      space.visit(ROUND_VISITS + NODE_VISITS * graph.nodeCount);
      const dangling = handOn(scores, next.fill(0));
      shareAmong(sources, 1 - damping + damping * dangling, next);
      [scores, next] = [next, scores];
      if (precision > 0 && distance(scores, next) < precision) break;
    }
    return [scores];
  },
});

const ROUND_VISITS = 12;
const NODE_VISITS = 2;
/** For its id, its place among the sources, its start in the copy, and two scores. */
const NODE_BYTES = 28;

/** Adds to `next` what each node hands on. Gives the total score of the nodes that have nowhere to hand it. */
type HandOn = (scores: Float64Array, next: Float64Array) => number;

function copyFits(graph: Subgraph, directed: boolean): boolean {
  const entryBytes = Int32Array.BYTES_PER_ELEMENT + (graph.weights === null ? 0 : Float64Array.BYTES_PER_ELEMENT);
  const entriesPerEdge = directed ? 1 : 2;
  const fits = (edges: number): boolean =>
    graph.space.couldHold(NODE_BYTES * graph.nodeCount + entryBytes * entriesPerEdge * edges);
  return fits(graph.mostEdges()) || fits(graph.countEdges());
}

function overCopiedEdges(graph: Subgraph, directed: boolean, damping: number): HandOn {
  const adjacency = adjacencyOf(graph, { direction: directed ? "out" : "both", weighted: true });
  return (scores, next) => {
    graph.space.visit(adjacency.neighbours.length);
    return followEdges(adjacency, scores, damping, next);
  };
}

function overStoredEdges(graph: Subgraph, directed: boolean, damping: number): HandOn {
  const forEachEdge = (follow: (from: number, to: number, weight: number) => void): void => {
    for (const { size, sources, targets, weights } of graph.edgeBatches(true)) {
      graph.space.visit(directed ? 2 * size : 4 * size);
      for (let row = 0; row < size; row++) {
        const weight = weights === null ? 1 : weights[row];
        if (weight === 0) continue;
        follow(sources[row], targets[row], weight);
        if (!directed && sources[row] !== targets[row]) follow(targets[row], sources[row], weight);
      }
    }
  };
  const outgoing = graph.space.floats(graph.nodeCount);
  forEachEdge((from, _, weight) => {
    outgoing[from] += weight;
  });
  return (scores, next) => {
    forEachEdge((from, to, weight) => {
      next[to] += damping * scores[from] * (weight / outgoing[from]);
    });
    return scores.reduce((dangling, score, node) => (outgoing[node] === 0 ? dangling + score : dangling), 0);
  };
}

function followEdges(adjacency: Adjacency, scores: Float64Array, damping: number, next: Float64Array): number {
  const { starts, neighbours, weights } = adjacency;
  let dangling = 0;
  for (let node = 0; node < scores.length; node++) {
    const start = starts[node];
    const end = starts[node + 1];
    const outgoing = weights === null ? end - start : sum(weights, start, end);
    const damped = damping * scores[node];
    if (outgoing === 0) {
      dangling += scores[node];
    } else if (weights === null) {
      const share = damped / outgoing;
      for (let at = start; at < end; at++) next[neighbours[at]] += share;
    } else {
      // The weights are divided first, since a score over a tiny total would overflow.
      for (let at = start; at < end; at++) next[neighbours[at]] += damped * (weights[at] / outgoing);
    }
  }
  return dangling;
}

function sum(numbers: Float64Array, start: number, end: number): number {
  let total = 0;
  for (let at = start; at < end; at++) total += numbers[at];
  return total;
}

function shareAmong(nodes: Int32Array, total: number, scores: Float64Array): void {
  const share = total / nodes.length;
  for (let at = 0; at < nodes.length; at++) scores[nodes[at]] += share;
}

function distance(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let node = 0; node < a.length; node++) total += Math.abs(a[node] - b[node]);
  return total;
}
