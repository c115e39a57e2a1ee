import type { Budget } from "../../common/budget.ts";
import type { EdgeChoice } from "../../plan/hop.ts";
import { ABSENT, type AdjacencyCursor, type LabelSetFilter } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import { LabelTest } from "./label-test.ts";

/** Some hops from one node, side by side. */
export interface FoundHops {
  readonly neighbours: number[];
  readonly edges: number[];
}

/**
 * The edges that one edge pattern may follow from a node. Read them a run at a time through `nextRun` and `list`,
 * or one at a time through `next`.
 */
export class Hops {
  /** The run that `nextRun` found. */
  list: AdjacencyCursor;
  /** A neighbour to pass over in this run: an undirected pattern meets a loop twice, and takes it once. */
  skip = ABSENT;
  /** The hop that `next` found. */
  neighbour = ABSENT;
  edge = ABSENT;

  readonly #choice: EdgeChoice;
  readonly #run: Run;
  readonly #budget: Budget;
  readonly #label: LabelTest;
  #filter: LabelSetFilter | null;
  #first: AdjacencyCursor;
  #second: AdjacencyCursor | null;
  #node = ABSENT;
  #onlyNeighbour = ABSENT;
  #position = 0;
  #end = 0;

  constructor(choice: EdgeChoice, run: Run) {
    this.#choice = choice;
    this.#run = run;
    this.#budget = run.budget;
    this.#label = new LabelTest("edge", choice.label, run);
    this.#filter = this.#label.filter;
    this.#first = this.#openFirst();
    this.#second = this.#openSecond();
    this.list = this.#first;
  }

  get isDirected(): boolean {
    return this.#second === null;
  }

  /** Ends any walk under way. An undirected pattern counts a loop twice here. */
  degree(node: number): number {
    if (this.#label.refresh().filter !== this.#filter) this.#reopen();
    this.#budget.step();
    return this.#first.degree(node) + (this.#second?.degree(node) ?? 0);
  }

  /** Starts on a node's edges: all of them, or only those to one neighbour. */
  seek(node: number, neighbour = ABSENT): void {
    if (this.#label.refresh().filter !== this.#filter) this.#reopen();
    this.#node = node;
    this.#onlyNeighbour = neighbour;
    this.#position = 0;
    this.#end = 0;
    this.#start(this.#first, ABSENT);
  }

  /** Names the nodes that will be sought next, so that their pages can be read together. */
  expect(nodes: ArrayLike<number>, start: number, end: number): void {
    this.#first.expect(nodes, start, end);
    this.#second?.expect(nodes, start, end);
  }

  nextRun(): boolean {
    while (!this.list.nextRun()) {
      if (this.#second === null || this.list === this.#second) return false;
      this.#start(this.#second, this.#node);
    }
    return true;
  }

  next(): boolean {
    for (;;) {
      while (this.#position < this.#end) {
        const position = this.#position++;
        this.neighbour = this.list.neighbours[position];
        if (this.neighbour === this.skip) continue;
        this.edge = this.list.edges[position];
        return true;
      }
      if (!this.nextRun()) return false;
      this.#position = this.list.start;
      this.#end = this.list.end;
      this.#budget.step(this.#end - this.#position);
    }
  }

  /** The hops from a node to any of these others. It ends any walk under way. */
  between(node: number, others: readonly number[]): FoundHops {
    const found: FoundHops = { neighbours: [], edges: [] };
    for (const other of others) {
      for (this.seek(node, other); this.next(); ) {
        found.neighbours.push(other);
        found.edges.push(this.edge);
      }
    }
    return found;
  }

  /** How many of the hops just sought reach an accepted node by none of the excluded edges. */
  count(arrival: LabelTest, excluded: readonly number[]): number {
    const unconditional = arrival.filter === null && excluded.length === 0;
    if (unconditional && this.#second === null && this.#onlyNeighbour === ABSENT) return this.#first.degree(this.#node);
    let count = 0;
    while (this.nextRun()) {
      const { neighbours, edges, start, end } = this.list;
      this.#budget.step(((end - start) * (1 + (excluded.length >> 2))) >> 3);
      for (let position = start; position < end; position++) {
        const neighbour = neighbours[position];
        if (neighbour !== this.skip && arrival.accepts(neighbour) && !contains(excluded, edges[position])) count++;
      }
    }
    return count;
  }

  #start(list: AdjacencyCursor, skip: number): void {
    this.#budget.step();
    this.list = list;
    this.skip = skip;
    if (this.#onlyNeighbour === ABSENT) list.seek(this.#node);
    else list.seekNeighbour(this.#node, this.#onlyNeighbour);
  }

  #reopen(): void {
    this.#filter = this.#label.filter;
    this.#first = this.#openFirst();
    this.#second = this.#openSecond();
  }

  #openFirst(): AdjacencyCursor {
    return this.#run.graph.adjacency(this.#choice.direction === "in" ? "in" : "out", this.#filter);
  }

  #openSecond(): AdjacencyCursor | null {
    return this.#choice.direction === "both" ? this.#run.graph.adjacency("in", this.#filter) : null;
  }
}

/** Unlike `includes`, this is inlined, which matters for lists of one or two ids. */
export function contains(ids: readonly number[], id: number): boolean {
  for (let index = 0; index < ids.length; index++) if (ids[index] === id) return true;
  return false;
}
