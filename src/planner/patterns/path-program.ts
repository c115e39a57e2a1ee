/*
 * Compiles a path pattern to a nondeterministic automaton, by Thompson's construction with counters for bounded
 * repetition. `((x)-[e WHERE e.w > 1]->){1,3}` becomes:
 *
 *   0 zero count    1 repeat 1..3, exit to 6    2 node    3 edge, setting e    4 test e.w > 1    5 branch to 1    6 accept
 *
 * A variable gets a register only if something reads it, so x has none. executor/paths/automaton.ts runs the program.
 */

import { conjuncts } from "../../plan/build.ts";
import { exprDependencies, slotsRead } from "../../plan/dependencies.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import type {
  ActiveRestriction,
  Binding,
  Instruction,
  PathProgram,
  Register,
  Variable,
} from "../../plan/path-program.ts";
import {
  type EdgePart,
  type GroupPart,
  opposite,
  type PatternPart,
  patternSlots,
  type Quantifier,
  type UnionPart,
} from "../../plan/pattern.ts";
import type { ElementKind } from "../../values/value.ts";
import { withLiveRegisters } from "./liveness.ts";
import { allParts, expressionsIn, isRestricted, longestPath, restrict, UNRESTRICTED } from "./parts.ts";
import type { PathLink } from "./query-graph.ts";

export interface ProgramSetting {
  /** Any other slot is in the frame already. */
  readonly unbound: ReadonlySet<Slot>;
  readonly outputs: readonly Slot[];
  /** The slots that are variables, rather than anonymous elements. */
  readonly named: ReadonlyMap<Slot, string>;
}

const runnable = new WeakMap<PathLink, boolean[]>();

/** False if, in this direction, a repeated part would need a variable that is only bound after it. */
export function canRun(link: PathLink, reversed: boolean): boolean {
  let directions = runnable.get(link);
  if (directions === undefined) {
    const unbound = new Set(patternSlots(link.part)).difference(link.requires);
    const setting: ProgramSetting = { unbound, outputs: [], named: new Map() };
    directions = [false, true].map((direction) => new ProgramCompiler(link, direction, setting).isComplete);
    runnable.set(link, directions);
  }
  return directions[Number(reversed)];
}

export function compileProgram(link: PathLink, reversed: boolean, setting: ProgramSetting): PathProgram {
  return new ProgramCompiler(link, reversed, setting).program();
}

interface Check {
  readonly op: "test" | "cost";
  readonly value: Expr;
}

/** Emits instructions in the order of travel. Each condition is tested as soon as its variables are bound. */
class ProgramCompiler {
  isComplete = true;
  readonly #link: PathLink;
  readonly #reversed: boolean;
  readonly #setting: ProgramSetting;
  readonly #instructions: Instruction[] = [];
  readonly #registers = new Map<Slot, Register>();
  readonly #kinds = new Map<Slot, ElementKind>();
  /** The slots that need a register. */
  readonly #kept: Set<Slot>;
  /** The slots that no instruction so far has bound. */
  #unbound: Set<Slot>;
  #registerCount = 0;
  #restrictions: readonly ActiveRestriction[];
  /** The checks of the innermost repeated part or branch that still wait for a variable. */
  #waiting: Check[] = [];
  /** What tells apart the repetitions that enclose the current instruction. */
  #enclosing: readonly Register[] = [];

  constructor(link: PathLink, reversed: boolean, setting: ProgramSetting) {
    this.#link = link;
    this.#reversed = reversed;
    this.#setting = setting;
    this.#unbound = new Set(patternSlots(link.part)).intersection(setting.unbound);
    this.#kept = keptSlots(link.part, setting);
    this.#restrictions = isRestricted(link.restriction) ? [{ ...link.restriction, since: null }] : [];
    this.#scope(() => this.#part(link.part));
    this.#emit({ op: "accept" });
  }

  program(): PathProgram {
    const { part } = this.#link;
    const read = slotsRead(expressionsIn(part)).intersection(new Set(this.#registers.keys()));
    return {
      instructions: withLiveRegisters(this.#instructions),
      registerCount: this.#registerCount,
      longestPath: longestPath(part),
      outputs: this.#variables(this.#setting.outputs),
      readsHistory: read.values().some((slot) => !this.#kinds.has(slot)),
    };
  }

  #part(part: PatternPart): void {
    if (part.kind === "node") {
      this.#emit({ op: "node", label: part.label, binding: this.#bind(part.slot, "node") });
      this.#await(part.where);
    } else if (part.kind === "edge") {
      this.#edge(part);
    } else if (part.kind === "union") {
      this.#union(part);
    } else if (part.quantifier === null) {
      this.#group(part);
    } else {
      this.#repeat(part, part.quantifier);
    }
  }

  #edge({ slot, direction, label, where, cost }: EdgePart): void {
    this.#flush();
    const binding = this.#bind(slot, "edge");
    const travel = this.#reversed ? opposite(direction) : direction;
    this.#emit({ op: "edge", direction: travel, label, binding, restrictions: this.#restrictions, live: [] });
    this.#await(where);
    if (cost !== null && this.#link.selector?.by === "cost") this.#waiting.push({ op: "cost", value: cost });
  }

  #group({ parts, mode, where, pathSlot }: GroupPart): void {
    const keepsPath = pathSlot !== null && this.#kept.has(pathSlot);
    const outer = this.#restrictions;
    const since = mode !== "WALK" || keepsPath ? this.#newRegister() : null;
    if (since !== null) this.#emit({ op: "mark", register: since });
    if (mode !== "WALK") this.#restrictions = [...outer, { ...restrict(UNRESTRICTED, mode), since }];
    this.#await(where);
    for (const part of this.#reversed ? parts.toReversed() : parts) this.#part(part);
    this.#restrictions = outer;
    if (keepsPath && since !== null) this.#emit({ op: "subpath", since, register: this.#register(pathSlot) });
    if (pathSlot !== null) this.#unbound.delete(pathSlot);
  }

  #repeat(group: GroupPart, { min, max, lists }: Quantifier): void {
    this.#flush();
    const keptLists = lists.filter(({ list }) => this.#kept.has(list));
    const count = this.#newRegister();
    const outer = this.#enclosing;
    if (min === 0 && max <= 1) this.#clear(group);
    this.#emit({ op: "zero", register: count });
    for (const { list } of keptLists) this.#emit({ op: "startList", register: this.#register(list) });
    const head = this.#emit({ op: "accept" });
    this.#enclosing = [...outer, count];
    this.#scope(() => this.#group(group));
    this.#enclosing = outer;
    for (const { item, list } of keptLists) {
      const element = this.#kinds.get(item) ?? null;
      this.#emit({ op: "append", item: this.#register(item), element, list: this.#register(list) });
    }
    this.#emit({ op: "branch", targets: [head] });
    this.#instructions[head] = { op: "repeat", count, min, max, exit: this.#instructions.length };
    for (const { list } of lists) this.#unbound.delete(list);
  }

  #union(union: UnionPart): void {
    this.#flush();
    this.#clear(union);
    const start = this.#emit({ op: "accept" });
    const before = this.#unbound;
    const targets: number[] = [];
    const exits = union.branches.map((branch) => {
      this.#unbound = new Set(before);
      targets.push(this.#instructions.length);
      this.#scope(() => this.#part(branch));
      return this.#emit({ op: "accept" });
    });
    this.#unbound = before.difference(new Set(patternSlots(union)));
    this.#instructions[start] = { op: "branch", targets };
    for (const exit of exits) this.#instructions[exit] = { op: "branch", targets: [this.#instructions.length] };
    if (!union.distinct) return;
    const named = [...this.#registers].filter(([slot]) => this.#setting.named.has(slot));
    this.#emit({ op: "distinct", registers: [...this.#enclosing, ...named.map(([, register]) => register)] });
  }

  /** Variables that a match may pass by must not keep what an earlier repetition bound. */
  #clear(part: PatternPart): void {
    for (const slot of new Set(patternSlots(part)).intersection(this.#unbound).intersection(this.#kept)) {
      this.#emit({ op: "clear", register: this.#register(slot) });
    }
  }

  /** Compiles a part whose checks must all be made before it ends. */
  #scope(compile: () => void): void {
    const outer = this.#waiting;
    this.#waiting = [];
    compile();
    this.#flush();
    if (this.#waiting.length > 0) this.isComplete = false;
    this.#waiting = outer;
  }

  #await(condition: Expr | null): void {
    for (const value of conjuncts(condition)) this.#waiting.push({ op: "test", value });
  }

  /** Tests go before costs, so that a cost is never asked of an edge that the pattern rules out. */
  #flush(): void {
    const ready = this.#waiting.filter(({ value }) => exprDependencies(value).slots.isDisjointFrom(this.#unbound));
    this.#waiting = this.#waiting.filter((check) => !ready.includes(check));
    for (const { op, value } of [
      ...ready.filter(({ op }) => op === "test"),
      ...ready.filter(({ op }) => op === "cost"),
    ]) {
      this.#emit({ op, value, reads: this.#variables([...exprDependencies(value).slots]) });
    }
  }

  #bind(slot: Slot, kind: ElementKind): Binding {
    if (!this.#setting.unbound.has(slot)) return { kind: "sameAsSlot", slot };
    this.#kinds.set(slot, kind);
    const isFirst = this.#unbound.delete(slot);
    if (!this.#kept.has(slot)) return { kind: "none" };
    return { kind: isFirst ? "set" : "sameAsRegister", register: this.#register(slot) };
  }

  #variables(slots: readonly Slot[]): Variable[] {
    return slots.filter((slot) => this.#registers.has(slot)).map((slot) => ({ slot, register: this.#register(slot) }));
  }

  #register(slot: Slot): Register {
    if (!this.#registers.has(slot)) this.#registers.set(slot, this.#newRegister());
    return this.#registers.get(slot) as Register;
  }

  #newRegister(): Register {
    return this.#registerCount++;
  }

  /** Gives the instruction's position. One whose targets are not known yet is emitted as `accept`, and replaced. */
  #emit(instruction: Instruction): number {
    return this.#instructions.push(instruction) - 1;
  }
}

/** The slots that are read, that are repeated, or that tell apart the matches of a union. */
function keptSlots(part: PatternPart, { outputs, named }: ProgramSetting): Set<Slot> {
  const parts = allParts(part);
  const slots = patternSlots(part);
  const kept = slotsRead(expressionsIn(part)).union(new Set(outputs));
  const dropsRepeats = parts.some((inner) => inner.kind === "union" && inner.distinct);
  const seen = new Set<Slot>();
  for (const slot of slots) {
    if (seen.has(slot) || (dropsRepeats && named.has(slot))) kept.add(slot);
    seen.add(slot);
  }
  // Outer groups come first, so a nested list is marked before its own items are looked at.
  for (const { item, list } of parts.flatMap((inner) =>
    inner.kind === "group" ? (inner.quantifier?.lists ?? []) : [],
  )) {
    if (kept.has(list)) kept.add(item);
  }
  return kept;
}
