import type { Physical, PhysicalPlan } from "../../plan/plan.ts";
import { BatchScanCursor } from "../batch/batch-scan.ts";
import type { Cursor, Run } from "../cursor.ts";
import { EndpointsCursor } from "../graph/endpoints.ts";
import { expandCursor } from "../graph/expand.ts";
import { FactorCursor } from "../graph/factor.ts";
import { ScanCursor } from "../graph/scan.ts";
import { searchCursor, traverseCursor } from "../paths/index.ts";
import { windowCursor } from "../window/cursor.ts";
import { writeCursor } from "../writes/index.ts";
import { aggregateCursor } from "./aggregate.ts";
import { ApplyCursor } from "./apply.ts";
import { distinctCursor } from "./distinct.ts";
import { ExtendCursor } from "./extend.ts";
import { FilterCursor } from "./filter.ts";
import { JoinCursor } from "./join.ts";
import { LimitCursor } from "./limit.ts";
import { ProcedureCallCursor } from "./procedure-call.ts";
import { RaiseDeferredCursor } from "./raise-deferred.ts";
import { recursiveCursor } from "./recursive.ts";
import { sampleCursor } from "./sample.ts";
import { semiJoinCursor } from "./semi-join.ts";
import { setOperationCursor } from "./set-operation.ts";
import { SingleCursor } from "./single.ts";
import { SortCursor } from "./sort.ts";
import { TableScanCursor, WithTableCursor } from "./table.ts";
import { UnnestCursor } from "./unnest.ts";

type CursorFactory<Operator> = (plan: Operator, run: Run) => Cursor;

/** One row for each physical operator. A kind that has none does not compile. */
const CURSORS: { readonly [Kind in PhysicalPlan["kind"]]: CursorFactory<Physical<Kind>> } = {
  aggregate: aggregateCursor,
  apply: (plan, run) => new ApplyCursor(plan, run),
  batchScan: (plan, run) => new BatchScanCursor(plan, run),
  distinct: distinctCursor,
  endpoints: (plan, run) => new EndpointsCursor(plan, run),
  expand: expandCursor,
  extend: (plan, run) => new ExtendCursor(plan, run),
  factor: (plan, run) => new FactorCursor(plan, run),
  filter: (plan, run) => new FilterCursor(plan, run),
  join: (plan, run) => new JoinCursor(plan, run),
  limit: (plan, run) => new LimitCursor(plan, run),
  procedureCall: (plan, run) => new ProcedureCallCursor(plan, run),
  raiseDeferred: (plan, run) => new RaiseDeferredCursor(plan, run),
  recursive: recursiveCursor,
  sample: sampleCursor,
  scan: (plan, run) => new ScanCursor(plan, run),
  search: searchCursor,
  semiJoin: semiJoinCursor,
  setOperation: setOperationCursor,
  single: (_, run) => new SingleCursor(run),
  sort: (plan, run) => new SortCursor(plan, run),
  tableScan: (plan, run) => new TableScanCursor(plan, run),
  traverse: traverseCursor,
  unnest: (plan, run) => new UnnestCursor(plan, run),
  window: windowCursor,
  withTable: (plan, run) => new WithTableCursor(plan, run),
  write: writeCursor,
};

export function buildCursor(plan: PhysicalPlan, run: Run): Cursor {
  return (CURSORS[plan.kind] as CursorFactory<PhysicalPlan>)(plan, run);
}
