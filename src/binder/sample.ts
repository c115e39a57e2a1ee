import { invalidQuery } from "../common/errors.ts";
import { didYouMean } from "../common/suggest.ts";
import type { SampleClause } from "../language/ast.ts";
import type { Expr } from "../plan/expression.ts";
import type { Logical, LogicalPlan } from "../plan/plan.ts";
import { isNumber, toNumber } from "../values/numbers.ts";
import { FLOAT64, INT64 } from "../values/type.ts";
import { requireGroupable } from "./coercion.ts";
import type { BindContext } from "./context.ts";
import { bindConstant } from "./ordering.ts";
import type { Scope } from "./scope.ts";
import type { Column } from "./table.ts";

const METHODS: ReadonlyMap<string, Logical<"sample">["method"]> = new Map([
  ["BERNOULLI", "bernoulli"],
  ["SYSTEM", "bernoulli"],
  ["RESERVOIR", "reservoir"],
]);

/** Gives the sampled plan, and the columns that it adds: the weight, if it is asked for. */
export function bindSample(
  context: BindContext,
  clause: SampleClause,
  input: LogicalPlan,
  scope: Scope,
): { readonly plan: LogicalPlan; readonly added: Column[] } {
  const { place } = clause;
  const method = METHODS.get(clause.method);
  if (method === undefined) {
    throw invalidQuery(`Unknown sampling method ${clause.method}`, place, didYouMean(clause.method, METHODS.keys()));
  }
  const inRows = method === "reservoir";
  if (inRows !== (clause.unit === "rows")) {
    throw invalidQuery(`The size of a ${clause.method} sample is given in ${inRows ? "ROWS" : "PERCENT"}`, place);
  }
  if (!inRows && clause.partitionBy.length > 0) throw invalidQuery("Only RESERVOIR takes PARTITION BY", place);

  const size = bindConstant(context, clause.size, inRows ? INT64 : FLOAT64, "The size of a sample", scope);
  if (inRows) requireWithin(size, Number.POSITIVE_INFINITY, "The number of rows must be 0 or more");
  else requireWithin(size, 100, "The percentage must be between 0 and 100");
  const seed = clause.seed && bindConstant(context, clause.seed, INT64, "The seed of REPEATABLE", scope);
  if (seed !== null) requireWithin(seed, Number.POSITIVE_INFINITY, "The seed of REPEATABLE must be 0 or more");
  const partitionBy = clause.partitionBy.map((key) => context.bind.expression(context, key, scope.in("TABLESAMPLE")));
  for (const key of partitionBy) requireGroupable(context, key, "PARTITION BY");

  const weight = clause.weight && { name: clause.weight.text, value: context.newColumn(clause.weight.text, FLOAT64) };
  return {
    plan: { kind: "sample", input, method, size, partitionBy, seed, weightSlot: weight?.value.slot ?? null },
    added: weight ? [weight] : [],
  };
}

/** A parameter is checked when the query runs. */
function requireWithin(expr: Expr, most: number, message: string): void {
  if (expr.kind !== "constant") return;
  const amount = isNumber(expr.value) ? toNumber(expr.value) : Number.NaN;
  if (!(amount >= 0 && amount <= most)) throw invalidQuery(message, expr.place);
}
