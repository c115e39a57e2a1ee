import { absorbError } from "../../common/budget.ts";
import type { Evaluator } from "../../functions/callable.ts";
import type { Expr } from "../../plan/expression.ts";
import type { NearestAccess } from "../../plan/operators/scan.ts";
import type { IdCursor, NearestQuery } from "../../storage/graph.ts";
import { isJsonObject } from "../../values/json/model.ts";
import { toNumber } from "../../values/numbers.ts";
import { JsonValue, type Value } from "../../values/value.ts";
import { denseVector, vectorSteps } from "../../values/vectors.ts";
import type { Run } from "../cursor.ts";

/**
 * `find` gives the candidates of the access's filter, or every element. With no vector to search for, those are all
 * tried: the function then gives NULL or raises its error.
 */
export function compileNearestAccess(access: NearestAccess, find: () => IdCursor, run: Run): () => IdCursor {
  const probe = run.evaluator(access.probe.value);
  const options = access.options && run.evaluator(access.options);
  const radius = access.radius && compileMeasure(run.evaluator(access.radius.limit), access.radius.minuend, run);
  const lastWanted = compileMeasure(() => run.frame[access.cutoff.limit], access.cutoff.minuend, run);
  const filter = access.filter && { find, isNarrow: access.filter.isNarrow };
  const newQuery = (): NearestQuery | null => {
    const vector = denseVector(probe());
    if (vector === null) return null;
    run.budget.step(2 * vectorSteps(vector.length));
    const first = radius?.() ?? null;
    // Each row that reaches the sort is within the radius, so its cutoff is the tighter one.
    const cutoff = (): number | null => lastWanted() ?? first;
    return { vector, leastPartitions: leavesToSearch(options?.() ?? null), cutoff, filter };
  };
  return () => {
    let query: NearestQuery | null = null;
    try {
      query = newQuery();
    } catch (error) {
      absorbError(error, run.budget);
    }
    return query === null ? find() : run.graph.nearest(access.index, query);
  };
}

/** The measure that a threshold stands for. Null where there is none yet, or it limits nothing. */
function compileMeasure(evaluateLimit: Evaluator, minuend: Expr | null, run: Run): () => number | null {
  const evaluateMinuend = minuend && run.evaluator(minuend);
  return () => {
    const limit = evaluateLimit();
    if (limit === null) return null;
    const measure = evaluateMinuend === null ? toNumber(limit) : toNumber(evaluateMinuend()) - toNumber(limit);
    return Number.isFinite(measure) ? measure : null;
  };
}

/** Spanner's one option, as in `options => JSON '{"num_leaves_to_search": 10}'`. */
function leavesToSearch(options: Value): number {
  const json = options instanceof JsonValue ? options.json : null;
  const leaves = isJsonObject(json) ? json.get("num_leaves_to_search") : null;
  return typeof leaves === "number" ? leaves : 0;
}
