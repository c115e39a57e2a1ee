import type { Budget } from "../../../common/budget.ts";

const LONGEST_CHUNK = 1024;

/** Items in order, in chunks, so that a change moves few of them. No two items may compare as equal. */
export class SortedList<Item> {
  readonly #compare: (left: Item, right: Item) => number;
  readonly #budget: Budget;
  /** None is empty. */
  readonly #chunks: Item[][] = [];

  constructor(compare: (left: Item, right: Item) => number, budget: Budget) {
    this.#compare = compare;
    this.#budget = budget;
  }

  /** Undefined past the end. */
  at(position: number): Item | undefined {
    this.#budget.step(1 + (this.#chunks.length >> 5));
    let rest = position;
    for (const chunk of this.#chunks) {
      if (rest < chunk.length) return chunk[rest];
      rest -= chunk.length;
    }
    return undefined;
  }

  add(item: Item): void {
    if (this.#chunks.length === 0) {
      this.#chunks.push([item]);
      return;
    }
    const [index, position] = this.#find(item);
    const chunk = this.#chunks[index];
    chunk.splice(position, 0, item);
    if (chunk.length > LONGEST_CHUNK) this.#chunks.splice(index + 1, 0, chunk.splice(LONGEST_CHUNK / 2));
  }

  delete(item: Item): void {
    const [index, position] = this.#find(item);
    this.#chunks[index].splice(position, 1);
    if (this.#chunks[index].length === 0) this.#chunks.splice(index, 1);
  }

  /** Where the item is, or belongs. */
  #find(item: Item): [chunk: number, position: number] {
    const chunks = this.#chunks;
    const index = this.#countBelow(item, chunks.length - 1, (at) => chunks[at][chunks[at].length - 1]);
    return [index, this.#countBelow(item, chunks[index].length, (at) => chunks[index][at])];
  }

  #countBelow(item: Item, length: number, itemAt: (position: number) => Item): number {
    let [low, high] = [0, length];
    while (low < high) {
      this.#budget.step();
      const middle = (low + high) >>> 1;
      if (this.#compare(itemAt(middle), item) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
