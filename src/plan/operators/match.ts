import { type GraphPattern, type GroupPart, type PatternPart, patternSlots } from "../pattern.ts";
import type { LogicalPlan } from "../plan.ts";
import { inputOnly, mapOptional, type OperatorDefinition, type PartMapper } from "./definition.ts";

/** Logical only: the planner turns it into scans, expands and path searches. */
export interface Match {
  readonly kind: "match";
  readonly input: LogicalPlan;
  readonly pattern: GraphPattern;
}

export const MATCH: OperatorDefinition<Match> = {
  map(match, map) {
    const input = map.plan(match.input);
    const paths = match.pattern.paths.map((path) => ({ ...path, body: mapGroup(path.body, map) }));
    return { ...match, input, pattern: { ...match.pattern, paths, where: mapOptional(match.pattern.where, map) } };
  },
  children: inputOnly,
  sets({ pattern }) {
    const mentioned = pattern.paths.flatMap((path) => patternSlots(path.body));
    return [...new Set(mentioned).difference(new Set(pattern.imported))];
  },
  reads: ({ pattern }) => pattern.imported,
  volatile: false,
  describe: () => "Match",
};

function mapGroup(group: GroupPart, map: PartMapper): GroupPart {
  return { ...group, parts: group.parts.map((part) => mapPart(part, map)), where: mapOptional(group.where, map) };
}

function mapPart(part: PatternPart, map: PartMapper): PatternPart {
  switch (part.kind) {
    case "node":
      return { ...part, where: mapOptional(part.where, map) };
    case "edge":
      return { ...part, where: mapOptional(part.where, map), cost: mapOptional(part.cost, map) };
    case "group":
      return mapGroup(part, map);
    case "union":
      return { ...part, branches: part.branches.map((branch) => mapGroup(branch, map)) };
  }
}
