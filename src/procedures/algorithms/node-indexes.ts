import { ABSENT } from "../../storage/graph.ts";
import { lowerBound } from "../../storage/search.ts";
import type { Workspace } from "./workspace.ts";

/** A table may have this many cells for each node, beyond a few that are always allowed. */
const TABLE_CELLS_PER_NODE = 8;
const FREE_TABLE_CELLS = 1 << 16;
const SEARCH_VISITS = 6;

/**
 * Finds where nodes' ids stand in a sorted list of them: by a table if the ids are close together, and otherwise by
 * binary search, so that the memory is always in proportion to the list.
 */
export class NodeIndexes {
  readonly #ids: Int32Array;
  readonly #space: Workspace;
  /** Then each id is its own index. */
  readonly #hasEveryId: boolean;
  /** From the first id to the last. */
  readonly #table: Int32Array | null = null;

  constructor(ids: Int32Array, idLimit: number, space: Workspace) {
    this.#ids = ids;
    this.#space = space;
    this.#hasEveryId = ids.length === idLimit;
    if (this.#hasEveryId || ids.length === 0) return;
    const span = ids[ids.length - 1] - ids[0] + 1;
    if (span > FREE_TABLE_CELLS + TABLE_CELLS_PER_NODE * ids.length) return;
    this.#table = space.integers(span).fill(ABSENT);
    for (let index = 0; index < ids.length; index++) this.#table[ids[index] - ids[0]] = index;
  }

  /** Replaces the first `count` ids with their indexes, or with ABSENT if they are not listed. True if all are. */
  replace(nodes: Int32Array, count: number): boolean {
    if (this.#hasEveryId) return true;
    const table = this.#table;
    const ids = this.#ids;
    this.#space.visit(table === null ? SEARCH_VISITS * count : count);
    if (table === null) {
      for (let row = 0; row < count; row++) nodes[row] = positionIn(ids, nodes[row]);
    } else {
      for (let row = 0, first = ids[0]; row < count; row++) {
        const cell = nodes[row] - first;
        nodes[row] = cell >= 0 && cell < table.length ? table[cell] : ABSENT;
      }
    }
    return !nodes.subarray(0, count).includes(ABSENT);
  }
}

/** ABSENT if it is not there. */
export function positionIn(sorted: Int32Array, value: number): number {
  const position = lowerBound(sorted, 0, sorted.length, value);
  return position < sorted.length && sorted[position] === value ? position : ABSENT;
}
