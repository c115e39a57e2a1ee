import type { Budget } from "../../common/budget.ts";
import type { Memory } from "../procedure.ts";

/** A visit to an edge or a node reads or writes a cell or two of a typed array, often far from the last. */
const VISITS_PER_STEP = 16;
/** Beyond this many nodes, an algorithm's arrays outgrow the processor's nearer caches, and a visit takes longer. */
const FEW_NODES = 1 << 14;
const VISITS_PER_STEP_AMONG_MANY = 6;
/** An algorithm that has a choice leaves the rest of the working memory to the rest of its query. */
const PLANNED_SHARE = 0.85;

/** Allocates an algorithm's arrays within the query's memory, and counts its work in the query's steps. */
export class Workspace {
  readonly budget: Budget;
  readonly memory: Memory;
  #visitsPerStep = VISITS_PER_STEP;
  #unpaidVisits = 0;

  constructor(budget: Budget, memory: Memory) {
    this.budget = budget;
    this.memory = memory;
  }

  bytes(length: number): Uint8Array {
    this.memory.add(length);
    return new Uint8Array(length);
  }

  integers(length: number): Int32Array {
    this.memory.add(length * Int32Array.BYTES_PER_ELEMENT);
    return new Int32Array(length);
  }

  floats(length: number): Float64Array {
    this.memory.add(length * Float64Array.BYTES_PER_ELEMENT);
    return new Float64Array(length);
  }

  /** 0, 1, 2, and so on. */
  sequence(length: number): Int32Array {
    const array = this.integers(length);
    for (let index = 0; index < length; index++) array[index] = index;
    return array;
  }

  /** It goes by the limit alone, and not by what is held now, so that the same call always takes the same way. */
  couldHold(bytes: number): boolean {
    return bytes <= this.budget.limits.queryMemoryBytes * PLANNED_SHARE;
  }

  free(...arrays: readonly ArrayBufferView[]): void {
    for (const { byteLength } of arrays) this.memory.remove(byteLength);
  }

  freeAllBut(arrays: readonly ArrayBufferView[]): void {
    this.memory.clear();
    for (const { byteLength } of new Set(arrays)) this.memory.add(byteLength);
  }

  expectNodes(count: number): void {
    this.#visitsPerStep = count > FEW_NODES ? VISITS_PER_STEP_AMONG_MANY : VISITS_PER_STEP;
  }

  /** Call at least once for each pass over the graph. */
  visit(count: number): void {
    const visits = this.#unpaidVisits + count;
    this.#unpaidVisits = visits % this.#visitsPerStep;
    this.budget.step(Math.floor(visits / this.#visitsPerStep));
  }
}
