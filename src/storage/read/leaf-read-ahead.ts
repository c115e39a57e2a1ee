import { type DirectoryPage, NO_PAGE } from "../pages/directory-page.ts";
import { GROUP_SHIFT, SLOT_MASK } from "../pages/page.ts";
import type { Space } from "../pages/space.ts";
import type { Pages } from "./pages.ts";

const LEAVES_AHEAD_OF_A_SCAN = 16;

/** Works out which leaves to read along with one that is not cached, since a batch costs far less for each page. */
export class LeafReadAhead {
  readonly #pages: Pages;
  readonly #directories: Space<DirectoryPage>;
  #expected: ArrayLike<number> = [];
  #position = 0;
  #end = 0;

  constructor(pages: Pages, directories: Space<DirectoryPage>) {
    this.#pages = pages;
    this.#directories = directories;
  }

  expect(nodes: ArrayLike<number>, start: number, end: number): void {
    this.#expected = nodes;
    this.#position = start;
    this.#end = end;
  }

  /** `previousLeaf` is the one that the reader is leaving for this node's. */
  leavesFrom(node: number, previousLeaf: number): readonly number[] {
    while (this.#position < this.#end && this.#expected[this.#position] !== node) this.#position++;
    if (this.#position < this.#end) return this.#expectedLeaves();
    const directory = this.#pages.get(this.#directories, node >> GROUP_SHIFT);
    const index = directory.indexFor(node & SLOT_MASK);
    const isScanning = index > 0 && directory.leaves[index - 1] === previousLeaf;
    return isScanning ? directory.leaves.slice(index, index + LEAVES_AHEAD_OF_A_SCAN) : [];
  }

  #expectedLeaves(): number[] {
    const pages = this.#pages;
    const length = Math.min(this.#end - this.#position, pages.batchSize);
    const nodes = Array.from({ length }, (_, at) => this.#expected[this.#position + at]);
    pages.budget.step(length);
    pages.prefetch(
      this.#directories,
      nodes.map((node) => node >> GROUP_SHIFT),
    );
    const leaves = nodes.map((node) => pages.get(this.#directories, node >> GROUP_SHIFT).leafFor(node & SLOT_MASK));
    return leaves.filter((leaf) => leaf !== NO_PAGE);
  }
}
