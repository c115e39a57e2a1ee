import type { Budget } from "../../common/budget.ts";
import { tryHoldSpare } from "./spare-memory.ts";

const PAGE_BITS = 8;
const PAGE_SIZE = 1 << PAGE_BITS;
const PAGE_BYTES = PAGE_SIZE * 8;
const NOTHING = -2;
const EMPTY_PAGE: readonly number[] = Array.from({ length: PAGE_SIZE }, () => NOTHING);

/** Remembers a number of −1 or more for each node, in pages so that a few nodes of a large graph cost little. */
export class NodeMap {
  readonly #budget: Budget;
  readonly #pages: (number[] | undefined)[] = [];

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  get(node: number): number | undefined {
    const index = node >> PAGE_BITS;
    const value = index < this.#pages.length ? this.#pages[index]?.[node & (PAGE_SIZE - 1)] : undefined;
    return value === NOTHING ? undefined : value;
  }

  /** Does nothing if there is no memory to spare. */
  set(node: number, value: number): void {
    if (this.makeRoomFor(node)) (this.#pages[node >> PAGE_BITS] as number[])[node & (PAGE_SIZE - 1)] = value;
  }

  makeRoomFor(node: number): boolean {
    const index = node >> PAGE_BITS;
    while (this.#pages.length <= index) this.#pages.push(undefined);
    if (this.#pages[index] !== undefined) return true;
    if (!tryHoldSpare(this.#budget, PAGE_BYTES)) return false;
    this.#pages[index] = EMPTY_PAGE.slice();
    return true;
  }
}
