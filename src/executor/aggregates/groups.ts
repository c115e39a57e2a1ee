import type { Slot } from "../../plan/expression.ts";
import type { Physical } from "../../plan/plan.ts";
import type { GroupKey } from "../../values/hash.ts";
import type { Value } from "../../values/value.ts";
import type { Kernels } from "../batch/kernels.ts";
import type { Cursor, Run } from "../cursor.ts";
import { keyBytes } from "../key-set.ts";
import { KeyTable, NO_KEY } from "../key-table.ts";
import { RowBuffer } from "../row-buffer.ts";
import { type Level, Overflow } from "../spill/overflow.ts";
import { type CallStates, compileCallStates } from "./call-states.ts";
import { DistinctValues } from "./distinct-values.ts";
import { LateValues } from "./late-values.ts";
import { GroupMemory } from "./memory.ts";
import { type SpilledRows, spilledRows } from "./spilled-rows.ts";

/** In place of a group: the row has gone to the overflow. */
export const SPILLED = -1;

/** The groups of one aggregation that fit in memory, and the rows of those that do not. */
export class Groups {
  readonly calls: readonly CallStates[];
  readonly #plan: Physical<"aggregate">;
  readonly #run: Run;
  readonly #level: Level;
  readonly #memory: GroupMemory;
  readonly #distinctValues: DistinctValues;
  readonly #lateValues: LateValues | null;
  /** With grouping sets, a group's set is its last key. */
  readonly #keySlots: readonly Slot[];
  readonly #keys: RowBuffer;
  readonly #groupBytes: number;
  #table: KeyTable | null = null;
  #spilledRows: SpilledRows | undefined;
  #overflow: Overflow | null = null;

  constructor(plan: Physical<"aggregate">, kernels: Kernels | null, level: Level, run: Run) {
    const memory = new GroupMemory(run);
    const distinctValues = new DistinctValues(memory, level, run);
    const hasKeys = plan.keys.length > 0 || plan.groupingSets !== undefined;
    const lateValues = hasKeys ? new LateValues(run) : null;
    const aggregation = { run, hasKeys, weights: plan.weights, memory, distinctValues, lateValues, kernels };
    this.calls = plan.calls.map((call) => compileCallStates(call, aggregation));
    this.#plan = plan;
    this.#run = run;
    this.#level = level;
    this.#memory = memory;
    this.#distinctValues = distinctValues;
    this.#lateValues = lateValues;
    this.#keySlots = [...plan.keys, ...(plan.groupingSets ? [plan.groupingSets] : [])].map(({ slot }) => slot);
    this.#keys = new RowBuffer(this.#keySlots.length, run.budget);
    this.#groupBytes = this.calls.reduce((bytes, call) => bytes + call.groupBytes, 0);
  }

  get size(): number {
    return this.#keys.size;
  }

  /** The group of the current row, which has these keys. */
  groupOf(key: GroupKey, values: readonly Value[]): number {
    this.#table ??= new KeyTable(this.#run.budget);
    const known = this.#table.find(key);
    if (known !== NO_KEY) return known;
    if (this.#overflow !== null) {
      this.#overflow.save(key, (this.#spilledRows as SpilledRows).row(values));
      return SPILLED;
    }
    const group = this.add(values);
    this.#table.add(key);
    // A key that is the value itself has been counted as that.
    this.#memory.table.add(keyBytes(key === values[0] ? null : key));
    if (this.#memory.isFull) this.#startOverflow();
    return group;
  }

  add(keys: readonly Value[]): number {
    const group = this.#keys.add(keys);
    this.#memory.keyBytes = this.#keys.bytes;
    this.#memory.states.add(this.#groupBytes);
    for (const call of this.calls) call.addGroup();
    return group;
  }

  addRow(group: number): void {
    const { calls } = this;
    this.#run.budget.step(calls.length);
    for (let index = 0; index < calls.length; index++) calls[index].addRow(group);
  }

  endInput(): void {
    this.#table = null;
    this.#memory.table.clear();
    this.#overflow?.finish();
    this.#distinctValues.finish();
  }

  /** Makes a group's keys and results the current row. */
  load(group: number): void {
    const { frame } = this.#run;
    const { columns } = this.#keys;
    const { calls } = this.#plan;
    for (let key = 0; key < columns.length; key++) frame[this.#keySlots[key]] = columns[key].at(group);
    for (let call = 0; call < calls.length; call++) frame[calls[call].slot] = this.calls[call].result(group);
  }

  /** Drops the groups in memory, and gives the other groups' rows, if there are any. */
  rest(aggregate: (plan: Physical<"aggregate">, input: Cursor, level: Level) => Cursor): Cursor | null {
    this.#dropGroups();
    const plan = this.#spilledRows?.plan as Physical<"aggregate">;
    return this.#overflow?.replay((partition, level) => aggregate(plan, partition, level)) ?? null;
  }

  clear(): void {
    this.#dropGroups();
    this.#overflow?.discard();
    this.#overflow = null;
  }

  #startOverflow(): void {
    this.#spilledRows ??= spilledRows(this.#plan, this.#run);
    this.#overflow = new Overflow(this.#run, this.#spilledRows.slots, this.#level, this.#memory.bytes);
  }

  #dropGroups(): void {
    if (this.size === 0) return;
    for (const call of this.calls) call.clear();
    this.#table = null;
    this.#keys.clear();
    this.#distinctValues.clear();
    this.#lateValues?.clear();
    this.#memory.clear();
  }
}
