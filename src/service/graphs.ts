import { GqlError } from "../common/errors.ts";
import { forgetMirror } from "../edge/index.ts";
import type { GraphCommand } from "../language/ast.ts";
import type { Env } from "../objects/env.ts";
import { callGraph, type GraphAddress, objectName } from "../objects/rpc.ts";
import type { Caller } from "./caller.ts";

/** An object does not know the name of a graph that it does not hold. */
export function naming({ graph }: GraphAddress): (error: unknown) => never {
  return (error) => {
    throw error instanceof GqlError && error.code === "graph_not_found" ? graphNotFound(graph) : error;
  };
}

export function graphNotFound(graph: string): GqlError {
  return new GqlError("graph_not_found", `There is no graph named ${graph}`, {
    hint: `CREATE GRAPH ${graph} creates it.`,
  });
}

/** Not retried: the graph may have been created again in between. */
export async function drop(env: Env, address: GraphAddress): Promise<boolean> {
  const dropped = await callGraph(env, address, false, (graph) => graph.drop(address));
  forgetMirror(objectName(address));
  return dropped;
}

export async function runGraphCommand(caller: Caller, command: GraphCommand): Promise<void> {
  const address = caller.addressOf(command.name, true);
  if (command.kind === "dropGraph") {
    if (!(await drop(caller.env, address)) && !command.ifExists) throw graphNotFound(command.name);
    return;
  }
  const created = await callGraph(caller.env, address, command.ifNotExists, (graph) => graph.create(address));
  if (created || command.ifNotExists) return;
  throw new GqlError("constraint_violation", `A graph named ${command.name} exists already`, {
    hint: "Add IF NOT EXISTS.",
  });
}
