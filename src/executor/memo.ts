/*
 * Memoization of a plan that runs for each outer row. In
 *
 *   MATCH (u) WHERE u.score > VALUE { MATCH (v {city: u.city}) RETURN AVG(v.score) }
 *
 * the average is worked out once for each city, in whatever order the people come. Only a run that took many steps for
 * its rows is remembered, and keys are looked up only while such runs keep coming, so a cheap plan pays next to
 * nothing.
 */

import { type CompositeKey, compositeKey, type KeyPart } from "../common/keys.ts";
import type { Evaluator } from "../functions/callable.ts";
import type { Expr, Slot } from "../plan/expression.ts";
import type { PhysicalPlan } from "../plan/plan.ts";
import { definedSlots } from "../plan/slots.ts";
import { kindOf } from "../values/type-of.ts";
import { EdgeRef, isList, NodeRef, PathValue, StructValue, type Value } from "../values/value.ts";
import { exactJson } from "../values/wire/index.ts";
import type { Cursor, Run } from "./cursor.ts";
import { tryHoldSpare } from "./graph/spare-memory.ts";
import { keyBytes } from "./key-set.ts";
import { loadRow, saveRow } from "./relation-reader.ts";
import { rowBytes } from "./reservation.ts";

/** A run is remembered if it took this many steps, and so many more for each row. */
const LEAST_STEPS = 100;
const LEAST_STEPS_FOR_A_ROW = 8;
const LOOKUP_STEPS = 4;
/** Each costly run, or replay of one, pays for one look-up for each so many of its steps. */
const STEPS_FOR_A_LOOKUP = 16;
const MOST_ROWS = 100;
/** Of `queryMemoryBytes`. */
const MEMORY_SHARE = 1 / 16;
const LONGEST_KEY_LIST = 8;

type Rows = (readonly Value[])[];

interface Outcome {
  readonly rows: Rows;
  readonly steps: number;
}

/** `keys` are the plan's `memoKeys`. With `rowsWanted`, the reader promises to ask for no more. */
export function memoizedCursor(
  plan: PhysicalPlan,
  keys: readonly Expr[] | undefined,
  run: Run,
  rowsWanted = Number.POSITIVE_INFINITY,
): Cursor {
  return keys === undefined ? run.cursor(plan) : new MemoizedCursor(plan, keys, run, rowsWanted);
}

class MemoizedCursor implements Cursor {
  readonly #plan: PhysicalPlan;
  readonly #keys: readonly Expr[];
  readonly #run: Run;
  readonly #rowsWanted: number;
  readonly #inner: Cursor;
  /** Made once a run has been costly. */
  #memo: Memo | null = null;
  #replayed: Rows | undefined;
  /** Of the current run. */
  #rows = 0;
  #steps = 0;

  constructor(plan: PhysicalPlan, keys: readonly Expr[], run: Run, rowsWanted: number) {
    this.#plan = plan;
    this.#keys = keys;
    this.#run = run;
    this.#rowsWanted = rowsWanted;
    this.#inner = run.cursor(plan);
  }

  open(): void {
    this.#rows = this.#steps = 0;
    this.#replayed = this.#memo?.find();
    if (this.#replayed === undefined) this.#inner.open();
  }

  next(): boolean {
    if (this.#replayed !== undefined) return this.#replay(this.#replayed, this.#memo as Memo);
    const { budget } = this.#run;
    const start = budget.steps;
    const found = this.#inner.next();
    this.#steps += budget.steps - start;
    if (found) {
      this.#rows++;
      this.#memo?.record();
    }
    const isOver = !found || this.#rows === this.#rowsWanted;
    if (isOver && this.#wasCostly) {
      this.#memo ??= new Memo(this.#keys, definedSlots(this.#plan), this.#run);
      this.#memo.keep(this.#steps);
    }
    return found;
  }

  get #wasCostly(): boolean {
    return this.#rows <= MOST_ROWS && this.#steps >= LEAST_STEPS + this.#rows * LEAST_STEPS_FOR_A_ROW;
  }

  #replay(rows: Rows, { slots }: Memo): boolean {
    if (this.#rows === rows.length) return false;
    this.#run.budget.step();
    loadRow(rows[this.#rows++], slots, this.#run.frame);
    return true;
  }
}

/** The rows of earlier runs, by their keys. */
class Memo {
  readonly slots: readonly Slot[];
  readonly #keys: readonly Evaluator[];
  readonly #run: Run;
  readonly #known = new Map<CompositeKey, Outcome>();
  #lookupsLeft = 0;
  #bytesLeft: number;
  /** The run under way, unless it cannot be kept. */
  #recording: { readonly key: CompositeKey; readonly rows: Rows; bytes: number } | null = null;

  constructor(keys: readonly Expr[], slots: readonly Slot[], run: Run) {
    this.slots = slots;
    this.#keys = keys.map((key) => run.evaluator(key));
    this.#run = run;
    this.#bytesLeft = run.budget.limits.queryMemoryBytes * MEMORY_SHARE;
  }

  /** The rows for the current outer row. If there are none yet, it starts to record them. */
  find(): Rows | undefined {
    this.#recording = null;
    if (this.#lookupsLeft <= 0) return undefined;
    this.#lookupsLeft--;
    const parts = exactKeys(this.#keys.map((key) => key()));
    if (parts === undefined) return undefined;
    const key = compositeKey(...parts);
    this.#run.budget.step(LOOKUP_STEPS + (key.length >> 5));
    const known = this.#known.get(key);
    if (known === undefined) this.#recording = { key, rows: [], bytes: keyBytes(key) + 2 * rowBytes([]) };
    else this.#lookupsLeft += known.steps / STEPS_FOR_A_LOOKUP;
    return known?.rows;
  }

  record(): void {
    const recording = this.#recording;
    if (recording === null) return;
    const row = saveRow(this.#run.frame, this.slots, []);
    const bytes = rowBytes(row);
    this.#run.budget.step(bytes >> 7);
    recording.bytes += bytes;
    if (recording.rows.push(row) > MOST_ROWS || recording.bytes > this.#bytesLeft) this.#recording = null;
  }

  keep(steps: number): void {
    this.#lookupsLeft += steps / STEPS_FOR_A_LOOKUP;
    if (this.#recording === null) return;
    const { key, rows, bytes } = this.#recording;
    this.#recording = null;
    if (bytes > this.#bytesLeft || !tryHoldSpare(this.#run.budget, bytes)) return;
    this.#bytesLeft -= bytes;
    this.#known.set(key, { rows, steps });
  }
}

/** Unlike a grouping's key, this tells 1 from 1.0. Undefined if a value may be large. */
function exactKeys(values: readonly Value[]): KeyPart[] | undefined {
  const parts = values.map(exactKey);
  return parts.every((part) => part !== undefined) ? parts : undefined;
}

function exactKey(value: Value): KeyPart | undefined {
  if (value === null || typeof value === "string" || Number.isFinite(value)) return value as KeyPart;
  const kind = kindOf(value);
  if (value instanceof NodeRef) return [kind, value.node];
  if (value instanceof EdgeRef) return [kind, value.edge];
  if (value instanceof PathValue || kind === "JSON" || kind === "PROTO") return undefined;
  if (!isList(value) && !(value instanceof StructValue)) return [kind, exactJson(value)];
  const [names, items] = isList(value) ? [null, value] : [value.names, value.values];
  const parts = items.length > LONGEST_KEY_LIST ? undefined : exactKeys(items);
  return parts && [kind, names, parts];
}
