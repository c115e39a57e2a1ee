import type { Dialect } from "../../common/dialect.ts";
import { located, runtimeError } from "../../common/errors.ts";
import type { Evaluator } from "../../functions/callable.ts";
import type { Expr } from "../../plan/expression.ts";
import type { Search } from "../../plan/graph-operator.ts";
import type { Binding, EdgeInstruction, Instruction, Variable } from "../../plan/path-program.ts";
import { ABSENT } from "../../storage/graph.ts";
import { toNumber } from "../../values/numbers.ts";
import { typeOf } from "../../values/type-of.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { idOf } from "../expressions/element.ts";
import { compileCondition } from "../expressions/logic.ts";
import { Hops } from "../graph/hops.ts";
import { LabelTest } from "../graph/label-test.ts";
import { KeySet } from "../key-set.ts";
import { Holding } from "../row-store.ts";
import {
  type Contents,
  contentsValue,
  EMPTY_LIST,
  ListCell,
  type PartialMatch,
  pathOf,
  type Trail,
  wouldRepeat,
} from "./partial-match.ts";

/** A partial match while it runs the instructions between two edges. */
interface Thread {
  at: number;
  readonly trail: Trail;
  readonly registers: Contents[];
  cost: number;
  readonly repeats: boolean;
}

/** Each edge tried makes a new partial match. */
const EDGE_STEPS = 16;
const INT64_BOUND = 2 ** 63;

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
  readonly #holding: Holding;
  #seen: KeySet | null = null;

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
    this.#holding = new Holding(run.budget);
  }

  isComplete(match: PartialMatch): boolean {
    return this.instructions[match.at].op === "accept";
  }

  /** Matches in one state can go on in the same ways, but for restrictions. */
  stateOf({ at, trail, registers }: PartialMatch): number | string {
    let state: number | string = trail.node * this.instructions.length + at;
    const step = this.instructions[at];
    for (const register of step.op === "edge" ? step.live : []) state = `${state} ${registers[register]}`;
    return state;
  }

  /** Begins a search: the matches of no edges. */
  start(node: number): PartialMatch[] {
    this.#seen = null;
    this.#holding.clear();
    const trail = { node, edge: ABSENT, length: 0, previous: null };
    const registers = new Array<Contents>(this.#plan.program.registerCount).fill(null);
    return this.#settle({ at: 0, trail, registers, cost: 0, repeats: false });
  }

  /** The matches that are one edge longer. Unless `lenient`, those that break a restriction are left out. */
  *extend(match: PartialMatch, lenient: boolean): Generator<PartialMatch> {
    const step = this.instructions[match.at] as EdgeInstruction;
    const { trail: previous, cost } = match;
    const hops = this.#idleHops[match.at].pop() ?? new Hops(step, this.#run);
    hops.seek(previous.node);
    while (hops.next()) {
      const { edge, neighbour } = hops;
      this.#run.budget.step(EDGE_STEPS + ((step.restrictions.length * previous.length) >> 4));
      const repeats = match.repeats || step.restrictions.some((rule) => wouldRepeat(match, edge, neighbour, rule));
      if (repeats && !lenient) continue;
      const registers = match.registers.slice();
      if (!this.#bind(step.binding, edge, registers)) continue;
      const trail = { node: neighbour, edge, length: previous.length + 1, previous };
      yield* this.#settle({ at: match.at + 1, trail, registers, cost, repeats });
    }
    this.#idleHops[match.at].push(hops);
  }

  /** Puts a complete match's variables and path in the frame. */
  store(match: PartialMatch): void {
    const { program, pathSlot, reversed } = this.#plan;
    this.#load(program.outputs, match);
    if (pathSlot !== null) this.#run.frame[pathSlot] = pathOf(match.trail, 0, reversed);
  }

  /** Runs a thread, and those that it forks, until each fails or needs an edge. */
  #settle(first: Thread): PartialMatch[] {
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
    const { registers, trail } = thread;
    const at = thread.at++;
    switch (step.op) {
      case "node":
        return (
          this.#labels[at]?.refresh().accepts(trail.node) === true && this.#bind(step.binding, trail.node, registers)
        );
      case "test":
        this.#load(step.reads, thread);
        return this.#evaluators[at]?.() === true;
      case "cost":
        this.#load(step.reads, thread);
        thread.cost = addCost(thread.cost, this.#evaluators[at]?.() ?? null, step.value, this.#run.dialect);
        return true;
      case "mark":
        registers[step.register] = trail.length;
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
        registers[step.register] = pathOf(trail, registers[step.since] as number, this.#plan.reversed);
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
        // Such a match is never given, so it must not take the place of one that is.
        if (thread.repeats) return true;
        this.#seen ??= new KeySet(this.#holding);
        return this.#seen.add(this.#identity(thread, step.registers));
    }
  }

  #identity({ at, trail, registers }: Thread, named: readonly number[]): string {
    this.#run.budget.step(8 + trail.length * (1 + named.length));
    const values = named.map((register) => contentsValue(registers[register], false));
    return JSON.stringify([at, pathOf(trail, 0, false), values]);
  }

  #bind(binding: Binding, id: number, registers: Contents[]): boolean {
    if (binding.kind === "sameAsSlot") return idOf(this.#run.frame[binding.slot]) === id;
    if (binding.kind === "sameAsRegister") return registers[binding.register] === id;
    if (binding.kind === "set") registers[binding.register] = id;
    return true;
  }

  #load(variables: readonly Variable[], { registers, trail }: PartialMatch): void {
    for (const { register, slot } of variables) {
      if (registers[register] instanceof ListCell) this.#run.budget.step(trail.length >> 2);
      this.#run.frame[slot] = contentsValue(registers[register], this.#plan.reversed);
    }
  }
}

function fork(thread: Thread, at: number): Thread {
  return { at, trail: thread.trail, registers: thread.registers.slice(), cost: thread.cost, repeats: thread.repeats };
}

function addCost(total: number, value: Value, { place }: Expr, dialect: Dialect): number {
  const { kind } = typeOf(value);
  const cost = kind === "INT64" || kind === "FLOAT64" || kind === "NUMERIC" ? toNumber(value as number) : Number.NaN;
  const allowsZero = dialect === "iso";
  if (!Number.isFinite(cost) || cost < 0 || (cost === 0 && !allowsZero))
    throw located(runtimeError(`COST must be a finite number ${allowsZero ? "of zero or more" : "above zero"}`), place);
  const sum = total + cost;
  const overflows = kind === "INT64" ? sum > INT64_BOUND : !Number.isFinite(sum);
  if (overflows) throw located(runtimeError("The total COST of a path overflows"), place);
  return sum;
}
