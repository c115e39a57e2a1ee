import { invalidQuery } from "../../common/errors.ts";
import type { PrivacyClause } from "../../language/ast.ts";
import { column, filtered } from "../../plan/build.ts";
import type { Expr } from "../../plan/expression.ts";
import { BOOL, INT64 } from "../../values/type.ts";
import type { Privacy } from "../clause.ts";
import { constant } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { aggregateCall } from "../expression/aggregate.ts";
import type { Scope } from "../scope.ts";
import { NoisyAggregation } from "./noisy-aggregation.ts";
import { Options } from "./options.ts";

/** The aggregates that give away no single row's value. */
const SUMMARIES =
  /^(APPROX_COUNT_DISTINCT|AVG|COUNT(IF)?|LOGICAL_(AND|OR)|SUM|(COVAR|STDDEV|VAR)_(POP|SAMP)|STDDEV|VARIANCE)$/;

/** `scope` holds the columns of the SELECT's FROM clause. */
export function bindPrivacy(context: BindContext, clause: PrivacyClause, scope: Scope): Privacy {
  const options = new Options(context, clause, scope);
  const unit = options.unit();
  if (clause.method === "AGGREGATION_THRESHOLD") return thresholding(context, unit, options.count("threshold"));
  return new NoisyAggregation(context, clause.method, unit, options.noise(), clause.place);
}

/** Exact results, for the groups that have enough different units. */
function thresholding(context: BindContext, unit: Expr, threshold: number): Privacy {
  return {
    rowValues: [],
    bindCall({ name, groupBy, having, place }) {
      if (SUMMARIES.test(name) && !groupBy && !having) return null;
      const subject = SUMMARIES.test(name) ? `${name} with ${groupBy ? "GROUP BY" : "HAVING"}` : name;
      throw invalidQuery(`${subject} is not allowed with AGGREGATION_THRESHOLD`, place);
    },
    rewrite(aggregate) {
      const units = { ...aggregateCall(context, "COUNT", [unit]), distinct: true };
      const [left, right] = [column(units.slot, INT64), constant(Math.min(threshold, Number.MAX_SAFE_INTEGER), INT64)];
      const isLargeEnough: Expr = { kind: "compare", operator: ">=", left, right, type: BOOL };
      return filtered({ ...aggregate, calls: [...aggregate.calls, units] }, [isLargeEnough]);
    },
  };
}
