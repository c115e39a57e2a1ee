import type { AggregateCall } from "../../plan/operators/aggregate.ts";
import { isNumber, NULL } from "../../values/number-batch.ts";
import { CELL_BYTES } from "../reservation.ts";
import type { Aggregation, CallStates, GroupedBatch } from "./call-states.ts";

/** Lets MIN or MAX take batches. Of a batch's numbers, `states` sees only those that lead their group. */
export function withExtremeBatches(states: CallStates, call: AggregateCall, { kernels }: Aggregation): CallStates {
  const kernel = kernels?.compile(call.args[0]);
  if (!kernel) return states;
  const sign = call.callee.name === "MAX" ? 1 : -1;
  /** By group: the greatest number so far, times `sign`, and its row if that is in the current batch. */
  let leads: number[] = [];
  let leadRows: number[] = [];
  return {
    groupBytes: states.groupBytes + 2 * CELL_BYTES,
    addGroup(): void {
      states.addGroup();
      leads.push(Number.NEGATIVE_INFINITY);
      leadRows.push(-1);
    },
    addRow: (group) => states.addRow(group),
    addBatch({ batch, groups, select }: GroupedBatch): void {
      const { tags, numbers } = kernel(batch);
      for (let row = 0; row < batch.size; row++) {
        if (!isNumber(tags[row]) || !(sign * numbers[row] > leads[groups[row]])) continue;
        leads[groups[row]] = sign * numbers[row];
        leadRows[groups[row]] = row;
      }
      for (let row = 0; row < batch.size; row++) {
        const group = groups[row];
        if (leadRows[group] === row) leadRows[group] = -1;
        else if (isNumber(tags[row]) ? Number.isFinite(numbers[row]) : tags[row] === NULL) continue;
        select(row);
        states.addRow(group);
      }
    },
    result: (group) => states.result(group),
    clear(): void {
      states.clear();
      leads = [];
      leadRows = [];
    },
  };
}
