import type { Expr } from "../../plan/expression.ts";
import type { Arrival } from "../../plan/hop.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { idOf } from "../expressions/element.ts";
import { compileFilter } from "../expressions/logic.ts";
import { LabelTest } from "./label-test.ts";

/** A running `Arrival`. */
export class Destination {
  readonly label: LabelTest;
  /** The node that the current row requires, or ABSENT if any will do. */
  required = ABSENT;
  readonly #arrival: Arrival;
  readonly #test: (() => boolean) | null;
  readonly #frame: Value[];

  constructor(arrival: Arrival, run: Run, test: Expr | null = null) {
    this.#test = test && compileFilter(test, run);
    this.label = new LabelTest("node", arrival.label, run);
    this.#arrival = arrival;
    this.#frame = run.frame;
  }

  get acceptsAll(): boolean {
    return this.required === ABSENT && this.label.filter === null && this.#test === null;
  }

  /** Reads the current row. False if it requires NULL, which no node is. */
  load(): boolean {
    this.label.refresh();
    if (!this.#arrival.bound) return true;
    this.required = idOf(this.#frame[this.#arrival.slot]);
    return this.required !== ABSENT;
  }

  accepts(node: number): boolean {
    if ((this.required !== ABSENT && node !== this.required) || !this.label.accepts(node)) return false;
    if (this.#test === null) return true;
    this.#frame[this.#arrival.slot] = node;
    return this.#test();
  }

  /** Puts the node in the row if it is accepted. */
  arrive(node: number): boolean {
    if (!this.accepts(node)) return false;
    if (this.required === ABSENT) this.#frame[this.#arrival.slot] = node;
    return true;
  }
}
