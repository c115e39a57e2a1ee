import type { Search } from "../../plan/operators/search.ts";
import type { Traverse } from "../../plan/operators/traverse.ts";
import type { Cursor, Run } from "../cursor.ts";
import { AutomatonFinder } from "./automaton-finder.ts";
import { DepthFirstFinder } from "./depth-first.ts";
import { PathCursor } from "./path-cursor.ts";
import { ShortestFinder } from "./shortest.ts";

export function traverseCursor(plan: Traverse, run: Run): Cursor {
  const Finder = plan.strategy === "enumerate" ? DepthFirstFinder : ShortestFinder;
  return new PathCursor(plan, run, (destination) => new Finder(plan, destination, run));
}

export function searchCursor(plan: Search, run: Run): Cursor {
  return new PathCursor(plan, run, (destination) => new AutomatonFinder(plan, destination, run));
}
