import { conjunction, conjuncts, hasLabel } from "../../plan/build.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import type { EdgeChoice, Restriction } from "../../plan/hop.ts";
import type { HopList, RepeatedHop } from "../../plan/operators/traverse.ts";
import {
  type EdgePart,
  type GroupPart,
  type NodePart,
  opposite,
  type PathMode,
  type PatternPart,
} from "../../plan/pattern.ts";

export const UNRESTRICTED: Restriction = { edges: false, nodes: "free" };

export function restrict(outer: Restriction, mode: PathMode): Restriction {
  if (mode === "TRAIL") return { ...outer, edges: true };
  if (mode === "ACYCLIC") return { ...outer, nodes: "acyclic" };
  return mode === "SIMPLE" && outer.nodes === "free" ? { ...outer, nodes: "simple" } : outer;
}

export function isRestricted({ edges, nodes }: Restriction): boolean {
  return edges || nodes !== "free";
}

export function reverseHop({ direction, label }: EdgeChoice): EdgeChoice {
  return { direction: opposite(direction), label };
}

export function isPlainGroup(part: PatternPart): part is GroupPart & { readonly quantifier: null } {
  return part.kind === "group" && part.quantifier === null;
}

/** A part and all the parts inside it. */
export function allParts(part: PatternPart): PatternPart[] {
  if (part.kind === "union") return [part, ...part.branches.flatMap(allParts)];
  return part.kind === "group" ? [part, ...part.parts.flatMap(allParts)] : [part];
}

export function edgeParts(part: PatternPart): EdgePart[] {
  return allParts(part).filter((inner) => inner.kind === "edge");
}

/** The parts in a row once plain parentheses are taken away. */
export function sequenceOf(part: PatternPart): PatternPart[] {
  return isPlainGroup(part) ? part.parts.flatMap(sequenceOf) : [part];
}

/** The conditions that hold once for the whole part, rather than once for each repetition. */
export function outerConditions(part: PatternPart): Expr[] {
  if (isPlainGroup(part)) return [...part.parts.flatMap(outerConditions), ...conjuncts(part.where)];
  return part.kind === "node" || part.kind === "edge" ? conjuncts(part.where) : [];
}

export function expressionsIn(part: PatternPart): Expr[] {
  return allParts(part).flatMap((inner) => {
    if (inner.kind === "union") return [];
    return [...conjuncts(inner.where), ...(inner.kind === "edge" && inner.cost !== null ? [inner.cost] : [])];
  });
}

/** The node patterns at the start of a sequence, which all stand for one node. */
export function leadingNodes(sequence: readonly PatternPart[]): NodePart[] {
  const end = sequence.findIndex((part) => part.kind !== "node");
  return sequence.slice(0, end < 0 ? undefined : end).filter((part) => part.kind === "node");
}

export function longestPath(part: PatternPart): number {
  if (part.kind === "union") return Math.max(...part.branches.map(longestPath));
  if (part.kind !== "group") return part.kind === "edge" ? 1 : 0;
  const once = part.parts.reduce((sum, inner) => sum + longestPath(inner), 0);
  const repetitions = part.quantifier?.max ?? 1;
  return once === 0 || repetitions === 0 ? 0 : once * repetitions;
}

export interface QuantifiedEdge {
  readonly hop: RepeatedHop;
  readonly min: number;
  readonly max: number;
  readonly lists: readonly HopList[];
}

/** Recognises a quantifier around one edge, which has faster algorithms than an automaton. */
export function asQuantifiedEdge(part: PatternPart, reversed: boolean): QuantifiedEdge | null {
  if (part.kind !== "group" || part.quantifier === null) return null;
  const body: GroupPart = { ...part, quantifier: null };
  const sequence = reversed ? sequenceOf(body).reverse() : sequenceOf(body);
  const [edge, ...others] = sequence.filter((inner) => inner.kind !== "node");
  if (edge?.kind !== "edge" || others.length > 0) return null;
  const groups = allParts(body).filter((inner) => inner.kind === "group");
  if (groups.some(({ pathSlot, mode }) => pathSlot !== null || mode === "ACYCLIC")) return null;

  const nearNodes = leadingNodes(sequence);
  const farNodes = leadingNodes(sequence.toReversed());
  const near = nearNodes.map((node) => node.slot);
  const far = farNodes.map((node) => node.slot);
  if (near.some((slot) => far.includes(slot))) return null;
  const labels = [...nearNodes, ...farNodes].flatMap(({ slot, label }) =>
    label ? [hasLabel("node", slot, label)] : [],
  );
  const condition = conjunction([...labels, ...outerConditions(body)]);
  const direction = reversed ? opposite(edge.direction) : edge.direction;
  const sideOf = (item: Slot): HopList["of"] => (near.includes(item) ? "near" : far.includes(item) ? "far" : "edge");
  const { min, max, lists } = part.quantifier;
  return {
    hop: { near, edge: edge.slot, far, direction, label: edge.label, condition, cost: edge.cost },
    min,
    max,
    lists: lists.map(({ item, list }) => ({ slot: list, of: sideOf(item) })),
  };
}
