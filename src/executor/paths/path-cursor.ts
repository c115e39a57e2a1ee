import type { Search } from "../../plan/operators/search.ts";
import type { Traverse } from "../../plan/operators/traverse.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Cursor, Run } from "../cursor.ts";
import { idOf } from "../expressions/element.ts";
import { Destination } from "../graph/destination.ts";

/** Finds the paths from one node after another. */
export interface PathFinder {
  start(from: number): void;
  /** Puts the next path in the frame. */
  next(): boolean;
}

/** Runs a path finder for each input row. */
export class PathCursor implements Cursor {
  readonly #from: number;
  readonly #run: Run;
  readonly #input: Cursor;
  readonly #destination: Destination;
  readonly #finder: PathFinder;
  #finding = false;

  constructor(plan: Traverse | Search, run: Run, createFinder: (destination: Destination) => PathFinder) {
    this.#from = plan.from;
    this.#run = run;
    this.#input = run.cursor(plan.input);
    this.#destination = new Destination(plan.to, run, plan.endTest);
    this.#finder = createFinder(this.#destination);
  }

  open(): void {
    this.#input.open();
    this.#finding = false;
  }

  next(): boolean {
    while (!(this.#finding && this.#finder.next())) {
      if (!this.#input.next()) return false;
      this.#run.budget.step();
      const from = idOf(this.#run.frame[this.#from]);
      this.#finding = from !== ABSENT && this.#destination.load();
      if (this.#finding) this.#finder.start(from);
    }
    return true;
  }
}
