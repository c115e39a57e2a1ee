/*
 * Counts a node's hops without listing them. With nothing to test, that is its degree. Otherwise it is a loop over each
 * run, except on a hub: in a star, `(a)-(hub)-(c) WHERE a <> c` would then read all of the hub's edges for each a.
 *
 * A hub's hops to the right label are counted once. Each row corrects that number, by looking only at the few nodes
 * that it treats differently from the rest: here, at a.
 */
import { ABSENT } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import type { FarNodes } from "./far-nodes.ts";
import { contains, type Hops } from "./hops.ts";
import { NeighbourLists, NO_LIST } from "./neighbour-lists.ts";

export const SHORTEST_HUB_RUN = 512;
const TOTAL_BYTES = 40;

export class HopCounter {
  readonly #hops: Hops;
  readonly #far: FarNodes;
  readonly #excludedEdges: readonly number[];
  readonly #run: Run;
  readonly #lists: NeighbourLists | null;
  /** By hub: its hops to nodes that have the label. */
  #totals: Map<number, number> | null = null;

  /** The caller keeps `excludedEdges` up to date. */
  constructor(hops: Hops, far: FarNodes, excludedEdges: readonly number[], revisits: boolean, run: Run) {
    this.#lists = revisits && excludedEdges.length === 0 ? new NeighbourLists(hops, far.label, run) : null;
    this.#hops = hops;
    this.#far = far;
    this.#excludedEdges = excludedEdges;
    this.#run = run;
  }

  /** `to` is ABSENT if any node will do. */
  count(from: number, to: number): number {
    const hops = this.#hops;
    if (to === ABSENT && this.#far.acceptsAll && this.#excludedEdges.length === 0 && hops.isDirected)
      return hops.degree(from);
    if (this.#lists !== null && to === ABSENT) {
      const list = this.#lists.find(from);
      if (list !== NO_LIST) return this.#countList(this.#lists.cells, list);
    }
    return this.#countRuns(from, to);
  }

  #countList(cells: Int32Array, list: number): number {
    const length = cells[list];
    this.#run.budget.step(1 + (length >> (this.#far.isQuick ? 4 : 2)));
    this.#far.expect(length);
    return this.#far.countLabelled(cells, list + 1, list + 1 + length);
  }

  #countRuns(from: number, to: number): number {
    const hops = this.#hops;
    let count = 0;
    for (hops.seek(from, to); hops.nextRun(); ) {
      const length = hops.list.end - hops.list.start;
      this.#far.expect(length);
      const isHub = length >= SHORTEST_HUB_RUN && to === ABSENT && !this.#run.writes;
      const corrected = isHub ? this.#countOnHub(from, length) : null;
      if (corrected !== null) return corrected;
      count += this.#countRun();
    }
    return count;
  }

  #countRun(): number {
    const far = this.#far;
    const excluded = this.#excludedEdges;
    const { skip, list } = this.#hops;
    const { neighbours, edges, start, end } = list;
    this.#run.budget.step(((end - start) * ((far.isQuick ? 1 : 2) + excluded.length)) >> 3);
    let count = far.count(neighbours, start, end);
    if (excluded.length === 0 && (skip < neighbours[start] || skip > neighbours[end - 1])) return count;
    for (let position = start; position < end; position++) {
      const isLeftOut = neighbours[position] === skip || contains(excluded, edges[position]);
      if (isLeftOut && far.accepts(neighbours[position])) count--;
    }
    return count;
  }

  /** Null, with the walk left as it was, if too many nodes would have to be searched for. */
  #countOnHub(hub: number, runLength: number): number | null {
    const { neighbourhoods, label } = this.#far;
    const only = this.#far.fewCandidates(runLength);
    if (only) return only.reduce((sum, node) => sum + this.count(hub, node), 0);
    if (!neighbourhoods.every((hood) => hood.isSmall(runLength))) return null;

    let count = this.#totalOf(hub);
    for (const node of this.#exceptions()) {
      this.#hops.seek(hub, node);
      count -= this.#hops.count(label, []);
      count += this.count(hub, node);
    }
    return count;
  }

  /** The nodes to which a hop may be refused for more than its label. */
  #exceptions(): Set<number> {
    const { graph } = this.#run;
    const nodes = new Set(this.#far.excluded);
    for (const { members } of this.#far.neighbourhoods) for (const node of members ?? []) nodes.add(node);
    for (const edge of this.#excludedEdges) nodes.add(graph.edgeSource(edge)).add(graph.edgeTarget(edge));
    return nodes;
  }

  #totalOf(hub: number): number {
    this.#totals ??= new Map();
    let total = this.#totals.get(hub);
    if (total === undefined) {
      this.#run.budget.hold(TOTAL_BYTES);
      this.#hops.seek(hub);
      total = this.#hops.count(this.#far.label, []);
      this.#totals.set(hub, total);
    }
    return total;
  }
}
