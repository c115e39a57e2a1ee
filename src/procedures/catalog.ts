import type { Budget } from "../common/budget.ts";
import type { Catalog } from "../storage/graph.ts";
import { STRING } from "../values/type.ts";
import type { ElementKind } from "../values/value.ts";
import type { Procedure } from "./procedure.ts";

export const LABELS: Procedure = {
  name: "db.labels",
  summary: "The labels that some node has.",
  parameters: [],
  columns: [{ name: "label", type: STRING }],
  run: (_, { catalog }, budget) => rowsOf(labelsInUse(catalog, "node"), budget),
};

export const RELATIONSHIP_TYPES: Procedure = {
  name: "db.relationshipTypes",
  summary: "The labels that some edge has.",
  parameters: [],
  columns: [{ name: "relationshipType", type: STRING }],
  run: (_, { catalog }, budget) => rowsOf(labelsInUse(catalog, "edge"), budget),
};

export const PROPERTY_KEYS: Procedure = {
  name: "db.propertyKeys",
  summary: "The names of the properties that nodes and edges have ever had: all of them, or those with one label.",
  parameters: [{ name: "label", type: STRING, fallback: null }],
  columns: [{ name: "propertyKey", type: STRING }],
  run([label], { catalog }, budget) {
    const namesOn = (kind: ElementKind): readonly string[] =>
      catalog.propertyNames(kind, (label as string | null) ?? undefined);
    return rowsOf([...namesOn("node"), ...namesOn("edge")], budget);
  },
};

function labelsInUse(catalog: Catalog, kind: ElementKind): string[] {
  return catalog.labelSets(kind).flatMap(({ labels, count }) => (count > 0 ? labels : []));
}

function rowsOf(names: readonly string[], budget: Budget): string[][] {
  budget.step(names.length);
  return Array.from(new Set(names), (name) => [name]);
}
