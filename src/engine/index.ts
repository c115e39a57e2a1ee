import { bind } from "../binder/index.ts";
import type { Budget } from "../common/budget.ts";
import { badRequest } from "../common/errors.ts";
import { limitExceeded } from "../common/limits.ts";
import type { PlannedQuery } from "../plan/statement.ts";
import { planQuery } from "../planner/index.ts";
import type { GraphReader, GraphWriter } from "../storage/graph.ts";
import type { Value } from "../values/value.ts";
import { execute } from "./execute.ts";
import { explain, profile } from "./explain.ts";
import { findPlan, keepPlan, planKey } from "./plan-cache.ts";
import { prepare } from "./prepare.ts";
import type { QueryRequest, QueryResult } from "./query.ts";
import { runSchemaCommand } from "./schema-commands.ts";

export { type Prepared, prepare } from "./prepare.ts";
export type { QueryRequest, QueryResult } from "./query.ts";

const NO_PARAMETERS: ReadonlyMap<string, Value> = new Map();

/** The whole pipeline: parse, bind, plan, run. A statement that writes needs a `GraphWriter`. */
export function runQuery(request: QueryRequest, graph: GraphReader | GraphWriter | null, budget: Budget): QueryResult {
  const { limits } = budget;
  const { text, dialect, parameters = NO_PARAMETERS, timeZone = "UTC", optimize = true } = request;
  try {
    const parsed = prepare(text, dialect, limits);
    const catalog = graph?.catalog ?? null;
    const key = planKey(parsed, parameters, timeZone, optimize, catalog);

    let planned: PlannedQuery | undefined = findPlan(key);
    if (planned === undefined) {
      const bound = bind(parsed, { catalog, parameters, timeZone, limits });
      if (bound.kind !== "query") {
        if (graph === null) throw badRequest("This statement needs a graph, but none is named");
        if (parsed.explain !== null) throw badRequest("Only a query can be explained");
        return runSchemaCommand(bound, graph);
      }
      planned = planQuery(bound, { graph, dialect: parsed.dialect, writes: parsed.hasWrites, optimize, budget });
      if (bound.cacheable) keepPlan(key, planned, parsed);
    }

    const { slotCount } = planned;
    const options = { dialect: parsed.dialect, writes: parsed.writes, timeZone, parameters, slotCount, graph, budget };
    if (parsed.explain === "explain") return explain(planned);
    return parsed.explain === "profile" ? profile(planned, options) : execute(planned, options);
  } catch (error) {
    // Every phase recurses over the query, and a long chain of statements is as deep as a nested one.
    throw error instanceof RangeError && /call stack/.test(error.message) ? limitExceeded("nesting", limits) : error;
  }
}
