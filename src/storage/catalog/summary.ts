import { typeName } from "../../values/type.ts";
import type { ElementKind } from "../../values/value.ts";
import type { ConstraintDefinition, IndexDefinition, LabelSet, SchemaDefinition } from "../graph.ts";
import { KINDS } from "../pages/spaces.ts";
import { FORMAT_VERSION, type GraphCatalog } from "./catalog.ts";
import { allowedTypesText } from "./type-constraints.ts";

export interface PropertySummary {
  readonly name: string;
  readonly type: string;
}

export interface LabelSummary {
  readonly name: string;
  readonly kind: ElementKind;
  readonly count: number;
  readonly properties: readonly PropertySummary[];
}

/** An ordinary index names no method. */
export type IndexSummary = SchemaDefinition & Partial<IndexDefinition>;

export interface ConstraintSummary extends SchemaDefinition {
  readonly rule: ConstraintDefinition["rule"];
  /** For the rule `type`: the allowed types, as a query writes them. */
  readonly type?: string;
}

export interface GraphSummary {
  readonly name: string;
  readonly nodeCount: number;
  readonly edgeCount: number;
  readonly labels: readonly LabelSummary[];
  /** Each combination of labels that some element has. */
  readonly labelSets: readonly (LabelSet & { readonly kind: ElementKind })[];
  readonly properties: readonly (PropertySummary & { readonly kind: ElementKind })[];
  readonly indexes: readonly IndexSummary[];
  readonly constraints: readonly ConstraintSummary[];
  /** The registered messages and enums, if there are any. */
  readonly protos?: readonly string[];
  readonly formatVersion: number;
  /** Whether parts of it are still being moved from an earlier format. */
  readonly upgrading: boolean;
}

export function summarize(catalog: GraphCatalog): GraphSummary {
  const propertiesOf = (kind: ElementKind, label?: string): PropertySummary[] =>
    catalog
      .propertyNames(kind, label)
      .map((name) => ({ name, type: typeName(catalog.propertyType(kind, name, label)) }));
  const labelsOf = (kind: ElementKind): LabelSummary[] => {
    const sets = catalog.labelSets(kind);
    return catalog.labelNames(kind).map((name) => {
      const count = sets.reduce((sum, set) => (set.labels.includes(name) ? sum + set.count : sum), 0);
      return { name, kind, count, properties: propertiesOf(kind, name) };
    });
  };
  // Sorted, since a set's id depends on the graph's history.
  const labelSetsOf = (kind: ElementKind): GraphSummary["labelSets"] =>
    catalog
      .labelSets(kind)
      .flatMap(({ labels, count }) => (count > 0 ? [{ kind, labels: labels.toSorted(), count }] : []))
      .sort((one, other) => other.count - one.count || (String(one.labels) < String(other.labels) ? -1 : 1));
  return {
    name: catalog.totals.name,
    nodeCount: catalog.count("node"),
    edgeCount: catalog.count("edge"),
    labels: KINDS.flatMap(labelsOf),
    labelSets: KINDS.flatMap(labelSetsOf),
    properties: KINDS.flatMap((kind) => propertiesOf(kind).map((property) => ({ ...property, kind }))),
    indexes: catalog.indexes.map(({ root: _, method, ...index }) =>
      method === "btree" ? index : { ...index, method },
    ),
    constraints: catalog.constraints.map(constraintSummary),
    ...(catalog.protos.descriptors.length > 0 && { protos: catalog.protos.names() }),
    formatVersion: FORMAT_VERSION,
    upgrading: catalog.totals.upgrade !== null,
  };
}

function constraintSummary(constraint: ConstraintDefinition): ConstraintSummary {
  if (constraint.rule !== "type") return constraint;
  const { types, ...definition } = constraint;
  return { ...definition, type: allowedTypesText({ types }) };
}
