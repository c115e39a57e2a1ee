import type { ElementRecord } from "../../values/element.ts";
import { idsOf } from "./id-cursors.ts";
import type { GraphView } from "./view.ts";

/** Every element, nodes first, so that an import can read them back in this order. */
export function* elementRecords(view: GraphView): Generator<ElementRecord> {
  const idOf = (node: number): string => view.externalId("node", node);
  for (const node of idsOf(view.scan("node", null))) {
    yield {
      kind: "node",
      id: idOf(node),
      labels: view.labels("node", node),
      properties: view.properties("node", node),
    };
  }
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
