import type { LabelExpr, Slot } from "../../plan/expression.ts";
import { requiredLabels } from "../../plan/labels.ts";
import type { NearestAccess } from "../../plan/operators/scan.ts";
import type { Catalog } from "../../storage/graph.ts";
import { metricOf } from "../../storage/indexes/vector/options.ts";
import type { ElementKind } from "../../values/value.ts";
import type { NearestDemand } from "../nearest.ts";
import type { Estimate } from "./cost-model.ts";
import type { Move } from "./join-order.ts";
import type { QueryGraph } from "./query-graph.ts";

/** Up to this share of a label, listing what passes a filter costs less than refusing the search's other candidates. */
const NARROW_SHARE = 0.06;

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

/** The scan's access, helped by the best of these moves that finds its element by a condition. */
export function filteredAccess({ target, access }: NearestScan, moves: readonly Move[]): NearestAccess {
  const filters = moves.flatMap(({ step, estimate }) =>
    step.kind === "scan" && step.slot === target.slot && step.access.kind !== "all"
      ? [{ access: step.access, ...estimate }]
      : [],
  );
  const cost = ({ work, setUp = 0 }: Estimate): number => work + setUp;
  const [best] = filters.sort((a, b) => cost(a) - cost(b));
  return best
    ? { ...access, filter: { access: best.access, isNarrow: best.work <= NARROW_SHARE * best.rows } }
    : access;
}
