/*
 * Where only different rows matter, one path between two ends is as good as all of them. A single quantified part is
 * treated so as it is planned. Several in a row cannot be, if they might share an edge that they may not: in
 *
 *   MATCH TRAIL (a)-[:R]->*()-[:R]->*(b) RETURN DISTINCT b
 *
 * each pair of paths would have to be listed and compared. So the whole path is given the selector ANY.
 */
import { conjuncts } from "../../plan/build.ts";
import { exprDependencies, slotsRead } from "../../plan/dependencies.ts";
import type { Slot } from "../../plan/expression.ts";
import { type GraphPattern, type PathPattern, patternSlots } from "../../plan/pattern.ts";
import type { Demand, PlanningContext } from "../context.ts";
import { mayFail } from "../guards.ts";
import { isEquality, sargables } from "./access-paths.ts";
import { allParts, edgeParts, expressionsIn, leadingNodes, longestPath, sequenceOf } from "./parts.ts";
import { ANY_PATH, LONGEST_LISTED_PATH } from "./path-steps.ts";
import { mayShareEdges } from "./uniqueness.ts";

export function selectAnyPaths(
  patterns: readonly GraphPattern[],
  demand: Demand,
  context: PlanningContext,
): GraphPattern[] {
  const usedBeside = (path: PathPattern): Set<Slot> => {
    const others = patterns.flatMap(({ paths }) => paths).filter((other) => other !== path);
    const conditions = [
      ...patterns.flatMap(({ where }) => conjuncts(where)),
      ...others.flatMap(({ body }) => expressionsIn(body)),
    ];
    const bound = [
      ...patterns.flatMap(({ imported }) => imported),
      ...others.flatMap(({ body }) => patternSlots(body)),
    ];
    return slotsRead(conditions).union(demand.slots).union(new Set(bound));
  };
  return patterns.map((pattern) => {
    if (pattern.differentEdges && pattern.paths.length > 1) return pattern;
    const select = (path: PathPattern): PathPattern =>
      comparesLongParts(path, pattern.differentEdges, context) && hasPrivateInside(path, usedBeside(path), context)
        ? { ...path, selector: ANY_PATH }
        : path;
    return { ...pattern, paths: pattern.paths.map(select) };
  });
}

function comparesLongParts(
  { selector, body }: PathPattern,
  differentEdges: boolean,
  context: PlanningContext,
): boolean {
  const links = sequenceOf(body).filter((part) => part.kind !== "node");
  if (selector !== null || links.length < 2) return false;
  const long = links.filter((link) => longestPath(link) > LONGEST_LISTED_PATH);
  if (body.mode === "SIMPLE" || body.mode === "ACYCLIC") return long.length > 0;
  if (!differentEdges && body.mode !== "TRAIL") return false;
  return long.some((link) =>
    links.some((other) => other !== link && mayShareEdges(edgeParts(link), edgeParts(other), context)),
  );
}

/** Whether nothing else depends on what lies between the path's ends, and no search would rather start there. */
function hasPrivateInside({ body }: PathPattern, usedBeside: ReadonlySet<Slot>, { rules }: PlanningContext): boolean {
  const sequence = sequenceOf(body);
  const ends = [...leadingNodes(sequence), ...leadingNodes(sequence.toReversed())];
  const own = new Set(patternSlots(body));
  if (!own.difference(new Set(ends.map(({ slot }) => slot))).isDisjointFrom(usedBeside)) return false;
  if (allParts(body).some((part) => part.kind === "group" && part.quantifier === null && part.where !== null))
    return false;
  return sequence.every((part) => {
    const isEnd = ends.some((end) => end === part);
    const elsewhere = own.difference(new Set(patternSlots(part)));
    return expressionsIn(part).every((condition) => {
      const { slots, volatile } = exprDependencies(condition);
      const isGoodStart = part.kind === "node" && !isEnd && sargables(condition).some(isEquality);
      // An error inside a path search cannot be deferred.
      return !volatile && !isGoodStart && slots.isDisjointFrom(elsewhere) && !mayFail(condition, rules);
    });
  });
}
