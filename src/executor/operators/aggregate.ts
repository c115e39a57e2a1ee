import type { Physical } from "../../plan/plan.ts";
import type { GroupKey } from "../../values/hash.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { keyBytes, keyOfRow } from "../key-set.ts";
import { Reservation, rowBytes } from "../reservation.ts";
import { RowKeys } from "../row-keys.ts";
import { type CallState, compileAggregateCall } from "./aggregate-call.ts";

interface Group {
  readonly keys: readonly Value[];
  readonly calls: readonly CallState[];
  readonly set: number;
}

const GROUP_BYTES = 64;
const CALL_BYTES = 72;

/** Hash aggregation. Groups come out in the order in which they first appeared. */
export class AggregateCursor implements Cursor {
  readonly #plan: Physical<"aggregate">;
  readonly #run: Run;
  readonly #input: Cursor;
  readonly #keys: RowKeys;
  readonly #calls: readonly (() => CallState)[];
  readonly #reservation: Reservation;
  #groups: Group[] | null = null;
  #position = 0;

  constructor(plan: Physical<"aggregate">, run: Run) {
    this.#plan = plan;
    this.#run = run;
    this.#input = run.cursor(plan.input);
    this.#keys = new RowKeys(
      plan.keys.map((key) => key.value),
      run,
    );
    this.#reservation = new Reservation(run.budget);
    this.#calls = plan.calls.map((call) => compileAggregateCall(call, plan.weights, this.#reservation, run));
  }

  open(): void {
    this.#input.open();
    this.#keys.reset();
    this.#forget();
  }

  next(): boolean {
    const { keys, calls, groupingSets } = this.#plan;
    this.#groups ??= this.#readInput();
    if (this.#position === this.#groups.length) {
      this.#forget();
      return false;
    }
    const { frame } = this.#run;
    const group = this.#groups[this.#position++];
    for (let index = 0; index < keys.length; index++) frame[keys[index].slot] = group.keys[index];
    for (let index = 0; index < calls.length; index++) frame[calls[index].slot] = group.calls[index].result();
    if (groupingSets !== undefined) frame[groupingSets.slot] = group.set;
    return true;
  }

  #forget(): void {
    this.#groups = null;
    this.#position = 0;
    this.#reservation.clear();
  }

  #readInput(): Group[] {
    const { groupingSets, keys } = this.#plan;
    if (groupingSets !== undefined) return this.#readGroupingSets(groupingSets.sets);
    return keys.length === 0 ? [this.#readOneGroup()] : this.#readGroups();
  }

  #readOneGroup(): Group {
    const group = this.#newGroup([], 0);
    while (this.#input.next()) this.#addRow(group);
    return group;
  }

  #readGroups(): Group[] {
    const groups = new Map<GroupKey, Group>();
    let group: Group | undefined;
    while (this.#input.next()) {
      if (this.#keys.read() || group === undefined)
        group = this.#groupOf(groups, this.#keys.hash(), this.#keys.values, 0);
      this.#addRow(group);
    }
    return [...groups.values()];
  }

  #readGroupingSets(sets: readonly (readonly number[])[]): Group[] {
    const { dialect, budget } = this.#run;
    const tables = sets.map(() => new Map<GroupKey, Group>());
    const groupIn = (set: number): Group => {
      const values = this.#keys.values.map((value, key) => (sets[set].includes(key) ? value : null));
      budget.step(1 + (rowBytes(values) >> 4));
      return this.#groupOf(tables[set], keyOfRow(values, dialect), values, set);
    };
    // A set with no keys gives a row even for no input.
    for (let set = 0; set < sets.length; set++) if (sets[set].length === 0) groupIn(set);
    while (this.#input.next()) {
      this.#keys.read();
      for (let set = 0; set < sets.length; set++) this.#addRow(groupIn(set));
    }
    return tables.flatMap((table) => [...table.values()]);
  }

  #groupOf(groups: Map<GroupKey, Group>, key: GroupKey, values: readonly Value[], set: number): Group {
    let group = groups.get(key);
    if (group === undefined) {
      group = this.#newGroup(values.slice(), set);
      this.#reservation.add(keyBytes(key) + rowBytes(values) + GROUP_BYTES + CALL_BYTES * group.calls.length);
      groups.set(key, group);
    }
    return group;
  }

  #newGroup(keys: readonly Value[], set: number): Group {
    return { keys, calls: this.#calls.map((start) => start()), set };
  }

  #addRow({ calls }: Group): void {
    this.#run.budget.step(calls.length);
    for (let index = 0; index < calls.length; index++) calls[index].addRow();
  }
}
