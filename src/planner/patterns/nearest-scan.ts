import type { LabelExpr, Slot } from "../../plan/expression.ts";
import { requiredLabels } from "../../plan/labels.ts";
import type { NearestAccess } from "../../plan/operators/scan.ts";
import type { Catalog } from "../../storage/graph.ts";
import { metricOf } from "../../storage/indexes/vector/options.ts";
import type { ElementKind } from "../../values/value.ts";
import type { NearestDemand } from "../nearest.ts";
import type { QueryGraph } from "./query-graph.ts";

/** A step that finds one element of a pattern through a vector index, once the slots that it `needs` are bound. */
export interface NearestScan {
  readonly target: { readonly element: ElementKind; readonly slot: Slot; readonly label: LabelExpr | null };
  readonly access: NearestAccess;
  readonly needs: ReadonlySet<Slot>;
}

/** Null unless the pattern binds the element, with a label that has a fitting index. */
export function nearestScan(demand: NearestDemand, graph: QueryGraph, catalog: Catalog): NearestScan | null {
  const { element: slot, property, metric, access, needs } = demand;
  if (!graph.unbound.has(slot)) return null;
  const link = graph.links.find((each) => each.kind === "edge" && each.edge === slot);
  const element = link === undefined ? "node" : "edge";
  const label = (link?.kind === "edge" ? link.label : graph.nodes.get(slot)) ?? null;
  const index = catalog.indexes.find(
    (each) =>
      each.method === "vector" &&
      each.kind === element &&
      each.properties[0] === property &&
      metricOf(each) === metric &&
      requiredLabels(label).includes(each.label),
  );
  return index ? { target: { element, slot, label }, access: { ...access, index: index.name }, needs } : null;
}
