/*
 * Simulation of a nondeterministic finite automaton (NFA) over the graph, in the manner of Thompson's regular
 * expression machine, with edges in place of characters. `(a)-[:R]->{1,2}(b:B)` is, in outline:
 *
 *   0 node a    1 zero count    2 repeat 1..2, exit to 5    3 edge R    4 branch to 2    5 node b:B    6 accept
 *
 * A partial match is a path, a position in the program and some registers. It waits at an `edge` instruction. `extend`
 * takes it over each edge that fits, and then through the instructions that need no edge (the epsilon closure). After
 * one R edge, `repeat` forks: one thread waits at 3 for a second edge, and the other goes to 5 and, if the node is a
 * B, to `accept`.
 */

import type { Evaluator } from "../../functions/callable.ts";
import type { Search } from "../../plan/operators/search.ts";
import type { Binding, EdgeInstruction, Instruction, Variable } from "../../plan/path-program.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import { idOf } from "../expressions/element.ts";
import { compileCondition } from "../expressions/logic.ts";
import { Hops } from "../graph/hops.ts";
import { LabelTest } from "../graph/label-test.ts";
import { KeySet, keyBytes } from "../key-set.ts";
import { Reservation } from "../reservation.ts";
import { addCost, compileLeastCost, type LeastCost } from "./edge-costs.ts";
import {
  type Contents,
  contentsValue,
  EMPTY_LIST,
  type LinkedPath,
  ListCell,
  type PartialMatch,
  pathOf,
  wouldRepeat,
} from "./partial-match.ts";

/** A partial match while it runs the instructions between two edges. */
interface Thread {
  at: number;
  readonly path: LinkedPath;
  readonly registers: Contents[];
  cost: number;
  readonly repeats: boolean;
}

/** Each edge tried makes a new partial match. */
const EDGE_STEPS = 20;
const LONGEST_SHORT_PATH = 32;

/** Steps partial matches through a path program. The order in which to do so is the caller's. */
export class Automaton {
  readonly instructions: readonly Instruction[];
  readonly edgeSteps: readonly EdgeInstruction[];
  readonly longestPath: number;
  readonly #plan: Search;
  readonly #run: Run;
  /** By instruction. */
  readonly #labels: readonly (LabelTest | null)[];
  readonly #evaluators: readonly (Evaluator | null)[];
  readonly #idleHops: readonly Hops[][];
  readonly #reservation: Reservation;
  /**
   * By node: the least length of any path that has gone on from it. A check for repeats need look no further back,
   * which keeps a long path from costing its square. Null if paths are short or unrestricted.
   */
  readonly #arrivals: Map<number, number> | null;
  #seen: KeySet | null = null;
  #leastCosts: readonly LeastCost[] | null = null;

  constructor(plan: Search, run: Run) {
    const { instructions } = plan.program;
    this.instructions = instructions;
    this.edgeSteps = instructions.filter((step) => step.op === "edge");
    this.longestPath = plan.program.longestPath;
    this.#plan = plan;
    this.#run = run;
    this.#labels = instructions.map((step) => (step.op === "node" ? new LabelTest("node", step.label, run) : null));
    this.#evaluators = instructions.map((step) => {
      if (step.op === "test") return compileCondition(step.value, run);
      return step.op === "cost" ? run.evaluator(step.value) : null;
    });
    this.#idleHops = instructions.map(() => []);
    const isRestricted = this.edgeSteps.some(({ restrictions }) => restrictions.length > 0);
    this.#arrivals = isRestricted && this.longestPath > LONGEST_SHORT_PATH ? new Map() : null;
    this.#reservation = new Reservation(run.budget);
  }

  /** One for each of `edgeSteps`. */
  get leastCosts(): readonly LeastCost[] {
    this.#leastCosts ??= this.instructions.flatMap((step, at) =>
      step.op === "edge" ? [compileLeastCost(this.instructions, at, this.#run)] : [],
    );
    return this.#leastCosts;
  }

  isComplete(match: PartialMatch): boolean {
    return this.instructions[match.at].op === "accept";
  }

  /** Two matches in the same state have the same continuations, restrictions aside. */
  stateOf({ at, path, registers }: PartialMatch): number | string {
    let state: number | string = path.node * this.instructions.length + at;
    const step = this.instructions[at];
    for (const register of step.op === "edge" ? step.live : []) state = `${state} ${registers[register]}`;
    return state;
  }

  /** Begins a search: the matches of no edges. */
  start(node: number): PartialMatch[] {
    this.#seen = null;
    this.#arrivals?.clear();
    this.#reservation.clear();
    const path = { node, edge: ABSENT, length: 0, previous: null };
    const registers = new Array<Contents>(this.#plan.program.registerCount).fill(null);
    return this.#epsilonClosure({ at: 0, path, registers, cost: 0, repeats: false });
  }

  /** The matches that are one edge longer. Unless `allowRepeats`, those that break a restriction are left out. */
  *extend(match: PartialMatch, allowRepeats: boolean): Generator<PartialMatch> {
    const step = this.instructions[match.at] as EdgeInstruction;
    const { path: previous, cost } = match;
    const hops = this.#idleHops[match.at].pop() ?? new Hops(step, this.#run);
    const isLong = previous.length > LONGEST_SHORT_PATH;
    const arrival = this.#noteArrival(previous);
    hops.seek(previous.node);
    while (hops.next()) {
      const { edge, neighbour } = hops;
      const earliest = isLong ? Math.min(arrival, this.#arrivals?.get(neighbour) ?? arrival) : 0;
      const checked = match.repeats ? 0 : step.restrictions.length * (previous.length - earliest);
      this.#run.budget.step(EDGE_STEPS + (checked >> 2));
      const repeats =
        match.repeats || step.restrictions.some((rule) => wouldRepeat(match, edge, neighbour, rule, earliest));
      if (repeats && !allowRepeats) continue;
      const registers = match.registers.slice();
      if (!this.#bind(step.binding, edge, registers)) continue;
      const path = { node: neighbour, edge, length: previous.length + 1, previous };
      yield* this.#epsilonClosure({ at: match.at + 1, path, registers, cost, repeats });
    }
    this.#idleHops[match.at].push(hops);
  }

  /** Puts a complete match's variables and path in the frame. */
  store(match: PartialMatch): void {
    const { program, pathSlot, reversed } = this.#plan;
    this.#load(program.outputs, match);
    if (pathSlot !== null) this.#run.frame[pathSlot] = pathOf(match.path, 0, reversed);
  }

  /** Gives the least length at which the path's last node has been met, or 0 if that is not kept. */
  #noteArrival({ node, length }: LinkedPath): number {
    if (this.#arrivals === null) return 0;
    const known = this.#arrivals.get(node);
    if (known !== undefined && known <= length) return known;
    if (known === undefined) this.#reservation.add(keyBytes(node));
    this.#arrivals.set(node, length);
    return length;
  }

  /** Runs a thread, and those that it forks, until each fails or needs an edge. */
  #epsilonClosure(first: Thread): PartialMatch[] {
    const settled: PartialMatch[] = [];
    const threads = [first];
    for (let thread = threads.pop(); thread !== undefined; thread = threads.pop()) {
      for (;;) {
        this.#run.budget.step();
        const step = this.instructions[thread.at];
        if (step.op === "edge" || step.op === "accept") settled.push(thread);
        else if (this.#execute(step, thread, threads)) continue;
        break;
      }
    }
    return settled;
  }

  /** False if the thread fails. */
  #execute(step: Exclude<Instruction, { op: "edge" | "accept" }>, thread: Thread, forks: Thread[]): boolean {
    const { registers, path } = thread;
    const at = thread.at++;
    switch (step.op) {
      case "node":
        return (
          this.#labels[at]?.refresh().accepts(path.node) === true && this.#bind(step.binding, path.node, registers)
        );
      case "test":
        this.#load(step.reads, thread);
        return this.#evaluators[at]?.() === true;
      case "cost":
        this.#load(step.reads, thread);
        thread.cost = addCost(thread.cost, this.#evaluators[at]?.() ?? null, step.value, this.#run.dialect);
        return true;
      case "mark":
        registers[step.register] = path.length;
        return true;
      case "zero":
        registers[step.register] = 0;
        return true;
      case "startList":
        registers[step.register] = EMPTY_LIST;
        return true;
      case "clear":
        registers[step.register] = null;
        return true;
      case "append":
        registers[step.list] = new ListCell(registers[step.item], step.element, registers[step.list] as ListCell);
        return true;
      case "subpath":
        registers[step.register] = pathOf(path, registers[step.since] as number, this.#plan.reversed);
        return true;
      case "repeat": {
        const count = registers[step.count] as number;
        if (count >= step.min) forks.push(fork(thread, step.exit));
        // With no maximum, counts past the minimum are all alike, which keeps the number of states finite.
        if (count < step.min || Number.isFinite(step.max)) registers[step.count] = count + 1;
        return count < step.max;
      }
      case "branch":
        thread.at = step.targets[0];
        for (let index = 1; index < step.targets.length; index++) forks.push(fork(thread, step.targets[index]));
        return true;
      case "distinct":
        // A match that breaks a restriction is never returned, so it must not be recorded as the first of its kind.
        if (thread.repeats) return true;
        this.#seen ??= new KeySet(this.#reservation);
        return this.#seen.add(this.#identity(thread, step.registers));
    }
  }

  #identity({ at, path, registers }: Thread, named: readonly number[]): string {
    this.#run.budget.step(8 + path.length * (1 + named.length));
    const values = named.map((register) => contentsValue(registers[register], false));
    return JSON.stringify([at, pathOf(path, 0, false), values]);
  }

  #bind(binding: Binding, id: number, registers: Contents[]): boolean {
    if (binding.kind === "sameAsSlot") return idOf(this.#run.frame[binding.slot]) === id;
    if (binding.kind === "sameAsRegister") return registers[binding.register] === id;
    if (binding.kind === "set") registers[binding.register] = id;
    return true;
  }

  #load(variables: readonly Variable[], { registers, path }: PartialMatch): void {
    for (const { register, slot } of variables) {
      if (registers[register] instanceof ListCell) this.#run.budget.step(path.length >> 2);
      this.#run.frame[slot] = contentsValue(registers[register], this.#plan.reversed);
    }
  }
}

function fork(thread: Thread, at: number): Thread {
  return { at, path: thread.path, registers: thread.registers.slice(), cost: thread.cost, repeats: thread.repeats };
}
