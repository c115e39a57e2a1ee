import { ABSENT } from "../../storage/graph.ts";
import { Flood, type FloodOptions, type Walk } from "./flood.ts";

/** The shortest paths between two nodes. They are listed only when asked for. */
export interface Meeting {
  readonly length: number;
  walks(): Generator<Walk>;
}

export interface FloodPair {
  readonly forward: FloodOptions;
  readonly backward: FloodOptions;
}

/** Floods from both ends, always on the side with the smaller frontier, until they touch. */
export function meet(floods: FloodPair, from: number, to: number, max: number, avoidedEdge = ABSENT): Meeting | null {
  const forward = new Flood(floods.forward, [from], true, avoidedEdge);
  const backward = new Flood(floods.backward, [to], true, avoidedEdge);
  try {
    let middles = from === to ? [from] : [];
    while (middles.length === 0) {
      if (forward.depth + backward.depth >= max || forward.frontierSize * backward.frontierSize === 0) return null;
      const [growing, other] =
        forward.frontierSize <= backward.frontierSize ? [forward, backward] : [backward, forward];
      growing.advance();
      middles = growing.nodes.slice(growing.frontier).filter((node) => other.entryOf(node) !== ABSENT);
    }
    const joints = (floods.forward.ways === "all" ? middles : [middles[0]]).map((node): [number, number] => [
      forward.entryOf(node),
      backward.entryOf(node),
    ]);
    return { length: forward.depth + backward.depth, walks: () => joinHalves(forward, backward, joints) };
  } finally {
    forward.finish();
    backward.finish();
  }
}

function* joinHalves(forward: Flood, backward: Flood, joints: readonly [number, number][]): Generator<Walk> {
  for (const [forwardEntry, backwardEntry] of joints) {
    for (const head of forward.waysBack(forwardEntry)) {
      for (const tail of backward.waysBack(backwardEntry)) {
        yield {
          nodes: head.nodes.toReversed().concat(tail.nodes.slice(1)),
          edges: head.edges.toReversed().concat(tail.edges),
        };
      }
    }
  }
}

/**
 * The shortest ways from a node back to itself that repeat no edge. An undirected flood would return by the edge that
 * it left on, so each first edge is tried in turn, and barred from the rest of the way.
 */
export function shortestCycles(floods: FloodPair, node: number, max: number): Meeting | null {
  const { hops, test, ways, holding } = floods.forward;
  const firstHops: { edge: number; neighbour: number }[] = [];
  hops.seek(node);
  while (hops.next()) {
    const { edge, neighbour } = hops;
    if (test === null || test(node, edge, neighbour)) firstHops.push({ edge, neighbour });
  }
  holding.add(firstHops.length * 32);

  let length = max;
  let best: { edge: number; rest: Meeting }[] = [];
  for (const { edge, neighbour } of firstHops) {
    const longestRest = ways === "all" || best.length === 0 ? length - 1 : length - 2;
    const rest = longestRest < 0 ? null : meet(floods, neighbour, node, longestRest, edge);
    if (rest === null) continue;
    if (rest.length + 1 < length) best = [];
    length = rest.length + 1;
    best.push({ edge, rest });
    if (ways === "none") break;
  }
  if (best.length === 0) return null;
  return {
    length,
    *walks(): Generator<Walk> {
      for (const { edge, rest } of best) {
        for (const walk of rest.walks()) yield { nodes: [node, ...walk.nodes], edges: [edge, ...walk.edges] };
      }
    },
  };
}
