import { GqlError } from "../common/errors.ts";
import { forgetMirror } from "../edge/index.ts";
import type { GraphCommand } from "../language/ast.ts";
import type { Env } from "../objects/env.ts";
import { callGraph, type GraphAddress, objectId } from "../objects/rpc.ts";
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

/** Retried only with a key, since the graph may have been created again in between. */
export async function drop(env: Env, address: GraphAddress, key: string | undefined): Promise<boolean> {
  const dropped = await callGraph(env, address, key !== undefined, (graph) => graph.drop(address, key));
  forgetMirror(objectId(env, address));
  return dropped;
}

export async function runGraphCommand(caller: Caller, command: GraphCommand): Promise<void> {
  const address = caller.addressOf(command.name, true);
  const key = caller.idempotencyKey();
  if (command.kind === "dropGraph") {
    if (!(await drop(caller.env, address, key)) && !command.ifExists) throw graphNotFound(command.name);
    return;
  }
  const repeatable = command.ifNotExists || key !== undefined;
  const created = await callGraph(caller.env, address, repeatable, (graph) => graph.create(address, key));
  if (created || command.ifNotExists) return;
  throw new GqlError("constraint_violation", `A graph named ${command.name} exists already`, {
    hint: "Add IF NOT EXISTS.",
  });
}
