import { runtimeError, unsupported } from "../../common/errors.ts";
import { excerpt } from "../../values/strings.ts";
import { BOOL, STRING } from "../../values/type.ts";
import { adjacencyOf } from "./adjacency.ts";
import { CENTRALITY_COLUMNS, DIRECTED, nodeAlgorithm } from "./algorithm.ts";
import { DistanceSearch } from "./distance-search.ts";

export const CLOSENESS_CENTRALITY = nodeAlgorithm({
  name: "ClosenessCentrality",
  summary: "The inverse of the mean distance from each node to the others that it reaches.",
  parameters: [
    { name: "use_wasserman_faust", type: BOOL, fallback: false },
    { name: "mode", type: STRING, fallback: "EXACT" },
    DIRECTED,
  ],
  unsupportedParameters: ["epsilon", "sample_size"],
  columns: CENTRALITY_COLUMNS,
  compute(graph, args, space) {
    const { nodeCount } = graph;
    requireExact(args.text("mode") as string);
    const scalesByReach = args.flag("use_wasserman_faust");
    const direction = args.flag("directed") ? "out" : "both";
    const adjacency = adjacencyOf(graph, { direction, weighted: true, simple: true });
    const search = new DistanceSearch(adjacency, nodeCount, space);
    const scores = space.floats(nodeCount);
    for (let node = 0; node < nodeCount; node++) {
      const reached = search.from(node);
      const others = reached.length - 1;
      if (others === 0) continue;
      let total = 0;
      for (let at = 1; at <= others; at++) total += search.distances[reached[at]];
      scores[node] = (others / total) * (scalesByReach ? others / (nodeCount - 1) : 1);
    }
    return [scores, scores];
  },
});

function requireExact(mode: string): void {
  if (mode.toUpperCase() === "HYBRID") throw unsupported("The mode HYBRID", undefined, "Use 'EXACT'.");
  if (mode.toUpperCase() !== "EXACT") throw runtimeError(`The argument mode must be 'EXACT', not ${excerpt(mode)}`);
}
