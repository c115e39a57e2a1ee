import { absorbError } from "../../common/budget.ts";
import type { NearestAccess, Radius } from "../../plan/operators/scan.ts";
import type { IdCursor, NearestQuery } from "../../storage/graph.ts";
import { isJsonObject } from "../../values/json/model.ts";
import { toNumber } from "../../values/numbers.ts";
import { JsonValue, type Value } from "../../values/value.ts";
import { denseVector, vectorSteps } from "../../values/vectors.ts";
import type { Run } from "../cursor.ts";

/** With no vector to search for, every element is a candidate: the function then gives NULL or raises its error. */
export function compileNearestAccess(access: NearestAccess, scanAll: () => IdCursor, run: Run): () => IdCursor {
  const probe = run.evaluator(access.probe.value);
  const options = access.options && run.evaluator(access.options);
  const radius = access.radius && compileRadius(access.radius, run);
  const newQuery = (): NearestQuery | null => {
    const vector = denseVector(probe());
    if (vector === null) return null;
    run.budget.step(2 * vectorSteps(vector.length));
    const first = radius?.() ?? null;
    // Each row that reaches the sort is within the radius, so its cutoff is the tighter one.
    const cutoff = (): number | null => (run.frame[access.cutoff] as number | null) ?? first;
    return { vector, leastPartitions: leavesToSearch(options?.() ?? null), cutoff };
  };
  return () => {
    let query: NearestQuery | null = null;
    try {
      query = newQuery();
    } catch (error) {
      absorbError(error, run.budget);
    }
    return query === null ? scanAll() : run.graph.nearest(access.index, query);
  };
}

function compileRadius({ limit, minuend }: Radius, run: Run): () => number | null {
  const evaluateLimit = run.evaluator(limit);
  const evaluateMinuend = minuend && run.evaluator(minuend);
  return () => {
    const bound = toNumber(evaluateLimit());
    const radius = evaluateMinuend === null ? bound : toNumber(evaluateMinuend()) - bound;
    return Number.isFinite(radius) ? radius : null;
  };
}

/** Spanner's one option, as in `options => JSON '{"num_leaves_to_search": 10}'`. */
function leavesToSearch(options: Value): number {
  const json = options instanceof JsonValue ? options.json : null;
  const leaves = isJsonObject(json) ? json.get("num_leaves_to_search") : null;
  return typeof leaves === "number" ? leaves : 0;
}
