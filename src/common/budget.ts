import { type GqlError, isRuntimeError } from "./errors.ts";
import { type Holder, Lease, ledger } from "./ledger.ts";
import { type Limits, limitExceeded, memoryTotal } from "./limits.ts";

/** Building an error's stack trace costs as much as this many steps. */
export const CAUGHT_ERROR_STEPS = 100;

/** The ledger hears of memory in blocks of this size. A request that needs less than one is never refused. */
const BLOCK_BYTES = 64 * 1024;

/** The ledger keeps enough aside for a smaller value to be made before it is counted. */
const LARGE_VALUE_BYTES = 1024 * 1024;

/**
 * Upkeep may add this share of `steps` to a request, which is enough to merge the largest search index that one can
 * build. With any limit it gets enough to go on.
 */
const UPKEEP = { share: 0.6, leastSteps: 1_000_000 };

/**
 * An import's limit is nearly all the CPU time that a request has, so its upkeep must fit inside. As shares of that
 * limit: where upkeep stops, and what is left for the commit even if the last piece of upkeep ran long.
 */
const IMPORT_UPKEEP = { stopsAt: 0.8, leaves: 0.1 };

type StepLimit = "steps" | "importSteps";

export interface BudgetOptions extends Holder {
  readonly stepLimit?: StepLimit;
}

/**
 * What one request may spend. Every loop whose length the query or the data decides calls `step`, and whatever
 * keeps rows calls `hold`. A step is up to about 100 ns of work. Its memory is a lease in the isolate's ledger.
 */
export class Budget {
  readonly limits: Limits;
  readonly #stepLimitName: StepLimit;
  #stepLimit: number;
  #upkeepSteps = 0;
  /** The step at which the upkeep under way began. */
  #upkeepStart: number | null = null;
  readonly #lease: Lease;
  #steps = 0;
  #held = 0;
  #carried = 0;
  #carriedForStatement = 0;

  constructor(limits: Limits, options: BudgetOptions = {}) {
    this.limits = limits;
    this.#stepLimitName = options.stepLimit ?? "steps";
    this.#stepLimit = limits[this.#stepLimitName];
    this.#lease = new Lease(limits, options, "isolateMemoryBytes");
    ledger.beginRequest(limits);
  }

  get steps(): number {
    return this.#steps;
  }

  get heldBytes(): number {
    return this.#held;
  }

  get spansAwaits(): boolean {
    return this.#lease.holder.spansAwaits === true;
  }

  step(count = 1): void {
    this.#steps += count;
    if (this.#steps > this.#stepLimit) throw limitExceeded(this.#stepLimitName, this.limits);
  }

  get allowsUpkeep(): boolean {
    if (this.#isImport && this.#steps >= this.limits.importSteps * IMPORT_UPKEEP.stopsAt) return false;
    const spent = this.#upkeepSteps + this.#steps - (this.#upkeepStart ?? this.#steps);
    return spent < Math.max(this.limits.steps * UPKEEP.share, UPKEEP.leastSteps);
  }

  /**
   * Runs work that could as well wait for a later request, such as merging an index, and so is never cut short by the
   * limit. It must stop by itself once `allowsUpkeep` is false. A query's limit then rises by its steps, and by those
   * that it says it has left for the commit to do. An import's rises only if it would leave no room for the commit.
   */
  upkeep(work: () => number): void {
    const [limit, start] = [this.#stepLimit, this.#steps];
    this.#stepLimit = Number.POSITIVE_INFINITY;
    this.#upkeepStart = start;
    let laterSteps = 0;
    try {
      laterSteps = work();
    } finally {
      const spent = this.#steps - start + laterSteps;
      const afterCommit = start + spent + this.limits.importSteps * IMPORT_UPKEEP.leaves;
      this.#stepLimit = this.#isImport ? Math.max(limit, afterCommit) : limit + spent;
      this.#upkeepSteps += spent;
      this.#upkeepStart = null;
    }
  }

  /** Working memory. If the isolate is short, idle holders and tenants over their share lose theirs to it. */
  hold(bytes: number): void {
    this.#held += bytes;
    if (this.#held > this.limits.queryMemoryBytes) throw limitExceeded("queryMemoryBytes", this.limits);
    if (this.#held >= this.#lease.pooledBytes + BLOCK_BYTES) this.#settle();
  }

  /**
   * As `hold`, for an operator that can spill instead. False, with nothing held, if the query, its tenant's share or
   * the isolate is short.
   */
  tryReserve(bytes: number): boolean {
    const held = this.#held + bytes;
    if (held > this.limits.queryMemoryBytes) return false;
    const isLeased = held < this.#lease.pooledBytes + BLOCK_BYTES;
    if (!isLeased && !this.#tryToLease(held, this.#carried)) return false;
    this.#held = held;
    return true;
  }

  release(bytes: number): void {
    this.#held -= Math.min(bytes, this.#held);
    if (this.#held < this.#lease.pooledBytes - BLOCK_BYTES) this.#settle();
  }

  /**
   * Memory that has a limit of its own, and so is not working memory: a parse, a plan or the current row's values. It
   * counts until the statement ends, or until a negative size gives it back.
   */
  carry(bytes: number): void {
    this.#carriedForStatement += bytes;
    this.carryForRequest(bytes);
  }

  /** As `carry`, for what outlasts a statement of a batch: parameters, the reply or a transaction's pages. */
  carryForRequest(bytes: number): void {
    this.#carried = Math.max(0, this.#carried + bytes);
    if (Math.abs(this.#carried - this.#leasedForCarrying) >= BLOCK_BYTES) this.#settle();
  }

  /** As `carryForRequest`, by the rules of `tryReserve`. */
  tryCarry(bytes: number): boolean {
    const carried = this.#carried + bytes;
    const isLeased = carried < this.#leasedForCarrying + BLOCK_BYTES;
    if (!isLeased && !this.#tryToLease(this.#held, carried)) return false;
    this.#carried = carried;
    return true;
  }

  /** For a budget that spans awaits: notes that its request is getting on. */
  touch(): void {
    this.#lease.touch();
  }

  /** Call before building a string or an array of about this size. */
  allowValue(bytes: number): void {
    if (bytes > this.limits.valueBytes) throw limitExceeded("valueBytes", this.limits);
    this.step(Math.ceil(bytes / 16));
    if (bytes > LARGE_VALUE_BYTES) this.makeRoom(bytes);
  }

  /** Call before making something that can be counted only once it is made, so that the caches shrink first. */
  makeRoom(bytes: number): void {
    this.carry(bytes);
    this.carry(-bytes);
  }

  /** Gives back the working memory. What it carries for the whole request stays. */
  endStatement(): void {
    this.#carried = Math.max(0, this.#carried - this.#carriedForStatement);
    this.#held = this.#carriedForStatement = 0;
    if (this.#lease.bytes > this.#carried + BLOCK_BYTES) this.#settle();
  }

  /** Gives all its memory back at once. If this is never called, the ledger takes it back later. */
  close(): void {
    this.#held = this.#carried = this.#carriedForStatement = 0;
    this.#lease.close();
  }

  get #isImport(): boolean {
    return this.#stepLimitName === "importSteps";
  }

  get #leasedForCarrying(): number {
    return this.#lease.bytes - this.#lease.pooledBytes;
  }

  #tryToLease(held: number, carried: number): boolean {
    return held + carried <= memoryTotal("requestBytes", this.limits) && this.#lease.tryResize(held + carried, held);
  }

  #settle(): void {
    const bytes = this.#held + this.#carried;
    const isGrowing = bytes > this.#lease.bytes;
    if (isGrowing && bytes > memoryTotal("requestBytes", this.limits)) throw limitExceeded("requestBytes", this.limits);
    this.#lease.resize(bytes, this.#held);
  }
}

/** For a `catch` that goes on after a run-time error: charges for it and gives it back. Any other is thrown again. */
export function absorbError(error: unknown, budget: Budget): GqlError {
  if (!isRuntimeError(error)) throw error;
  budget.step(CAUGHT_ERROR_STEPS);
  return error;
}
