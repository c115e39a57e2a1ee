import type { ActiveRestriction } from "../../plan/path-program.ts";
import type { Selector } from "../../plan/pattern.ts";
import { EdgeRef, type ElementKind, NodeRef, PathValue, type Value } from "../../values/value.ts";

/** The last step of a path. Paths that begin alike share their earlier steps. */
export interface LinkedPath {
  readonly node: number;
  readonly edge: number;
  readonly length: number;
  readonly previous: LinkedPath | null;
}

/** A group variable so far, last item first. */
export class ListCell {
  readonly item: Contents;
  readonly element: ElementKind | null;
  readonly previous: ListCell | null;

  constructor(item: Contents, element: ElementKind | null, previous: ListCell | null) {
    this.item = item;
    this.element = element;
    this.previous = previous;
  }
}

export const EMPTY_LIST = new ListCell(null, null, null);

/** What a register holds. Elements are bare ids. */
export type Contents = number | null | ListCell | PathValue;

/** A path that has matched part of a pattern, and waits at an `edge` or `accept` instruction. */
export interface PartialMatch {
  readonly at: number;
  readonly path: LinkedPath;
  readonly registers: readonly Contents[];
  readonly cost: number;
  /** The path breaks TRAIL, SIMPLE or ACYCLIC. Only the relaxed search of selection.ts keeps such a match. */
  readonly repeats: boolean;
}

export function matchBytes(match: PartialMatch): number {
  return 96 + 4 * match.registers.length;
}

export function rankOf(match: PartialMatch, { by }: Selector): number {
  return by === "cost" ? match.cost : match.path.length;
}

export function contentsValue(contents: Contents, reversed: boolean): Value {
  if (!(contents instanceof ListCell)) return contents;
  const items: Value[] = [];
  for (let cell = contents; cell.previous !== null; cell = cell.previous) {
    const { item, element } = cell;
    if (typeof item !== "number") items.push(contentsValue(item, reversed));
    else items.push(element === "edge" ? new EdgeRef(item) : new NodeRef(item));
  }
  return reversed ? items : items.reverse();
}

/** The end of a path, from where it had the length `since`, in the pattern's own direction. */
export function pathOf(path: LinkedPath, since: number, reversed: boolean): PathValue {
  const nodes = [path.node];
  const edges: number[] = [];
  for (let step = path; step.length > since && step.previous !== null; step = step.previous) {
    edges.push(step.edge);
    nodes.push(step.previous.node);
  }
  return reversed ? new PathValue(nodes, edges) : new PathValue(nodes.reverse(), edges.reverse());
}

/**
 * Whether going on by this edge to this node would repeat something that the restriction forbids. The caller may know
 * that nothing to be repeated lies before the length `earliest`.
 */
export function wouldRepeat(
  match: PartialMatch,
  edge: number,
  node: number,
  restriction: ActiveRestriction,
  earliest = 0,
): boolean {
  const since = restriction.since === null ? 0 : (match.registers[restriction.since] as number);
  const last = match.path;
  let step = last;
  for (; step.length > since && step.previous !== null; step = step.previous) {
    if (step.length < earliest) return false;
    if (restriction.edges && step.edge === edge) return true;
    if (restriction.nodes !== "free" && step.node === node) return true;
  }
  if (restriction.nodes === "acyclic") return step.node === node;
  // A simple path may come back to its first node, but must end there.
  return restriction.nodes === "simple" && step !== last && step.node === last.node;
}
