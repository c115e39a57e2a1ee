/*
 * Estimates the paths of a quantified part, level by level. A path goes on only from a node that has such edges. With
 * 100 folders in a tree and 1,000 files in them, a folder has 11 children, but only one of them is a folder. So five
 * levels hold about 55 paths, and not 11 to the fifth.
 */
import type { EdgeChoice } from "../../plan/hop.ts";
import type { LabelSetFilter } from "../../storage/graph.ts";
import { type Statistics, union } from "../statistics.ts";
import { edgeParts, longestPath, reverseHop } from "./parts.ts";
import type { PathLink } from "./query-graph.ts";

/** Real paths die out long before most upper bounds. */
const TYPICAL_LONGEST_PATH = 5;

/** From one start node. */
export interface PathEstimate {
  readonly paths: number;
  /** The hops to try at each node on the way. */
  readonly fanOut: number;
  /** How many nodes could be an end at all. */
  readonly ends: number;
  /** Paths may be far longer than was assumed. */
  readonly mayRunOn: boolean;
}

export function estimatePaths(
  { part }: PathLink,
  reversed: boolean,
  starts: LabelSetFilter | null,
  statistics: Statistics,
): PathEstimate {
  const choices = edgeParts(part).map((edge) => (reversed ? reverseHop(edge) : edge));
  if (choices.length === 0) return { paths: 1, fanOut: 0, ends: 1, mayRunOn: false };
  const perNode = (choice: EdgeChoice, from: LabelSetFilter | null, to: LabelSetFilter | null): number =>
    statistics.hops(choice, from, to) / statistics.count("node", from);
  const atFirst = (to: LabelSetFilter | null): number => Math.max(...choices.map((hop) => perNode(hop, starts, to)));
  const later = (to: LabelSetFilter | null): number =>
    Math.max(...choices.map((hop) => perNode(hop, statistics.origins(hop), to)));

  const onward = choices.map((choice) => statistics.origins(choice)).reduce(union);
  const [fanOut, growth] = [later(null), later(onward)];
  const longest = longestPath(part);
  let paths = 1 + atFirst(null);
  let open = atFirst(onward);
  for (let length = 2; length <= Math.min(longest, TYPICAL_LONGEST_PATH); length++, open *= growth) {
    paths += open * fanOut;
  }
  const ends = statistics.count("node", statistics.origins(reverseHop(choices[0])));
  return { paths, fanOut, ends, mayRunOn: longest > TYPICAL_LONGEST_PATH && growth > 0 };
}
