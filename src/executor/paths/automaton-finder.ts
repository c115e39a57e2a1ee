import type { Search } from "../../plan/operators/search.ts";
import type { Run } from "../cursor.ts";
import type { Destination } from "../graph/destination.ts";
import { Reservation } from "../reservation.ts";
import { Automaton } from "./automaton.ts";
import type { PartialMatch } from "./partial-match.ts";
import type { PathFinder } from "./path-cursor.ts";
import { PathSelection } from "./selection.ts";

const LEVEL_BYTES = 800;

/** Matches any path pattern: depth first for all of its paths, best first for those that a selector picks. */
export class AutomatonFinder implements PathFinder {
  readonly #automaton: Automaton;
  readonly #destination: Destination;
  readonly #selection: PathSelection | null;
  readonly #reservation: Reservation;
  #matches: Iterator<PartialMatch> = [].values();

  constructor(plan: Search, destination: Destination, run: Run) {
    this.#automaton = new Automaton(plan, run);
    this.#destination = destination;
    this.#reservation = new Reservation(run.budget);
    const { selector, program } = plan;
    this.#selection = selector && new PathSelection(this.#automaton, selector, program.readsHistory, destination, run);
  }

  start(from: number): void {
    this.#matches = this.#selection?.select(from) ?? this.#everyMatch(from);
  }

  next(): boolean {
    for (let step = this.#matches.next(); !step.done; step = this.#matches.next()) {
      if (!this.#destination.arrive(step.value.path.node)) continue;
      this.#automaton.store(step.value);
      return true;
    }
    return false;
  }

  *#everyMatch(from: number): Generator<PartialMatch> {
    const automaton = this.#automaton;
    const stack: Iterator<PartialMatch>[] = [automaton.start(from).values()];
    this.#reservation.clear();
    while (stack.length > 0) {
      const step = stack[stack.length - 1].next();
      if (step.done) {
        stack.pop();
        if (stack.length > 0) this.#reservation.remove(LEVEL_BYTES);
      } else if (automaton.isComplete(step.value)) {
        yield step.value;
      } else {
        this.#reservation.add(LEVEL_BYTES);
        stack.push(automaton.extend(step.value, false));
      }
    }
  }
}
