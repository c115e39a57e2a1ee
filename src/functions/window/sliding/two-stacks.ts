/*
 * The two-stacks algorithm for a sliding aggregate. It takes constant time for each row, and never subtracts, so a
 * large float or a NaN that has left the frame leaves no trace.
 *
 * The frame is cut at `middle`. Rows after it are added to one state as they come. For each row before it, a state
 * holds the suffix from that row to `middle`. The frame [2, 7) with its middle at 5 is the suffix [2, 5) merged with
 * [5, 7). When the frame's start passes the middle, the middle moves to its end, and the suffixes are made anew.
 *
 * A state for each row of a wide frame would take much room, so only those of the block at the frame's start are kept,
 * and one for the start of each later block.
 */

import type { Value } from "../../../values/value.ts";
import type { Mergeable } from "../../aggregate/accumulators.ts";
import type { Feed, FrameAggregator } from "./frame-aggregator.ts";

const BLOCK_ROWS = 256;

export class TwoStacks implements FrameAggregator {
  readonly #feed: Feed<Mergeable>;
  #start = 0;
  #middle = 0;
  #end = 0;
  #back: Mergeable;
  /** At n, the suffix of n whole blocks. */
  #blocks: Mergeable[] = [];
  /** At n, the suffix of `#wholeBlocks` blocks and n rows more. */
  #rows: Mergeable[] = [];
  #wholeBlocks = -1;

  constructor(feed: Feed<Mergeable>) {
    this.#feed = feed;
    this.#back = feed.start();
  }

  moveTo(start: number, end: number): void {
    if (start > this.#middle) this.#cutAt(end, start);
    this.#start = start;
    while (this.#end < end) this.#feed.add(this.#back, this.#end++);
  }

  result(): Value {
    if (this.#start === this.#middle) return this.#back.result();
    const whole = this.#feed.start();
    whole.merge(this.#suffix(this.#middle - this.#start));
    whole.merge(this.#back);
    return whole.result();
  }

  #cutAt(middle: number, start: number): void {
    this.#middle = this.#end = middle;
    this.#back = this.#feed.start();
    this.#blocks = [this.#feed.start()];
    this.#wholeBlocks = -1;
    for (let end = middle; end - BLOCK_ROWS >= start; end -= BLOCK_ROWS) {
      this.#blocks.push(this.#joined(end - BLOCK_ROWS, end, this.#blocks[this.#blocks.length - 1]));
    }
    // A row that cannot be added must fail this move, and not each later result.
    this.#suffix(middle - start);
  }

  #suffix(length: number): Mergeable {
    const wholeBlocks = Math.floor(length / BLOCK_ROWS);
    if (wholeBlocks !== this.#wholeBlocks) this.#rows = [this.#blocks[wholeBlocks]];
    this.#wholeBlocks = wholeBlocks;
    const rows = this.#rows;
    while (rows.length <= length % BLOCK_ROWS) {
      const row = this.#middle - wholeBlocks * BLOCK_ROWS - rows.length;
      rows.push(this.#joined(row, row + 1, rows[rows.length - 1]));
    }
    return rows[length % BLOCK_ROWS];
  }

  /** A new state of some rows, and of the suffix that follows them. */
  #joined(start: number, end: number, suffix: Mergeable): Mergeable {
    const state = this.#feed.start();
    for (let row = start; row < end; row++) this.#feed.add(state, row);
    state.merge(suffix);
    return state;
  }
}
