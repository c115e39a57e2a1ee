import type { ElementRecord } from "../../values/element.ts";
import { ABSENT } from "../graph.ts";
import { idsOf } from "./id-cursors.ts";
import type { GraphView } from "./view.ts";

/** Edges name nodes at random, and a node's `_id` shares a page with its properties. */
const REMEMBERED_ID_BYTES = 12 * 1024 * 1024;
const STRING_BYTES = 24;

/** Every element, nodes first, so that an import can read them back in this order. */
export function* elementRecords(view: GraphView): Generator<ElementRecord> {
  const nodeIds: (string | null)[] = [];
  let bytes = 0;
  for (let node = 0; node < view.idLimit("node"); node++) {
    const id = view.nodeLabelSet(node) === ABSENT ? null : view.externalId("node", node);
    bytes += STRING_BYTES + (id?.length ?? 0);
    if (bytes < REMEMBERED_ID_BYTES) nodeIds.push(id);
    if (id !== null)
      yield { kind: "node", id, labels: view.labels("node", node), properties: view.properties("node", node) };
  }
  const idOf = (node: number): string => nodeIds[node] ?? view.externalId("node", node);
  for (const edge of idsOf(view.scan("edge", null))) {
    yield {
      kind: "edge",
      id: view.externalId("edge", edge),
      labels: view.labels("edge", edge),
      source: idOf(view.edgeSource(edge)),
      target: idOf(view.edgeTarget(edge)),
      properties: view.properties("edge", edge),
    };
  }
}
