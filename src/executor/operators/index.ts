import type { Plan } from "../../plan/operator.ts";
import type { Cursor, Run } from "../cursor.ts";
import { EndpointsCursor } from "../graph/endpoints.ts";
import { ExpandCursor } from "../graph/expand.ts";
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
import { recursiveCursor } from "./recursive.ts";
import { sampleCursor } from "./sample.ts";
import { SetOperationCursor } from "./set-operation.ts";
import { SingleCursor } from "./single.ts";
import { SortCursor } from "./sort.ts";
import { TableScanCursor, WithTableCursor } from "./table.ts";
import { UnnestCursor } from "./unnest.ts";
import { windowCursor } from "./window.ts";

export function buildCursor(plan: Plan, run: Run): Cursor {
  switch (plan.kind) {
    case "single":
      return new SingleCursor(run);
    case "scan":
      return new ScanCursor(plan, run);
    case "expand":
      return new ExpandCursor(plan, run);
    case "endpoints":
      return new EndpointsCursor(plan, run);
    case "traverse":
      return traverseCursor(plan, run);
    case "search":
      return searchCursor(plan, run);
    case "factor":
      return new FactorCursor(plan, run);
    case "filter":
      return new FilterCursor(plan, run);
    case "extend":
      return new ExtendCursor(plan, run);
    case "unnest":
      return new UnnestCursor(plan, run);
    case "apply":
      return new ApplyCursor(plan, run);
    case "join":
      return new JoinCursor(plan, run);
    case "aggregate":
      return new AggregateCursor(plan, run);
    case "distinct":
      return new DistinctCursor(plan, run);
    case "sort":
      return new SortCursor(plan, run);
    case "limit":
      return new LimitCursor(plan, run);
    case "setOperation":
      return new SetOperationCursor(plan, run);
    case "window":
      return windowCursor(plan, run);
    case "withTable":
      return new WithTableCursor(plan, run);
    case "tableScan":
      return new TableScanCursor(plan, run);
    case "recursive":
      return recursiveCursor(plan, run);
    case "sample":
      return sampleCursor(plan, run);
    case "write":
      return writeCursor(plan, run);
    case "match":
      throw new Error("Expected the planner to replace every match");
  }
}
