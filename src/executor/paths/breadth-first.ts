/*
 * Breadth-first search, a level at a time, that can remember each node's parents and so list the shortest paths to it.
 *
 * With the edges a→b, a→c, b→d and c→d, starting at a:
 *
 *   depth 0   nodes [a]            frontier [a]
 *   depth 1   nodes [a, b, c]      frontier [b, c]
 *   depth 2   nodes [a, b, c, d]   frontier [d]      d's parents: b, and with `parents: "all"` also c
 *
 * `pathsBack` follows parents from d, and gives d c a and d b a. It knows nothing of costs or of path restrictions.
 */
import type { Budget } from "../../common/budget.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Hops } from "../graph/hops.ts";
import type { Reservation } from "../reservation.ts";
import { NodeMarks, UNMARKED } from "./node-marks.ts";
import type { HopTest } from "./repeated-hop.ts";

export interface Walk {
  readonly nodes: number[];
  readonly edges: number[];
}

export interface BreadthFirstOptions {
  readonly hops: Hops;
  readonly test: HopTest | null;
  /** How many of each node's parents to remember: none for a reach, one for any shortest path, all for every one. */
  readonly parents: "none" | "one" | "all";
  readonly budget: Budget;
  readonly reservation: Reservation;
}

const ENTRY_BYTES = 12;
const LINK_BYTES = 24;
const NO_LINK = -1;

/** An entry is a position in `nodes`. Call `finish` before any await: the marks are borrowed from a shared pool. */
export class BreadthFirstSearch {
  /** In order of distance. */
  readonly nodes: number[];
  /** The first entry of the last level. */
  frontier = 0;
  depth = 0;

  readonly #options: BreadthFirstOptions;
  readonly #avoidedEdge: number;
  readonly #marks = new NodeMarks();
  /** Each entry heads a chain of links, and a link is three cells: parent entry, edge, next link. */
  readonly #firstLinks: number[] = [];
  readonly #links: number[] = [];

  /** Starts that are not marked can be reached again, by a path of at least one hop. */
  constructor(options: BreadthFirstOptions, starts: number[], markStarts: boolean, avoidedEdge = ABSENT) {
    this.#options = options;
    this.#avoidedEdge = avoidedEdge;
    this.nodes = starts;
    for (let entry = 0; entry < starts.length; entry++) {
      if (markStarts) this.#marks.set(starts[entry], entry + 1);
      if (options.parents !== "none") this.#firstLinks.push(NO_LINK);
    }
  }

  get frontierSize(): number {
    return this.nodes.length - this.frontier;
  }

  /** ABSENT if the node has not been reached. */
  entryOf(node: number): number {
    return this.#marks.get(node) - 1;
  }

  advance(): void {
    const { hops, test, parents, reservation } = this.#options;
    const levelEnd = this.nodes.length;
    const plain = test === null && parents === "none" && this.#avoidedEdge === ABSENT;
    hops.expect(this.nodes, this.frontier, levelEnd);
    for (let entry = this.frontier; entry < levelEnd; entry++) {
      const held = this.#bytes();
      hops.seek(this.nodes[entry]);
      if (plain) this.#markNeighbours();
      else this.#linkNeighbours(entry, levelEnd);
      reservation.add(this.#bytes() - held);
    }
    this.frontier = levelEnd;
    this.depth++;
  }

  /** Goes on to at most this depth, and then finishes. */
  runUntil(maxDepth: number, isDone: () => boolean): void {
    while (this.depth < maxDepth && this.frontierSize > 0 && !isDone()) this.advance();
    this.finish();
    this.#options.budget.step(this.nodes.length);
  }

  finish(): void {
    this.#marks.release(this.nodes);
  }

  /** The remembered paths from an entry back to a start. */
  *pathsBack(entry: number): Generator<Walk> {
    const links = this.#links;
    const chosen: number[] = [];
    let link = this.#firstLinks[entry];
    do {
      for (; link !== NO_LINK; link = this.#firstLinks[links[link]]) chosen.push(link);
      this.#options.budget.step(1 + (chosen.length >> 2));
      yield {
        nodes: [this.nodes[entry], ...chosen.map((step) => this.nodes[links[step]])],
        edges: chosen.map((step) => links[step + 1]),
      };
      while (link === NO_LINK && chosen.length > 0) link = links[(chosen.pop() as number) + 2];
    } while (link !== NO_LINK);
  }

  #bytes(): number {
    return this.nodes.length * ENTRY_BYTES + (this.#links.length / 3) * LINK_BYTES;
  }

  #markNeighbours(): void {
    const { hops, budget } = this.#options;
    const marks = this.#marks;
    const { nodes } = this;
    while (hops.nextRun()) {
      const { neighbours, start, end } = hops.list;
      budget.step((end - start) >> 2);
      for (let position = start; position < end; position++) {
        const neighbour = neighbours[position];
        if (marks.get(neighbour) === UNMARKED) marks.set(neighbour, nodes.push(neighbour));
      }
    }
  }

  #linkNeighbours(parent: number, levelEnd: number): void {
    const { hops, test, parents } = this.#options;
    while (hops.next()) {
      const { edge, neighbour } = hops;
      const known = this.entryOf(neighbour);
      const isAnotherParent = parents === "all" && known >= levelEnd;
      if ((known !== ABSENT && !isAnotherParent) || edge === this.#avoidedEdge) continue;
      if (test !== null && !test(this.nodes[parent], edge, neighbour)) continue;
      if (known === ABSENT) this.#marks.set(neighbour, this.nodes.push(neighbour));
      if (parents === "none") continue;
      const link = this.#links.length;
      this.#links.push(parent, edge, known === ABSENT ? NO_LINK : this.#firstLinks[known]);
      this.#firstLinks[known === ABSENT ? this.nodes.length - 1 : known] = link;
    }
  }
}
