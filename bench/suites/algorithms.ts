import assert from "node:assert/strict";
import { adjacencyOf } from "../lib/adjacency.ts";
import { componentsLoop, modularityOf, pageRankLoop } from "../lib/algorithm-loops.ts";
import { type Measured, ownCpu } from "../lib/cpu.ts";
import { requirePeer } from "../lib/peers.ts";
import { nodeId, RandomGraph, seededRandom } from "../lib/random-graph.ts";
import type { Table } from "../lib/report.ts";
import { loadParts, Product, type Reply } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";
import { median } from "../lib/timing.ts";

const ROUNDS = 20;
const WARM_UPS = 3;
const RUNS = 7;

const PAGE_RANK = `CALL PageRank(max_iterations => ${ROUNDS}, approx_precision => 0) YIELD score RETURN MAX(score)`;
const COMPONENTS = "CALL WeaklyConnectedComponents() YIELD cluster RETURN COUNT(DISTINCT cluster)";
const CLUSTERS = "CALL ModularityClustering() YIELD node, cluster RETURN node._id, cluster";

const WEIGHTED = "edge_weight_property => 'weight'";
const FROM_ONE = `source_nodes => ARRAY { MATCH (n {_id: '${nodeId(0)}'}) RETURN n }`;

/** Closeness and exact betweenness search from every node, and this graph has cycles, so those are left out. */
const OTHER_CALLS = [
  `PageRank(${WEIGHTED}, directed => FALSE)`,
  "StronglyConnectedComponents()",
  "LabelPropagation()",
  `ModularityClustering(${WEIGHTED})`,
  "LocalClusteringCoefficient()",
  "KCore()",
  "BetweennessCentrality(num_source_nodes => 20)",
  `ShortestPath(${FROM_ONE})`,
  `ShortestPath(${FROM_ONE}, ${WEIGHTED}, directed => FALSE)`,
];

/**
 * Ten edges for each node, with the heap capped and the default limits. Our time is all of workerd's for the request,
 * and includes reading the edges from the pages. The peers run in Node.js, on a graph that they have built already.
 */
export async function algorithmsSuite({ checkout, size = 100_000 }: Settings): Promise<Table[]> {
  await using product = await Product.start(checkout);
  const graph = new RandomGraph(size, size * 10);
  await loadParts(product, "graph", graph.parts());
  const ask = (query: string): Promise<Measured<Reply>> => product.cpu(() => product.query("graph", { query }));

  const { sources, targets } = graph;
  const adjacency = adjacencyOf(size, sources, targets);
  const ranks = await besideLoop(
    () => ask(PAGE_RANK),
    () => highest(pageRankLoop(adjacency, ROUNDS)),
  );
  const components = await besideLoop(
    () => ask(COMPONENTS),
    () => componentsLoop(size, sources, targets),
  );
  const clusters = await ask(CLUSTERS);
  const others = [];
  for (const call of OTHER_CALLS) {
    const { cpuMs, result } = await ask(`CALL ${call} RETURN COUNT(*)`);
    others.push({ Call: call.replace(FROM_ONE, "one source"), "CPU ms": cpuMs, Steps: result.stats.steps });
  }
  await product.evict("graph");
  const cold = await ask(PAGE_RANK);

  const peer = runGraphology(graph);
  assertNear(peer.ranks.result, ranks.answer);
  assert.equal(peer.components.result, components.answer);
  const row = (name: string, ourMs: number, loopMs: number | null, peerMs: number | null): Table["rows"][number] => ({
    Algorithm: name,
    "durable-gql": ourMs,
    "Hand-written loop": loopMs,
    "Ours ÷ loop": loopMs && ourMs / loopMs,
    graphology: peerMs,
  });
  const modularity = (byId: Record<string, number>): number =>
    modularityOf(
      Array.from({ length: size }, (_, node) => byId[nodeId(node)]),
      sources,
      targets,
    );
  return [
    {
      title: `Algorithms on ${graph}, CPU ms`,
      rows: [
        row(`PageRank, ${ROUNDS} rounds`, ranks.ourMs, ranks.loopMs, peer.ranks.cpuMs),
        row(`The same cold, reading ${cold.result.stats.storageReads} keys`, cold.cpuMs, null, null),
        row("Weakly connected components", components.ourMs, components.loopMs, peer.components.cpuMs),
        row("Modularity clustering", clusters.cpuMs, null, peer.clusters.cpuMs),
      ],
    },
    {
      title: "The modularity that clustering reaches",
      rows: [
        {
          "durable-gql": modularity(Object.fromEntries(clusters.result.rows)),
          graphology: modularity(peer.clusters.result),
        },
      ],
    },
    { title: "The first run of other algorithms on that graph", rows: others },
  ];
}

/** The two take turns, and must give the same answer. */
async function besideLoop(
  ours: () => Promise<Measured<Reply>>,
  loop: () => number,
): Promise<{ ourMs: number; loopMs: number; answer: number }> {
  const [ourTimes, loopTimes]: number[][] = [[], []];
  let answer = 0;
  for (let run = 0; run < WARM_UPS + RUNS; run++) {
    const [reply, byHand] = [await ours(), ownCpu(loop)];
    answer = byHand.result;
    assertNear(reply.result.rows[0][0] as number, answer);
    ourTimes.push(reply.cpuMs);
    loopTimes.push(byHand.cpuMs);
  }
  return { ourMs: median(ourTimes.slice(WARM_UPS)), loopMs: median(loopTimes.slice(WARM_UPS)), answer };
}

interface PeerRuns {
  readonly ranks: Measured<number>;
  readonly components: Measured<number>;
  readonly clusters: Measured<Record<string, number>>;
}

/** Each runs once, since each takes long enough to be compiled on the way. */
function runGraphology({ nodeCount, sources, targets }: RandomGraph): PeerRuns {
  const { MultiDirectedGraph, MultiUndirectedGraph } = requirePeer("graphology");
  const pageRank = requirePeer("graphology-metrics/centrality/pagerank.js");
  const { countConnectedComponents } = requirePeer("graphology-components");
  const louvain = requirePeer("graphology-communities-louvain");
  const build = (Graph: typeof MultiDirectedGraph): object => {
    const built = new Graph();
    for (let node = 0; node < nodeCount; node++) built.addNode(nodeId(node));
    for (let edge = 0; edge < sources.length; edge++) built.addEdge(nodeId(sources[edge]), nodeId(targets[edge]));
    return built;
  };
  const directed = build(MultiDirectedGraph);
  // It cannot be told to run a number of rounds. This tolerance stops it after about as many as ours.
  const ranks = ownCpu(() =>
    highest(Object.values(pageRank(directed, { getEdgeWeight: null, tolerance: 1e-11 / nodeCount }))),
  );
  const components = ownCpu(() => countConnectedComponents(directed));
  const undirected = build(MultiUndirectedGraph);
  const random = seededRandom(1);
  const clusters = ownCpu(() => louvain(undirected, { getEdgeWeight: null, rng: () => random(2 ** 30) / 2 ** 30 }));
  return { ranks, components, clusters };
}

function highest(scores: ArrayLike<number>): number {
  let most = 0;
  for (let node = 0; node < scores.length; node++) most = Math.max(most, scores[node]);
  return most;
}

function assertNear(actual: number, expected: number): void {
  assert.ok(Math.abs(actual - expected) <= 1e-6 * expected, `${actual} should be ${expected}`);
}
