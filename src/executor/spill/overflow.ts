/*
 * Hybrid hashing, for grouping and for DISTINCT. An operator whose table is full keeps it, and goes on serving the rows
 * whose keys are in it. Every other row is written to one of eight partitions, by the hash of its key. Once the table
 * has been given out and dropped, each partition is the input of a new operator of the same kind, which may overflow in
 * its turn.
 */

import type { ExprOf, Slot } from "../../plan/expression.ts";
import type { PhysicalPlan } from "../../plan/plan.ts";
import { isSorted } from "../../plan/traverse.ts";
import { mix } from "../../storage/hash.ts";
import type { GroupKey } from "../../values/hash.ts";
import type { Type } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { hashKey } from "../key-table.ts";
import { loadRow } from "../relation-reader.ts";
import { Spill, type SpillFile } from "./spill-file.ts";

const PARTITIONS = 8;
/** A block for each partition of two overflows fits in the room that an operator leaves. */
const BLOCKS_IN_TABLE = 64;

/** Where a hashing operator stands among those that work on its rows. */
export interface Level {
  /** How many times its rows have been partitioned. Each time uses another hash. */
  readonly depth: number;
  /** Whether keys must come out in the order in which they first came in. There is then one partition. */
  keepsOrder(): boolean;
}

/** For an operator over this input. */
export function firstLevel(input: PhysicalPlan): Level {
  let keepsOrder: boolean | undefined;
  return {
    depth: 0,
    keepsOrder(): boolean {
      keepsOrder ??= isSorted(input);
      return keepsOrder;
    },
  };
}

export type StandIn = ExprOf<"column">;

/** A column of a new slot, to stand for an expression whose values are spilled. */
export function standIn(type: Type, run: Run): StandIn {
  return { kind: "column", slot: run.newSlot(), type };
}

/** Of new operators over partitions. Opening one makes it let go of all that it holds, as opening the whole does. */
export function inTurn(operators: Cursor[]): Cursor {
  return {
    open: () => operators[0]?.open(),
    next(): boolean {
      for (; operators.length > 0; operators.shift()?.open()) if (operators[0].next()) return true;
      return false;
    },
  };
}

export class Overflow {
  readonly #run: Run;
  readonly #slots: readonly Slot[];
  readonly #level: Level;
  readonly #spill: Spill;
  readonly #partitions: SpillFile[];

  /** A saved row is read back into `slots`. `tableBytes` is what the operator holds. */
  constructor(run: Run, slots: readonly Slot[], level: Level, tableBytes: number) {
    this.#run = run;
    this.#slots = slots;
    this.#level = level;
    this.#spill = new Spill(run, tableBytes / BLOCKS_IN_TABLE);
    this.#partitions = Array.from({ length: level.keepsOrder() ? 1 : PARTITIONS }, () =>
      this.#spill.newFile(slots.length),
    );
  }

  /** Rows with the same key and `salt` go to the same partition. */
  save(key: GroupKey, row: readonly Value[], salt = 0): void {
    const hash = mix(hashKey(key, this.#level.depth + 1) + salt);
    this.#partitions[hash % this.#partitions.length].write(row);
  }

  /** Lets go of the partitions' memory once the last row has been saved. */
  finish(): void {
    for (const partition of this.#partitions) partition.finish();
  }

  get nextLevel(): Level {
    return { depth: this.#level.depth + 1, keepsOrder: () => this.#partitions.length === 1 };
  }

  /** Each can be read once. */
  partitions(): Cursor[] {
    const row: Value[] = [];
    this.finish();
    return this.#partitions.map((partition) => ({
      open: () => {},
      next: () => {
        if (!partition.read(row)) return false;
        loadRow(row, this.#slots, this.#run.frame);
        return true;
      },
    }));
  }

  /** The rows that one operator for each partition gives, in turn. */
  replay(operatorOver: (partition: Cursor, level: Level) => Cursor): Cursor {
    return inTurn(this.partitions().map((partition) => operatorOver(partition, this.nextLevel)));
  }

  discard(): void {
    this.#spill.discard();
  }
}
