/*
 * Bidirectional breadth-first search: the shortest paths between two known nodes.
 *
 * One search goes forward from the start and one backward from the end. Each round advances the one with the smaller
 * frontier, until a new frontier holds a node that the other search has reached. On a→b→c→d, with a→x and a→y too:
 *
 *   forward    {a} → {b, x, y}
 *   backward   {d} → {c} → {b}      b is in both, so the path is a b from one half and b c d from the other
 *
 * Where each node has k edges, a path of length n costs about 2·k^(n/2) visits rather than k^n.
 */
import type { RepeatedHop } from "../../plan/operators/traverse.ts";
import { opposite } from "../../plan/pattern.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import { Hops } from "../graph/hops.ts";
import { Reservation } from "../reservation.ts";
import { type BreadthFirstOptions, BreadthFirstSearch, type Walk } from "./breadth-first.ts";
import { compileHopTest, type HopTest } from "./repeated-hop.ts";

/** The shortest paths between two nodes. They are listed only when asked for. */
export interface Meeting {
  readonly length: number;
  walks(): Generator<Walk>;
}

export interface BothDirections {
  readonly forward: BreadthFirstOptions;
  readonly backward: BreadthFirstOptions;
}

/** `test` stands in for the hop's own condition. */
export function bothDirections(
  hop: RepeatedHop,
  parents: BreadthFirstOptions["parents"],
  run: Run,
  test = compileHopTest(hop, run),
): BothDirections {
  const { budget } = run;
  const forward = { hops: new Hops(hop, run), test, parents, budget, reservation: new Reservation(budget) };
  const hops = new Hops({ direction: opposite(hop.direction), label: hop.label }, run);
  const testBackward: HopTest | null = test && ((far, edge, near) => test(near, edge, far));
  return { forward, backward: { ...forward, hops, test: testBackward } };
}

/** Null if no path of at most `max` hops joins the two nodes. */
export function bidirectionalSearch(
  directions: BothDirections,
  from: number,
  to: number,
  max: number,
  avoidedEdge = ABSENT,
): Meeting | null {
  const forward = new BreadthFirstSearch(directions.forward, [from], true, avoidedEdge);
  const backward = new BreadthFirstSearch(directions.backward, [to], true, avoidedEdge);
  try {
    let middles = from === to ? [from] : [];
    while (middles.length === 0) {
      if (forward.depth + backward.depth >= max || forward.frontierSize * backward.frontierSize === 0) return null;
      const [growing, other] =
        forward.frontierSize <= backward.frontierSize ? [forward, backward] : [backward, forward];
      growing.advance();
      middles = growing.nodes.slice(growing.frontier).filter((node) => other.entryOf(node) !== ABSENT);
    }
    const joints = (directions.forward.parents === "all" ? middles : [middles[0]]).map((node): [number, number] => [
      forward.entryOf(node),
      backward.entryOf(node),
    ]);
    return { length: forward.depth + backward.depth, walks: () => joinHalves(forward, backward, joints) };
  } finally {
    forward.finish();
    backward.finish();
  }
}

function* joinHalves(
  forward: BreadthFirstSearch,
  backward: BreadthFirstSearch,
  joints: readonly [number, number][],
): Generator<Walk> {
  for (const [forwardEntry, backwardEntry] of joints) {
    for (const head of forward.pathsBack(forwardEntry)) {
      for (const tail of backward.pathsBack(backwardEntry)) {
        yield {
          nodes: head.nodes.toReversed().concat(tail.nodes.slice(1)),
          edges: head.edges.toReversed().concat(tail.edges),
        };
      }
    }
  }
}

/**
 * The shortest paths from a node back to itself that repeat no edge. An undirected search would return by the edge that
 * it left on, so each first edge is tried in turn, and barred from the rest of the way.
 */
export function shortestCycles(directions: BothDirections, node: number, max: number): Meeting | null {
  const { hops, test, parents, reservation } = directions.forward;
  const firstHops: { edge: number; neighbour: number }[] = [];
  hops.seek(node);
  while (hops.next()) {
    const { edge, neighbour } = hops;
    if (test === null || test(node, edge, neighbour)) firstHops.push({ edge, neighbour });
  }
  reservation.add(firstHops.length * 32);

  let length = max;
  let best: { edge: number; rest: Meeting }[] = [];
  for (const { edge, neighbour } of firstHops) {
    const longestRest = parents === "all" || best.length === 0 ? length - 1 : length - 2;
    const rest = longestRest < 0 ? null : bidirectionalSearch(directions, neighbour, node, longestRest, edge);
    if (rest === null) continue;
    if (rest.length + 1 < length) best = [];
    length = rest.length + 1;
    best.push({ edge, rest });
    if (parents === "none") break;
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
