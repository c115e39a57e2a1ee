import type { Budget } from "../../common/budget.ts";
import { limitExceeded } from "../../common/limits.ts";
import type { Scratch } from "../graph.ts";
import { keyOf, SCRATCH_MARKER_KEY, SPACE_IDS } from "../keys.ts";
import { type Counters, newCounters } from "./kv.ts";
import type { Records } from "./records.ts";

/** Writing a block, reading it back and deleting it, before its bytes. */
const BLOCK_STEPS = 1000;
const NIL = Uint8Array.of(0xc0);

/**
 * The records that a graph's running queries have spilled. They belong to no commit. A marker is stored for as long as
 * there may be any, so that those of a process that died are deleted when the graph next wakes.
 */
export class ScratchSpace {
  readonly records: Records;
  readonly #users = new Set<Scratch>();
  #lastNumber = 0;
  #isAbandoned = false;

  constructor(records: Records) {
    this.records = records;
  }

  /** Call on opening a graph that has the marker. */
  sweep(counters: Counters): void {
    this.records.deleteSpace(SPACE_IDS.scratch, counters);
  }

  /** Once the graph is dropped, its keys may be another's. */
  abandon(): void {
    this.#isAbandoned = true;
  }

  newKey(user: Scratch, counters: Counters): number {
    if (!this.#users.has(user)) {
      this.records.write(SCRATCH_MARKER_KEY, NIL, counters);
      counters.storageWrites++;
      this.#users.add(user);
    }
    return keyOf(SPACE_IDS.scratch, ++this.#lastNumber);
  }

  delete(key: number): void {
    // Deletes are counted with their writes, since some come after a reply's figures are made.
    if (!this.#isAbandoned) this.records.write(key, null, newCounters());
  }

  leave(user: Scratch): void {
    if (this.#users.delete(user) && this.#users.size === 0) this.delete(SCRATCH_MARKER_KEY);
  }
}

/** What the blocks need of their graph. */
interface ScratchHome {
  readonly scratch: ScratchSpace;
  checkAlive(): void;
}

/** One request's blocks. */
export class ScratchBlocks implements Scratch {
  readonly #home: ScratchHome;
  readonly #budget: Budget;
  readonly #counters: Counters;
  /** By key. */
  readonly #sizes = new Map<number, number>();
  #bytes = 0;

  constructor(home: ScratchHome, budget: Budget, counters: Counters) {
    this.#home = home;
    this.#budget = budget;
    this.#counters = counters;
  }

  write(bytes: Uint8Array): number {
    const { limits } = this.#budget;
    const { scratch } = this.#home;
    this.#home.checkAlive();
    if (this.#bytes + bytes.length > limits.spillBytes) throw limitExceeded("spillBytes", limits);
    this.#budget.step(BLOCK_STEPS + (bytes.length >> 3));
    const key = scratch.newKey(this, this.#counters);
    this.#sizes.set(key, bytes.length);
    this.#bytes += bytes.length;
    const written = newCounters();
    scratch.records.write(key, bytes, written);
    this.#counters.spilledKeys = (this.#counters.spilledKeys ?? 0) + written.storageWrites;
    this.#counters.storageWrites += 2 * written.storageWrites;
    return key;
  }

  read(key: number): Uint8Array {
    this.#home.checkAlive();
    return this.#home.scratch.records.require(key, this.#counters);
  }

  discard(key: number): void {
    this.#home.scratch.delete(key);
    this.#bytes -= this.#sizes.get(key) ?? 0;
    this.#sizes.delete(key);
  }

  /** Never throws: what storage refuses to delete keeps its marker, and goes when the graph next wakes. */
  close(): void {
    try {
      for (const key of this.#sizes.keys()) this.discard(key);
      this.#home.scratch.leave(this);
    } catch {}
  }
}
