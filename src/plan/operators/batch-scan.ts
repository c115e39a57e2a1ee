import type { Expr } from "../expression.ts";
import { inputOnly, mapOptional, none, type OperatorDefinition } from "./definition.ts";
import { SCAN, type Scan } from "./scan.ts";

/** A scan of every element with the label, and a filter over it, both run on a batch of elements at a time. */
export interface BatchScan extends Omit<Scan, "kind" | "access"> {
  readonly kind: "batchScan";
  readonly condition: Expr | null;
}

export const BATCH_SCAN: OperatorDefinition<BatchScan> = {
  map: (scan, map) => ({ ...scan, input: map.plan(scan.input), condition: mapOptional(scan.condition, map) }),
  children: inputOnly,
  sets: ({ slot }) => [slot],
  reads: none,
  volatile: false,
  describe(scan, printer) {
    const where = scan.condition === null ? "" : ` where ${printer.expr(scan.condition)}`;
    return `${SCAN.describe({ ...scan, kind: "scan", access: { kind: "all" } }, printer)} in batches${where}`;
  },
};
