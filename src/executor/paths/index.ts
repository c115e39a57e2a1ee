import type { Search } from "../../plan/operators/search.ts";
import type { Traverse } from "../../plan/operators/traverse.ts";
import type { Cursor, Run } from "../cursor.ts";
import { AutomatonFinder } from "./automaton-finder.ts";
import { CheapestFinder } from "./cheapest.ts";
import { CycleFinder, findsCycles } from "./cycles.ts";
import { DepthFirstFinder } from "./depth-first.ts";
import { MergedReachCursor } from "./merged-reach.ts";
import { PathCursor } from "./path-cursor.ts";
import { ReachFinder } from "./reach.ts";
import { ShortestFinder } from "./shortest.ts";

const FINDERS = {
  enumerate: DepthFirstFinder,
  reach: ReachFinder,
  anyShortest: ShortestFinder,
  allShortest: ShortestFinder,
  anyCheapest: CheapestFinder,
};

export function traverseCursor(plan: Traverse, run: Run): Cursor {
  if (plan.merged !== null) return new MergedReachCursor(plan, plan.merged.deferrals, run);
  const Finder = FINDERS[plan.strategy];
  return new PathCursor(plan, run, (destination) => {
    const finder = new Finder(plan, destination, run);
    return findsCycles(plan) ? new CycleFinder(plan, finder, run) : finder;
  });
}

export function searchCursor(plan: Search, run: Run): Cursor {
  return new PathCursor(plan, run, (destination) => new AutomatonFinder(plan, destination, run));
}
