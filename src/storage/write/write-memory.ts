import type { Budget } from "../../common/budget.ts";

const MIB = 1024 * 1024;
/** Pages, edges, two tables of ids, index entries and an import's window. */
const PARTS = 6;
/** No write fills all of its parts at once, so together they may take only this many times `transactionBytes`. */
const FULL_PARTS = 2.5;
/** A write can do no useful work with less than this for each part, so it takes that much from others if it must. */
const SMALLEST_PART_BYTES = MIB;
const RECOUNT_BYTES = 64 * 1024;

/**
 * The one allowance of a transaction: for its pages, and for each kind of change that waits to be merged into them.
 * It is part of the request's lease. While it is used up, or the isolate is short, each part is emptied sooner.
 */
export class WriteMemory {
  /** Of the changes that wait. Whoever keeps some adds them here. */
  waitingBytes = 0;
  /** What any one part may take. */
  partBytes: number;
  /** How many writes divide `transactionBytes` at the moment. */
  sharers: () => number = () => 1;
  readonly #budget: Budget;
  readonly #transactionBytes: number;
  #carried = 0;
  #lastSeen = 0;

  constructor(budget: Budget, transactionBytes: number) {
    this.#budget = budget;
    this.#transactionBytes = transactionBytes;
    this.partBytes = transactionBytes;
  }

  update(pageBytes: number): void {
    const bytes = pageBytes + this.waitingBytes;
    if (Math.abs(bytes - this.#lastSeen) < RECOUNT_BYTES) return;
    this.#lastSeen = bytes;
    const largestPart = this.#transactionBytes / this.sharers();
    const isGranted = this.#carry(bytes);
    const room = Math.min(isGranted ? Number.POSITIVE_INFINITY : this.#carried, largestPart * FULL_PARTS);
    this.partBytes = bytes > room ? Math.min(largestPart, Math.max(room / PARTS, SMALLEST_PART_BYTES)) : largestPart;
  }

  /** Brings the lease up to date. False if the isolate would rather not give this much. */
  #carry(bytes: number): boolean {
    const growth = bytes - this.#carried;
    const isGranted = growth <= 0 || this.#budget.tryCarry(growth);
    if (!isGranted && growth < SMALLEST_PART_BYTES) return false;
    if (!isGranted || growth < 0) this.#budget.carryForRequest(growth);
    this.#carried = bytes;
    return isGranted;
  }
}
