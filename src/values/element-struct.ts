import type { ElementSource } from "./element.ts";
import { EdgeRef, type ElementKind, NodeRef, type PathValue, StructValue } from "./value.ts";

const NODE_KEYS = ["kind", "id", "labels", "properties"];
const EDGE_KEYS = ["kind", "id", "labels", "source", "target", "properties"];

/** The one shape that an element has outside the engine. */
export function elementStruct(kind: ElementKind, id: number, elements: ElementSource): StructValue {
  const stored = elements.properties(kind, id);
  const names = stored.map(([name]) => name);
  const values = stored.map(([, value]) => value);
  const head = [kind, elements.externalId(kind, id), elements.labels(kind, id)];
  if (kind === "node") return new StructValue(NODE_KEYS, [...head, new StructValue(names, values)]);
  const ends = [elements.edgeSource(id), elements.edgeTarget(id)].map((node) => elements.externalId("node", node));
  return new StructValue(EDGE_KEYS, [...head, ...ends, new StructValue(names, values)]);
}

export function pathElements({ nodes, edges }: PathValue): (NodeRef | EdgeRef)[] {
  return nodes.flatMap((node, i) => (i === 0 ? [new NodeRef(node)] : [new EdgeRef(edges[i - 1]), new NodeRef(node)]));
}
