import type { Budget } from "../common/budget.ts";
import { stopMetering } from "../common/compile-meter.ts";
import { badRequest } from "../common/errors.ts";
import { limitExceeded } from "../common/limits.ts";
import type { RunOptions } from "../executor/run.ts";
import type { PlannedQuery, SchemaCommand } from "../plan/statement.ts";
import type { GraphReader, GraphWriter } from "../storage/graph.ts";
import type { Value } from "../values/value.ts";
import { compile, compileBudgetOf } from "./compile.ts";
import { execute } from "./execute.ts";
import { explain, profile } from "./explain.ts";
import { withFittingHint } from "./limit-hints.ts";
import type { CompiledQuery } from "./plan-cache.ts";
import { findPrepared, type Prepared, prepare } from "./prepare.ts";
import type { QueryRequest, QueryResult } from "./query.ts";
import { runSchemaCommand } from "./schema-commands.ts";
import { relocate, withLiterals } from "./template.ts";

export { withFittingHint } from "./limit-hints.ts";
export { type Prepared, prepare } from "./prepare.ts";
export type { Delivery, QueryRequest, QueryResult } from "./query.ts";

type Graph = GraphReader | GraphWriter | null;

const NO_PARAMETERS: ReadonlyMap<string, Value> = new Map();

/** The whole pipeline: parse, bind, plan, run. A statement that writes needs a `GraphWriter`. */
export function runQuery(request: QueryRequest, graph: Graph, budget: Budget): QueryResult {
  const { text, dialect, derivation, delivery, parameters = NO_PARAMETERS } = request;
  const { timeZone = "UTC", optimize = true, sharesPlans = true } = request;
  let prepared = findPrepared(text, dialect);
  let planned: PlannedQuery | undefined;

  /** Gives an error the place and the hint that fit this very statement. */
  const reporting = <Result>(work: () => Result): Result => {
    stopMetering();
    try {
      return work();
    } catch (error) {
      // Every phase recurses over the query, and a long chain of statements is as deep as a nested one.
      if (error instanceof RangeError && /call stack/.test(error.message))
        throw limitExceeded("nesting", budget.limits);
      if (prepared?.shape) relocate(error, prepared.shape);
      throw withFittingHint(error, planned, delivery);
    }
  };

  const { columns, warnings, nextRow } = reporting(() => {
    prepared ??= prepare(text, dialect, budget.limits, { budget: compileBudgetOf(budget), derivation });
    const compiled = compile(prepared, { graph, parameters, timeZone, optimize, sharesPlans, budget });
    if (!("planned" in compiled)) return runCommand(compiled, prepared, graph);
    planned = compiled.planned;
    return runPlan(compiled, prepared, { graph, parameters, timeZone, budget });
  });
  return { columns, warnings, planned, nextRow: () => reporting(nextRow) };
}

function runCommand(command: SchemaCommand, prepared: Prepared, graph: Graph): QueryResult {
  if (graph === null) throw badRequest("This statement needs a graph, but none is named");
  if (prepared.explain !== null) throw badRequest("Only a query can be explained");
  return runSchemaCommand(command, graph);
}

function runPlan(
  { planned, bytes, takesLiterals }: CompiledQuery,
  prepared: Prepared,
  { graph, parameters: given, timeZone, budget }: Pick<RunOptions, "graph" | "parameters" | "timeZone" | "budget">,
): QueryResult {
  const { dialect, writes, shape } = prepared;
  // The run keeps its plan alive, whether or not the cache does.
  budget.carry(bytes);
  const parameters = takesLiterals && shape !== null ? withLiterals(given, shape) : given;
  const options = { dialect, writes, timeZone, parameters, slotCount: planned.slotCount, graph, budget };
  if (prepared.explain === "explain") return explain(planned);
  return prepared.explain === "profile" ? profile(planned, options) : execute(planned, options);
}
