import type { Physical, PhysicalPlan } from "../../plan/plan.ts";
import type { Cursor, Run } from "../cursor.ts";
import { EndpointsCursor } from "../graph/endpoints.ts";
import { expandCursor } from "../graph/expand.ts";
import { FactorCursor } from "../graph/factor.ts";
import { ScanCursor } from "../graph/scan.ts";
import { searchCursor, traverseCursor } from "../paths/index.ts";
import { writeCursor } from "../writes/index.ts";
import { AggregateCursor } from "./aggregate.ts";
import { ApplyCursor } from "./apply.ts";
import { DistinctCursor } from "./distinct.ts";
import { ExtendCursor } from "./extend.ts";
import { FilterCursor } from "./filter.ts";
import { JoinCursor } from "./join.ts";
import { LimitCursor } from "./limit.ts";
import { ProcedureCallCursor } from "./procedure-call.ts";
import { RaiseDeferredCursor } from "./raise-deferred.ts";
import { recursiveCursor } from "./recursive.ts";
import { sampleCursor } from "./sample.ts";
import { SetOperationCursor } from "./set-operation.ts";
import { SingleCursor } from "./single.ts";
import { SortCursor } from "./sort.ts";
import { TableScanCursor, WithTableCursor } from "./table.ts";
import { UnnestCursor } from "./unnest.ts";
import { windowCursor } from "./window.ts";

type CursorFactory<Operator> = (plan: Operator, run: Run) => Cursor;

/** One row for each physical operator. A kind that has none does not compile. */
const CURSORS: { readonly [Kind in PhysicalPlan["kind"]]: CursorFactory<Physical<Kind>> } = {
  aggregate: (plan, run) => new AggregateCursor(plan, run),
  apply: (plan, run) => new ApplyCursor(plan, run),
  distinct: (plan, run) => new DistinctCursor(plan, run),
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
  setOperation: (plan, run) => new SetOperationCursor(plan, run),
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
