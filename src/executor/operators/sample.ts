import { runtimeError } from "../../common/errors.ts";
import type { Physical } from "../../plan/plan.ts";
import type { GroupKey } from "../../values/hash.ts";
import { isInt64, isNumber, toNumber } from "../../values/numbers.ts";
import { float64, type Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { keyBytes } from "../key-set.ts";
import { loadRow } from "../relation-reader.ts";
import { Reservation, rowBytes } from "../reservation.ts";
import { RowKeys } from "../row-keys.ts";

type Sample = Physical<"sample">;

/** Uniform from 0 up to 1. */
type Random = () => number;

interface Reservoir {
  readonly rows: Value[][];
  seen: number;
}

export function sampleCursor(plan: Sample, run: Run): Cursor {
  return plan.method === "bernoulli" ? bernoulliCursor(plan, run) : reservoirCursor(plan, run);
}

function bernoulliCursor(plan: Sample, run: Run): Cursor {
  const input = run.cursor(plan.input);
  const size = run.evaluator(plan.size);
  const startRandom = compileRandom(plan, run);
  let random: Random;
  let percent: number;
  return {
    open(): void {
      percent = amount(size(), 100, "The percentage of a sample must be between 0 and 100");
      random = startRandom();
      input.open();
    },
    next(): boolean {
      while (input.next()) {
        if (random() * 100 >= percent) continue;
        if (plan.weightSlot !== null) run.frame[plan.weightSlot] = float64(100 / percent);
        return true;
      }
      return false;
    },
  };
}

function reservoirCursor(plan: Sample, run: Run): Cursor {
  const { frame } = run;
  const input = run.cursor(plan.input);
  const size = run.evaluator(plan.size);
  const startRandom = compileRandom(plan, run);
  const partition = new RowKeys(plan.partitionBy, run);
  const carry = plan.carry;
  const reservation = new Reservation(run.budget);

  function fill(): Iterable<Reservoir> {
    const wanted = amount(size(), Number.POSITIVE_INFINITY, "The number of rows of a sample must be 0 or more");
    const random = startRandom();
    const reservoirs = new Map<GroupKey, Reservoir>();
    while (input.next()) {
      partition.read();
      const key = partition.hash();
      const reservoir = reservoirs.get(key) ?? { rows: [], seen: 0 };
      if (reservoir.seen++ === 0) {
        reservoirs.set(key, reservoir);
        reservation.add(keyBytes(key) + rowBytes([]));
      }
      const position = reservoir.seen <= wanted ? reservoir.rows.length : Math.floor(random() * reservoir.seen);
      if (position >= wanted) continue;
      if (position < reservoir.rows.length) reservation.remove(rowBytes(reservoir.rows[position]));
      reservoir.rows[position] = carry.map((slot) => frame[slot]);
      reservation.add(rowBytes(reservoir.rows[position]));
    }
    return reservoirs.values();
  }

  function* loadRows(): Generator<void> {
    for (const { rows, seen } of fill()) {
      for (const row of rows) {
        loadRow(row, carry, frame);
        if (plan.weightSlot !== null) frame[plan.weightSlot] = float64(seen / rows.length);
        yield;
      }
    }
  }

  let loading: Generator<void>;
  return {
    open(): void {
      reservation.clear();
      input.open();
      loading = loadRows();
    },
    next: () => !loading.next().done,
  };
}

function amount(value: Value, most: number, message: string): number {
  const number = isNumber(value) ? toNumber(value) : Number.NaN;
  if (number >= 0 && number <= most) return number;
  throw runtimeError(message);
}

function compileRandom({ seed }: Sample, run: Run): () => Random {
  if (seed === null) return () => Math.random;
  const evaluate = run.evaluator(seed);
  return () => {
    const value = evaluate();
    if (!isInt64(value) || value < 0) throw runtimeError("The seed of REPEATABLE must be 0 or more");
    return seededRandom(BigInt(value));
  };
}

/** Steps a counter by the golden ratio, and scrambles it with MurmurHash3's finalizer. */
function seededRandom(seed: bigint): Random {
  let counter = Number(BigInt.asIntN(32, seed ^ (seed >> 32n)));
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    let bits = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}
