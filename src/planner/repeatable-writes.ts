/*
 * Whether writing for the same row twice leaves the graph as writing once does. `DELETE b` and `SET b.seen = TRUE` do,
 * so they need only the different rows of their input. `INSERT` and `SET b.n = b.n + 1` do not.
 */

import { exprDependencies } from "../plan/dependencies.ts";
import type { Expr, Slot } from "../plan/expression.ts";
import type { Merge, WriteAction } from "../plan/operators/write.ts";
import type { Logical, LogicalPlan } from "../plan/plan.ts";
import { definedSlots } from "../plan/slots.ts";
import { operandsOf } from "../plan/traverse.ts";
import { containsType, isGraphType } from "../values/type-rules.ts";
import type { Demand } from "./context.ts";

type IsWritten = (property: string) => boolean;

/** What a write needs of its input's rows, given what is demanded of its own. */
export function rowsToWrite({ actions }: Logical<"write">, demand: Demand): Demand["rows"] {
  const names = new Set(actions.flatMap((action) => (action.kind === "setProperty" ? action.name.toLowerCase() : [])));
  const writesAny = actions.some(({ kind }) => kind === "setProperties");
  const isWritten: IsWritten = (property) => writesAny || names.has(property.toLowerCase());
  const isIdempotent = (action: WriteAction | Merge<LogicalPlan>): boolean =>
    action.kind === "merge" ? isIdempotentMerge(action, demand.slots) : isIdempotentChange(action, isWritten);
  return demand.rows === "distinct" && actions.every(isIdempotent) ? "distinct" : "all";
}

function isIdempotentChange(action: WriteAction, isWritten: IsWritten): boolean {
  if (action.kind === "insertNode" || action.kind === "insertEdge") return false;
  // Nothing is deleted until every row has been read.
  if (action.kind === "delete") return !exprDependencies(action.element).volatile;
  if (action.element.kind !== "column") return false;
  if (action.kind === "setProperty") return isSteady(action.value, isWritten);
  return action.kind !== "setProperties" || isSteady(action.record, isWritten);
}

/** A repeat finds what the first row made. It may find more than that row did, so nothing may read what it finds. */
function isIdempotentMerge({ search, create, onMatch }: Merge<LogicalPlan>, demanded: ReadonlySet<Slot>): boolean {
  const onlyInserts = create.every(
    (action) => "properties" in action && action.properties.every(({ value }) => isSteady(value, () => false)),
  );
  return onlyInserts && onMatch.length === 0 && !definedSlots(search).some((slot) => demanded.has(slot));
}

/** Whether the write cannot change the value. It sees the graph only through properties that are not written. */
function isSteady(value: Expr, isWritten: IsWritten): boolean {
  if (exprDependencies(value).volatile || value.kind === "subquery") return false;
  if (value.kind === "property") return value.element.kind === "column" && !value.names.some(isWritten);
  if (value.kind === "column") return !containsType(value.type, (type) => isGraphType(type) || type.kind === "ANY");
  return operandsOf(value).every((operand) => isSteady(operand, isWritten));
}
