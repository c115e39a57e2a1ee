import type { CallContext, Evaluator, LambdaEvaluator, ResolvedScalar } from "../../functions/callable.ts";
import { BOOL, PATH, type Type } from "../../values/type.ts";
import { EdgeRef, NodeRef, PathValue, type Value } from "../../values/value.ts";

/** Functions that only the planner calls, to put together a path that it matched in pieces. */
function callee(name: string, type: Type, apply: (pieces: readonly Value[]) => Value): ResolvedScalar {
  return {
    name,
    type,
    argumentTypes: [],
    volatile: false,
    infallible: true,
    compile(args: readonly LambdaEvaluator[], { budget }: CallContext): Evaluator {
      return () => {
        const pieces = args.map((argument) => argument());
        for (const piece of pieces) budget.step(piece instanceof PathValue ? piece.nodes.length : 1);
        return apply(pieces);
      };
    },
  };
}

/** The pieces are the first node, and then edges each with its far node, and subpaths. */
function joinPieces(pieces: readonly Value[]): PathValue {
  const nodes = pieces.flatMap((piece) => {
    if (piece instanceof PathValue) return piece.nodes.slice(1);
    return piece instanceof NodeRef ? [piece.node] : [];
  });
  return new PathValue(nodes, edgesOf(pieces));
}

function edgesOf(pieces: readonly Value[]): number[] {
  return pieces.flatMap((piece) => {
    if (piece instanceof PathValue) return piece.edges;
    return piece instanceof EdgeRef ? [piece.edge] : [];
  });
}

function allDifferent(ids: readonly number[]): boolean {
  return new Set(ids).size === ids.length;
}

export const JOIN_PATH = callee("PATH", PATH, joinPieces);

export const DIFFERENT_EDGES = callee("DIFFERENT_EDGES", BOOL, (pieces) => allDifferent(edgesOf(pieces)));

export const ACYCLIC = callee("ACYCLIC", BOOL, (pieces) => allDifferent(joinPieces(pieces).nodes));

export const SIMPLE = callee("SIMPLE", BOOL, (pieces) => {
  const { nodes } = joinPieces(pieces);
  return allDifferent(nodes.slice(1)) && allDifferent(nodes.slice(0, -1));
});
