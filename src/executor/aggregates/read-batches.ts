import type { Expr } from "../../plan/expression.ts";
import { BATCH_SIZE, NUMBER } from "../../values/number-batch.ts";
import type { BatchScanCursor } from "../batch/batch-scan.ts";
import type { Run } from "../cursor.ts";
import type { RowKeys } from "../row-keys.ts";
import type { GroupedBatch } from "./call-states.ts";
import { type Groups, SPILLED } from "./groups.ts";

/** Gives a function that adds all of a scan's rows to their groups, a batch at a time. With no keys, that is group 0. */
export function compileBatchReader(
  scan: BatchScanCursor,
  keyExprs: readonly Expr[],
  keys: RowKeys,
  groups: Groups,
  { frame, budget }: Run,
): () => void {
  const keyKernel = keyExprs.length === 1 ? scan.kernels.compile(keyExprs[0]) : null;
  const rowGroups = new Int32Array(BATCH_SIZE);
  const numberKey = [0];

  /** Takes the rows that are spilled out of the batch. */
  function findGroups({ batch }: GroupedBatch): void {
    const { ids } = batch;
    const known = keyKernel?.(batch);
    let kept = 0;
    let group = SPILLED;
    budget.step(batch.size);
    for (let row = 0; row < batch.size; row++) {
      frame[scan.slot] = ids[row];
      if (known?.tags[row] === NUMBER) {
        numberKey[0] = known.numbers[row];
        group = groups.groupOf(numberKey[0], numberKey);
      } else if (keys.read() || group === SPILLED || known !== undefined) {
        group = groups.groupOf(keys.hash(), keys.values);
      }
      if (group === SPILLED) continue;
      ids[kept] = ids[row];
      rowGroups[kept++] = group;
    }
    batch.size = kept;
  }

  function addToCalls(rows: GroupedBatch): void {
    const { size } = rows.batch;
    for (const call of groups.calls) {
      budget.step(1 + (size >> 4));
      if (call.addBatch !== null) call.addBatch(rows);
      else {
        for (let row = 0; row < size; row++) {
          rows.select(row);
          call.addRow(rowGroups[row]);
        }
      }
    }
  }

  return () => {
    for (let batch = scan.nextBatch(); batch !== null; batch = scan.nextBatch()) {
      const { ids } = batch;
      const select = (row: number): void => {
        budget.step();
        frame[scan.slot] = ids[row];
      };
      const rows = { batch, groups: rowGroups, select };
      if (keyExprs.length > 0) findGroups(rows);
      if (batch.size > 0) addToCalls(rows);
    }
  };
}
