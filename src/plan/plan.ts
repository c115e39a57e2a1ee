/*
 * A plan is a tree of operators, as plain data. Each operator makes rows by setting slots, and passes on its input's
 * slots unless it says otherwise. `MATCH (p:Person)-[:Knows]->(q) WHERE p.id = 1 RETURN q.name LIMIT 3` is:
 *
 *   logical, from the binder        physical, from the planner
 *   limit 3                         limit 3
 *   └─ match (p)-[:Knows]->(q)      └─ expand (p)-[:Knows]->(q)
 *      └─ single                       └─ filter p.id = 1
 *                                         └─ scan p, by an index on id
 *                                            └─ single
 */

import type { Expr, Memoizable, Slot } from "./expression.ts";
import type { Aggregate, Weighted } from "./operators/aggregate.ts";
import type { Apply } from "./operators/apply.ts";
import type { BatchScan } from "./operators/batch-scan.ts";
import type { Distinct } from "./operators/distinct.ts";
import type { Endpoints } from "./operators/endpoints.ts";
import type { Expand } from "./operators/expand.ts";
import type { Extend } from "./operators/extend.ts";
import type { Factor } from "./operators/factor.ts";
import type { Filter } from "./operators/filter.ts";
import type { Join, JoinMethod } from "./operators/join.ts";
import type { Limit } from "./operators/limit.ts";
import type { Match } from "./operators/match.ts";
import type { CallMethod, ProcedureCall } from "./operators/procedure-call.ts";
import type { RaiseDeferred } from "./operators/raise-deferred.ts";
import type { Recursive } from "./operators/recursive.ts";
import type { Sample } from "./operators/sample.ts";
import type { Scan } from "./operators/scan.ts";
import type { Search } from "./operators/search.ts";
import type { SemiJoin } from "./operators/semi-join.ts";
import type { SetOperation } from "./operators/set-operation.ts";
import type { Single } from "./operators/single.ts";
import type { Sort, SortMethod } from "./operators/sort.ts";
import type { TableScan, WithTable } from "./operators/table.ts";
import type { Traverse } from "./operators/traverse.ts";
import type { Unnest } from "./operators/unnest.ts";
import type { Window } from "./operators/window.ts";
import type { Write } from "./operators/write.ts";

/** What a query asks for. GQL and SQL bind to the same operators. */
export type LogicalPlan =
  | Single
  | Match
  | Filter<LogicalPlan>
  | Extend<LogicalPlan>
  | Unnest<LogicalPlan>
  | ProcedureCall<LogicalPlan>
  | Apply<LogicalPlan>
  | Join<LogicalPlan>
  | Aggregate<LogicalPlan>
  | Distinct<LogicalPlan>
  | Sort<LogicalPlan>
  | Limit<LogicalPlan>
  | SetOperation<LogicalPlan>
  | Window<LogicalPlan>
  | WithTable<LogicalPlan>
  | TableScan
  | Recursive<LogicalPlan>
  | Sample<LogicalPlan>
  | Write<LogicalPlan>;

/** How to compute it. Every operator here has a cursor, and there is no `match`. */
export type PhysicalPlan = (
  | Single
  | Scan
  | BatchScan
  | Endpoints
  | Expand
  | Traverse
  | Search
  | Factor
  | RaiseDeferred
  | SemiJoin
  | Filter<PhysicalPlan>
  | Extend<PhysicalPlan>
  | Unnest<PhysicalPlan>
  | (ProcedureCall<PhysicalPlan> & CallMethod)
  | (Apply<PhysicalPlan> & Memoizable)
  | (Join<PhysicalPlan> & JoinMethod & StoresRows)
  | (Aggregate<PhysicalPlan> & Weighted)
  | Distinct<PhysicalPlan>
  | (Sort<PhysicalPlan> & SortMethod & StoresRows)
  | Limit<PhysicalPlan>
  | SetOperation<PhysicalPlan>
  | (Window<PhysicalPlan> & StoresRows)
  | WithTable<PhysicalPlan>
  | TableScan
  | Recursive<PhysicalPlan>
  | (Sample<PhysicalPlan> & StoresRows)
  | (Write<PhysicalPlan> & StoresRows)
) & { readonly estimatedRows?: number };

/** For code that treats both phases alike. */
export type Plan = LogicalPlan | PhysicalPlan;

export type Logical<Kind extends LogicalPlan["kind"]> = Extract<LogicalPlan, { readonly kind: Kind }>;
export type Physical<Kind extends PhysicalPlan["kind"]> = Extract<PhysicalPlan, { readonly kind: Kind }>;

export type WithInput<Phase extends Plan> = Extract<Phase, { readonly input: Plan }>;

export interface StoresRows {
  /** The slots to store with each row: those that later operators read. */
  readonly carry: readonly Slot[];
}

/** A plan and the values that each of its rows gives. */
export interface Relation<Phase extends Plan> {
  readonly plan: Phase;
  readonly columns: readonly Expr[];
}
