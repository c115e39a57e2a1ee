import type { Budget } from "../common/budget.ts";
import { badRequest } from "../common/errors.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import { stopMetering } from "../plan/traversal-meter.ts";
import type { GraphReader, GraphWriter } from "../storage/graph.ts";
import type { Value } from "../values/value.ts";
import { compile, compileBudgetOf } from "./compile.ts";
import { execute } from "./execute.ts";
import { explain, profile } from "./explain.ts";
import { findPrepared, type Prepared, prepare } from "./prepare.ts";
import type { QueryRequest, QueryResult } from "./query.ts";
import { runSchemaCommand } from "./schema-commands.ts";
import { relocate, withLiterals } from "./template.ts";

export { type Prepared, prepare } from "./prepare.ts";
export type { QueryRequest, QueryResult } from "./query.ts";

type Graph = GraphReader | GraphWriter | null;

const NO_PARAMETERS: ReadonlyMap<string, Value> = new Map();

/** The whole pipeline: parse, bind, plan, run. A statement that writes needs a `GraphWriter`. */
export function runQuery(request: QueryRequest, graph: Graph, budget: Budget): QueryResult {
  const { limits } = budget;
  const { text, dialect, derivation } = request;
  stopMetering();
  let prepared = findPrepared(text, dialect);
  try {
    prepared ??= prepare(text, dialect, limits, { budget: compileBudgetOf(budget), derivation });
    const result = start(prepared, request, graph, budget);
    const nextRow = (): Value[] | null => {
      stopMetering();
      try {
        return result.nextRow();
      } catch (error) {
        throw reported(error, prepared, limits);
      }
    };
    return { columns: result.columns, warnings: result.warnings, nextRow };
  } catch (error) {
    throw reported(error, prepared, limits);
  }
}

function start(prepared: Prepared, request: QueryRequest, graph: Graph, budget: Budget): QueryResult {
  const { parameters: given = NO_PARAMETERS, timeZone = "UTC", optimize = true, sharesPlans = true } = request;
  const compiled = compile(prepared, { graph, parameters: given, timeZone, optimize, sharesPlans, budget });
  if (!("planned" in compiled)) {
    if (graph === null) throw badRequest("This statement needs a graph, but none is named");
    if (prepared.explain !== null) throw badRequest("Only a query can be explained");
    return runSchemaCommand(compiled, graph);
  }

  const { planned } = compiled;
  const { dialect, writes, shape } = prepared;
  // The run keeps its plan alive, whether or not the cache does.
  budget.carry(compiled.bytes);
  const parameters = compiled.takesLiterals && shape !== null ? withLiterals(given, shape) : given;
  const options = { dialect, writes, timeZone, parameters, slotCount: planned.slotCount, graph, budget };
  if (prepared.explain === "explain") return explain(planned);
  return prepared.explain === "profile" ? profile(planned, options) : execute(planned, options);
}

/** An error as the sender of this statement should see it. */
function reported(error: unknown, prepared: Prepared | undefined, limits: Limits): unknown {
  // Every phase recurses over the query, and a long chain of statements is as deep as a nested one.
  if (error instanceof RangeError && /call stack/.test(error.message)) return limitExceeded("nesting", limits);
  if (prepared?.shape) relocate(error, prepared.shape);
  return error;
}
