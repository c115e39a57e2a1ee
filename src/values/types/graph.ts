import type { EdgeRef, NodeRef, PathValue } from "../value.ts";
import { orderLists } from "./composite.ts";
import { BOX_BYTES, boxSize, SLOT_BYTES, UNCONVERTIBLE, type ValueType } from "./value-type.ts";

const GRAPH = { category: "graph", comparison: "equality", ...UNCONVERTIBLE } as const;

export const NODE_TYPE: ValueType<NodeRef> = {
  ...GRAPH,
  names: ["NODE", "VERTEX", "ANY NODE"],
  rank: 12,
  order: (a, b) => a.node - b.node,
  key: ({ node }) => `(${node};`,
  size: boxSize,
};

export const EDGE_TYPE: ValueType<EdgeRef> = {
  ...GRAPH,
  names: ["EDGE", "RELATIONSHIP", "ANY EDGE"],
  rank: 13,
  order: (a, b) => a.edge - b.edge,
  key: ({ edge }) => `>${edge};`,
  size: boxSize,
};

export const PATH_TYPE: ValueType<PathValue> = {
  ...GRAPH,
  names: ["PATH"],
  rank: 14,
  order: (a, b, orderIds) => orderLists(a.nodes, b.nodes, orderIds) || orderLists(a.edges, b.edges, orderIds),
  key: ({ nodes, edges }) => `~${nodes}/${edges};`,
  size: ({ nodes, edges }) => 2 * BOX_BYTES + (nodes.length + edges.length) * SLOT_BYTES,
};
