import type { Plan } from "../plan.ts";
import { AGGREGATE } from "./aggregate.ts";
import { APPLY } from "./apply.ts";
import { BATCH_SCAN } from "./batch-scan.ts";
import type { OperatorDefinition } from "./definition.ts";
import { DISTINCT } from "./distinct.ts";
import { ENDPOINTS } from "./endpoints.ts";
import { EXPAND } from "./expand.ts";
import { EXTEND } from "./extend.ts";
import { FACTOR } from "./factor.ts";
import { FILTER } from "./filter.ts";
import { JOIN } from "./join.ts";
import { LIMIT } from "./limit.ts";
import { MATCH } from "./match.ts";
import { PROCEDURE_CALL } from "./procedure-call.ts";
import { RAISE_DEFERRED } from "./raise-deferred.ts";
import { RECURSIVE } from "./recursive.ts";
import { SAMPLE } from "./sample.ts";
import { SCAN } from "./scan.ts";
import { SEARCH } from "./search.ts";
import { SEMI_JOIN } from "./semi-join.ts";
import { SET_OPERATION } from "./set-operation.ts";
import { SINGLE_ROW } from "./single.ts";
import { SORT } from "./sort.ts";
import { TABLE_SCAN, WITH_TABLE } from "./table.ts";
import { TRAVERSE } from "./traverse.ts";
import { UNNEST } from "./unnest.ts";
import { WINDOW } from "./window.ts";
import { WRITE } from "./write.ts";

type Row<Kind> = OperatorDefinition<Extract<Plan, { readonly kind: Kind }>, { readonly kind: Kind }>;

/** One row for each kind of operator, logical or physical. A kind that has none does not compile. */
const OPERATORS: { readonly [Kind in Plan["kind"]]: Row<Kind> } = {
  aggregate: AGGREGATE,
  apply: APPLY,
  batchScan: BATCH_SCAN,
  distinct: DISTINCT,
  endpoints: ENDPOINTS,
  expand: EXPAND,
  extend: EXTEND,
  factor: FACTOR,
  filter: FILTER,
  join: JOIN,
  limit: LIMIT,
  match: MATCH,
  procedureCall: PROCEDURE_CALL,
  raiseDeferred: RAISE_DEFERRED,
  recursive: RECURSIVE,
  sample: SAMPLE,
  scan: SCAN,
  search: SEARCH,
  semiJoin: SEMI_JOIN,
  setOperation: SET_OPERATION,
  single: SINGLE_ROW,
  sort: SORT,
  tableScan: TABLE_SCAN,
  traverse: TRAVERSE,
  unnest: UNNEST,
  window: WINDOW,
  withTable: WITH_TABLE,
  write: WRITE,
};

export function definitionOf<Operator extends Plan>(operator: Operator): OperatorDefinition<Operator> {
  return OPERATORS[operator.kind] as Row<Plan["kind"]> as OperatorDefinition<Operator>;
}
