import { ledger } from "../common/ledger.ts";
import { limitsOf } from "../objects/env.ts";
import type { ErrorBody } from "../protocol/failure.ts";
import type { Agent } from "./agent.ts";
import { describeGraph, listGraphs } from "./graphs.ts";
import { readQuery, writeQuery } from "./queries.ts";
import { cappedError } from "./results.ts";
import type { Tools } from "./server.ts";

export type { Agent };

/** The library's schemas and code, as measured on the heap. They stay for the life of the isolate. */
const LIBRARY_BYTES = 4 * 1024 * 1024;

let isCounted = false;

/**
 * Answers one message of the Model Context Protocol, of the stateless revision 2026-07-28 or of an earlier one. The
 * caller has checked the token and the origin, and has parsed the request's body.
 */
export async function answerMcp(agent: Agent, request: Request, message: unknown): Promise<Response> {
  // The library builds its schemas as it loads, which start-up and other requests should not wait for.
  const { serve } = await import("./server.ts");
  if (!isCounted) ledger.setAside(LIBRARY_BYTES);
  isCounted = true;
  return serve(toolsOf(agent), request, message);
}

function toolsOf(agent: Agent): Tools {
  return {
    listGraphs: () => listGraphs(agent),
    describeGraph: (graph) => describeGraph(agent, graph),
    readQuery: (fields) => readQuery(agent, fields),
    writeQuery: agent.mayWrite ? (fields) => writeQuery(agent, fields) : null,
    report: (thrown) => cappedError(withToolHint(agent.report(thrown)), limitsOf(agent.env)),
  };
}

/** Told only how to create a graph, a model that misspelt a name would make a second one. */
function withToolHint(error: ErrorBody): ErrorBody {
  if (error.code !== "graph_not_found") return error;
  return { ...error, hint: `list_graphs gives those that exist. ${error.hint ?? ""}`.trimEnd() };
}
