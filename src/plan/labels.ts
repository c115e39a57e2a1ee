import type { LabelSet, LabelSetFilter } from "../storage/graph.ts";
import type { LabelExpr } from "./expression.ts";

export function satisfies(labels: readonly string[], label: LabelExpr): boolean {
  switch (label.kind) {
    case "label":
      return labels.includes(label.name);
    case "anyLabel":
      return labels.length > 0;
    case "not":
      return !satisfies(labels, label.operand);
    case "and":
      return label.operands.every((operand) => satisfies(labels, operand));
    case "or":
      return label.operands.some((operand) => satisfies(labels, operand));
  }
}

export function labelSetFilter(sets: readonly LabelSet[], label: LabelExpr | null): LabelSetFilter {
  const filter = new Uint8Array(sets.length);
  for (let id = 0; id < sets.length; id++) {
    if (label === null || satisfies(sets[id].labels, label)) filter[id] = 1;
  }
  return filter;
}

export function bothLabels(first: LabelExpr | null, second: LabelExpr | null): LabelExpr | null {
  return first !== null && second !== null ? { kind: "and", operands: [first, second] } : (first ?? second);
}

/** The labels that every element which satisfies the expression has. */
export function requiredLabels(label: LabelExpr | null): string[] {
  if (label?.kind === "label") return [label.name];
  if (label?.kind === "and" || (label?.kind === "or" && label.operands.length === 1)) {
    return label.operands.flatMap(requiredLabels);
  }
  return [];
}
